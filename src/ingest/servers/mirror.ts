// A mirror is a folder in the cache with a copy of each file at one remote path. The process that has the terminal keeps
// it up to date, and any engine loads from it as from local files. A copy is only ever appended to, and a list of the
// copies is saved once all are whole. So a transfer can stop at any byte, and the next goes on from there.
import {statSync} from 'node:fs';
import {join} from 'node:path';
import {cacheFolder} from '../../cache/folders.ts';
import {hashOf} from '../../cache/hash.ts';
import type {Discovery, SourceFile} from '../../loaders/discover.ts';
import {partitionOf} from '../../loaders/sources/partitions.ts';
import type {RemotePath} from '../../query/remote-paths.ts';
import {readState} from '../list/json-state.ts';

/** `copy` is a name in the mirror's folder. `path` and `stamp` are the server's. */
export type MirroredFile = {path: string; copy: string; named: boolean; stamp: string};

export type MirrorState = {
  files: MirroredFile[];
  problems: Discovery['problems'];
  notes?: string[];
  /** The path leads nowhere. */
  isMissing?: boolean;
};

export function mirrorFolder({given}: RemotePath): string {
  return join(cacheFolder(), hashOf(['mirror', 1, given]));
}

export const stateFile = (folder: string) => join(folder, 'state.json');

/** Holds why the last update failed, and is absent if it did not. */
export const failureFile = (folder: string) => join(folder, 'failure.json');

export const sizeOnDisk = (path: string) => statSync(path, {throwIfNoEntry: false})?.size;

/** What a mirror holds. After a failure that is what it held before, and a problem says so. */
export function listMirror(remote: RemotePath): Discovery & {isMissing: boolean} {
  const folder = mirrorFolder(remote);
  const state = readState<MirrorState>(stateFile(folder));
  const failure = readState<string>(failureFile(folder)) ?? (state ? undefined : 'its copy has gone from the cache');
  const {prefix = '', host} = remote.server ?? {};
  const problems = (state?.problems ?? []).map(({path, reason}) => ({path: prefix + path, reason}));

  const files = (state?.files ?? []).flatMap(({path, copy, named}): SourceFile[] => {
    const name = prefix + path;
    const stats = statSync(join(folder, copy), {throwIfNoEntry: false});
    if (!stats) problems.push({path: name, reason: 'its copy has gone from the cache'});
    const {partition, days} = partitionOf(path);
    // As a partition, the host keeps identical files of two servers apart.
    const fields = host === undefined ? partition : {...partition, _host: host};
    const file = {path: name, name, kind: 'copy' as const, copy: join(folder, copy), named, partition: fields, days};
    return stats ? [{...file, size: stats.size, modifiedMs: stats.mtimeMs, stamp: `${copy}:${stats.size}`}] : [];
  });

  if (failure !== undefined) {
    const reason = files.length > 0 ? `${failure.replace(/\.$/, '')}; only what was fetched before is shown` : failure;
    problems.unshift({path: remote.given, reason});
  }
  return {files, problems, notes: state?.notes ?? [], isMissing: failure === undefined && state?.isMissing === true};
}
