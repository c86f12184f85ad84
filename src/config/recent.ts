import {portableSource} from '../query/paths.ts';
import type {Source} from '../query/view.ts';
import {recentList} from './recent-list.ts';
import type {RecentList} from './recent-list.ts';
import {sourceSchema} from './view-schema.ts';

const recent = (): RecentList<Source> => recentList('recent', sourceSchema, 20);

/** The datasets last opened in the explorer, newest first. */
export function recentSources(): Source[] {
  return recent().read();
}

export function rememberSource(source: Source): void {
  if (!source.paths.includes('-')) recent().add(portableSource(source));
}
