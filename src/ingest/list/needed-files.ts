import {existsSync} from 'node:fs';
import {cacheFolder, isInCache} from '../../cache/folders.ts';
import type {SourceFile} from '../../loaders/discover.ts';
import type {Catalog} from '../catalog/catalog.ts';
import {realPath} from '../location.ts';
import type {Location} from '../location.ts';
import {withBundlesOpened} from './bundles.ts';
import {listFiles} from './list-files.ts';
import type {Listing} from './list-files.ts';
import {daysOf, mayHoldDays} from './partitions.ts';
import type {Days} from './partitions.ts';

/**
 * The files of a dataset, without the archive or the cache, which may lie in the very folder that is read. A path may
 * lead to no file while a followed file is being rotated, or where an archive holds its rows.
 */
export async function listDataset(location: Location, watched: boolean): Promise<Listing> {
  const {request, database, isArchive} = location;
  const listing = await listFiles(request, {mayBeMissing: watched || (isArchive && existsSync(database))});
  const cache = realPath(cacheFolder());
  const isOurs = ({path}: SourceFile) => path.replace(/-(wal|shm|journal)$/, '') === database || isInCache(path, cache);
  return withBundlesOpened({...listing, files: listing.files.filter(file => !isOurs(file))}, location);
}

/** Throws for a path that leads to no file, unless an archive has rows from it. */
export function checkMissing({missing}: Listing, {files}: Catalog, {isArchive}: Location): void {
  for (const {path, error} of missing) {
    const stem = realPath(path)
      .replace(/[*?[{].*/, '')
      .replace(/(?<=^[^/]*:)[~.]\//, '');
    if (!isArchive || !files.some(file => file.path.startsWith(stem))) throw error;
  }
}

/** The files that may hold some days or were loaded before, and the days of the partitions that are left out. */
export function filesOfDays({files}: Listing, days: Days, {identities}: Catalog) {
  const isNeeded = (file: SourceFile) => mayHoldDays(file, days) || identities.has(file.path);
  return {files: files.filter(isNeeded), unreadDays: daysOf(files.filter(file => !isNeeded(file)))};
}
