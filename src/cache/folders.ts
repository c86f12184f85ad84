import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  mkdirSync,
  readdirSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import {dirname, join, resolve, sep} from 'node:path';
import envPaths from 'env-paths';
import {DataError, reasonOf} from '../query/errors.ts';

/** Marks a folder as a dataset of ours, says what it holds, and by its own date when that was last used. */
export const infoFile = 'logdrill-dataset.json';

const datasetFolderName = /^([\da-f]{24}|pipe-\d+-\w+)$/;

/** Holds what the single executable unpacks. It is no dataset, so clearing and eviction leave it. */
export const programFolderName = 'program';

export type FolderInfo = {version: 1; paths: string[]};

export function cacheFolder(): string {
  return resolve(process.env['LOGDRILL_CACHE'] || envPaths('logdrill', {suffix: ''}).cache);
}

/** Whether a path is in the folder of some cached dataset. */
export function isInCache(path: string, cache: string): boolean {
  return path.startsWith(cache + sep) && datasetFolderName.test(path.slice(cache.length + 1).split(sep)[0] ?? '');
}

/** The cache may have been pointed at a folder that holds other things too, and that one keeps its permissions. */
function makePrivate(folder: string): void {
  const {mode, uid} = statSync(folder);
  if ((mode & 0o077) === 0 || uid !== process.getuid?.()) return;
  if (readdirSync(folder).every(name => name === programFolderName || datasetFolderName.test(name)))
    chmodSync(folder, 0o700);
}

/** Asks for permission first, since a recursive `mkdir` reports a read-only file system as a missing folder. */
export function makeFolder(folder: string): void {
  let existing = folder;
  while (!existsSync(existing)) existing = dirname(existing);
  if (existing !== folder) accessSync(existing, constants.W_OK);
  mkdirSync(folder, {recursive: true, mode: 0o700});
}

/** Makes a dataset's folder in the cache if need be, and marks it as just used. */
export function openDatasetFolder(folder: string, paths: string[]): void {
  const about = join(folder, infoFile);
  try {
    if (existsSync(about)) return utimesSync(about, new Date(), new Date());
    makeFolder(folder);
    makePrivate(cacheFolder());
    writeFileSync(about, JSON.stringify({version: 1, paths} satisfies FolderInfo));
  } catch (error) {
    throw new DataError(
      `The cache in ${cacheFolder()} cannot be written: ${reasonOf(error)}. Set LOGDRILL_CACHE to another folder.`,
    );
  }
}
