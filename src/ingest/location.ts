import {existsSync, realpathSync, statSync} from 'node:fs';
import {dirname, join, resolve} from 'node:path';
import {DataError, UsageError} from '../query/errors.ts';
import {remotePathOf, remotePathsOf} from '../query/remote-paths.ts';
import {mirrorFolder} from './servers/mirror.ts';
import {cacheFolder} from '../cache/folders.ts';
import {isSqliteFile} from './catalog/database.ts';
import {lookupRequest, readFlags} from './request.ts';
import type {EngineRequest} from './request.ts';
import {hashOf} from '../cache/hash.ts';
import {notAnArchive} from './catalog/schema.ts';
import {cacheHash, readerHash} from './code-hash.ts';

/** Where one dataset is kept. */
export type Location = {
  request: EngineRequest;
  /** A hash of how the request reads and recognises files. */
  key: string;
  /** What the cache's listing calls the dataset. */
  paths: string[];
  /** Its folder in the cache, for results, copies of remote files and, unless it is an archive, the database. */
  folder: string;
  /** The folders of the datasets that are open together with this one. */
  openFolders: string[];
  database: string;
  isArchive: boolean;
  /** An archive that was given without files, and so is only read. */
  isReadOnly: boolean;
};

export type Locations = {main: Location; lookup?: Location};

/** A hash of all that decides a file's identity, other than its bytes. */
function recognitionKey({source, profiles, chosen}: EngineRequest): string {
  const tests = [chosen, ...profiles].map(profile => [
    profile?.name,
    profile?.layouts.map(layout => ({...layout, derived: undefined})),
  ]);
  return hashOf([readerHash, readFlags(source), tests]);
}

/** The real path of a file, or of as much of the way to it as exists. */
export function realPath(path: string): string {
  if (path === '-' || /^[a-z][a-z\d+]*:\/\//i.test(path) || remotePathOf(path)) return path;
  try {
    return realpathSync.native(path);
  } catch {
    const absolute = resolve(path);
    return join(realPath(dirname(absolute)), absolute.slice(dirname(absolute).length));
  }
}

function checkArchive(path: string, isReadOnly: boolean): void {
  if (!existsSync(dirname(resolve(path)))) throw new UsageError(`--db ${path}: its folder does not exist.`);
  const found = statSync(path, {throwIfNoEntry: false});
  if (!found && isReadOnly) throw new DataError(`${path}: no such file or folder`);
  // SQLite itself would take a file of one byte for an empty database, and write over it.
  if (found && (found.size > 0 || !found.isFile()) && !isSqliteFile(path)) throw notAnArchive(path);
}

function locationOf(request: EngineRequest): Omit<Location, 'openFolders'> {
  const {source, spools} = request;
  const [first, ...others] = source.paths;
  const key = recognitionKey(request);
  const archive = source.db ?? (first !== undefined && others.length === 0 && isSqliteFile(first) ? first : undefined);
  const isPiped = source.paths.some(path => spools?.files[path] !== undefined);
  const folderOf = (name: string) => join(spools && isPiped ? spools.folder : cacheFolder(), name);

  if (archive === undefined) {
    const paths = source.paths.map(realPath);
    const folder = folderOf(hashOf([cacheHash, key, paths.toSorted()]));
    return {request, key, paths, folder, database: join(folder, 'log.db'), isArchive: false, isReadOnly: false};
  }
  const database = realPath(archive);
  const isReadOnly = source.paths.every(path => realPath(path) === database);
  checkArchive(archive, isReadOnly);
  return {
    request,
    key,
    paths: [database],
    folder: folderOf(hashOf([cacheHash, readerHash, database])),
    database,
    isArchive: true,
    isReadOnly,
  };
}

/** A lookup file has a database of its own, so that joining it neither reloads the log nor enters an archive. */
export function locationsOf(request: EngineRequest): Locations {
  const main = locationOf(request);
  const mirrors = remotePathsOf(request.source).map(mirrorFolder);
  if (request.source.join === undefined) return {main: {...main, openFolders: mirrors}};
  const lookup = locationOf(lookupRequest(request.source.join, request));
  return {
    main: {...main, openFolders: [lookup.folder, ...mirrors]},
    lookup: {...lookup, openFolders: [main.folder, ...mirrors]},
  };
}
