import {existsSync, statSync} from 'node:fs';
import {discover, inListingOrder, isUrl} from '../../loaders/discover.ts';
import type {Discovery, SourceFile} from '../../loaders/discover.ts';
import {ReadError} from '../../loaders/errors.ts';
import {isGlob} from '../../loaders/sources/names.ts';
import {remotePathsOf} from '../../query/remote-paths.ts';
import type {RemotePath} from '../../query/remote-paths.ts';
import type {EngineRequest} from '../request.ts';
import {listMirror} from '../servers/mirror.ts';

/** `missing` has the paths that lead to no file, where that was allowed for. */
export type Listing = Discovery & {missing: {path: string; error: ReadError}[]};

function spooled(path: string, spool: string): SourceFile {
  const {size, mtimeMs} = statSync(spool);
  const name = path === '-' ? 'stdin' : path;
  return {path, name, size, modifiedMs: mtimeMs, stamp: `${spool}:${size}`, named: true, kind: 'pipe', partition: {}};
}

async function withoutMissing(paths: readonly string[]): Promise<Listing> {
  const missing: Listing['missing'] = [];
  for (const path of paths.filter(given => !isUrl(given) && !existsSync(given))) {
    try {
      await discover([path]);
    } catch (error) {
      if (!(error instanceof ReadError)) throw error;
      missing.push({path, error});
    }
  }
  return {...(await discover(paths.filter(path => !missing.some(lost => lost.path === path)))), missing};
}

/** Adds the files of servers and the journal, as they were last fetched. */
function withMirrors(local: Listing, remotes: readonly RemotePath[], mayBeMissing: boolean): Listing {
  let all = local;
  for (const remote of remotes) {
    const {files, notes, problems, isMissing} = listMirror(remote);
    const error = new ReadError(
      `${remote.given}: ${isGlob(remote.path) ? 'no file matches' : 'no such file or folder'}`,
    );
    if (isMissing && !mayBeMissing) throw error;
    all = {
      files: inListingOrder([...all.files, ...files]),
      notes: [...all.notes, ...notes],
      problems: [...all.problems, ...problems],
      missing: isMissing ? [...all.missing, {path: remote.given, error}] : all.missing,
    };
  }
  return all;
}

/** The files that a request names, with each pipe as large as its spool is now. */
export async function listFiles({source, spools}: EngineRequest, {mayBeMissing = false} = {}): Promise<Listing> {
  const pipes = new Map(Object.entries(spools?.files ?? {}).filter(([path]) => source.paths.includes(path)));
  const remotes = remotePathsOf({paths: source.paths});
  const paths = source.paths.filter(path => !pipes.has(path) && !remotes.some(({given}) => given === path));
  const listing = mayBeMissing ? await withoutMissing(paths) : {...(await discover(paths)), missing: []};
  const all = withMirrors(listing, remotes, mayBeMissing);
  return {...all, files: [...[...pipes].map(([path, spool]) => spooled(path, spool)), ...all.files]};
}
