import {existsSync, statSync} from 'node:fs';
import {discover, isUrl} from '../../loaders/discover.ts';
import type {Discovery, SourceFile} from '../../loaders/discover.ts';
import {ReadError} from '../../loaders/errors.ts';
import type {EngineRequest} from '../request.ts';

/** `missing` has the local paths that lead to no file, where that was allowed for. */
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

/** The files that a request names, with each pipe as large as its spool is now. */
export async function listFiles({source, spools}: EngineRequest, {mayBeMissing = false} = {}): Promise<Listing> {
  const pipes = new Map(Object.entries(spools?.files ?? {}).filter(([path]) => source.paths.includes(path)));
  const paths = source.paths.filter(path => !pipes.has(path));
  const listing = mayBeMissing ? await withoutMissing(paths) : {...(await discover(paths)), missing: []};
  return {...listing, files: [...[...pipes].map(([path, spool]) => spooled(path, spool)), ...listing.files]};
}
