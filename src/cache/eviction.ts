import {lstatSync, readdirSync, readFileSync, rmSync, statSync} from 'node:fs';
import {join} from 'node:path';
import {UsageError} from '../query/errors.ts';
import {infoFile, cacheFolder} from './folders.ts';
import type {FolderInfo} from './folders.ts';

export type CachedDataset = {folder: string; paths: string[]; bytes: number; usedMs: number};

const units = ['', 'K', 'M', 'G', 'T'];
const defaultLimit = '20G';

/** The bytes that an environment variable sets. */
export function sizeFromEnv(variable: string, fallback: string): number {
  const text = process.env[variable] || fallback;
  const [, number, unit = ''] = /^\s*(\d+(?:\.\d+)?)\s*([KMGT]?)I?B?\s*$/.exec(text.toUpperCase()) ?? [];
  if (number === undefined) throw new UsageError(`${variable}: ${text} is not a size. Try 500M or 20G.`);
  return Number(number) * 1024 ** units.indexOf(unit);
}

/** The most bytes that the cache may hold. */
export function cacheLimit(): number {
  return sizeFromEnv('LOGDRILL_CACHE_LIMIT', defaultLimit);
}

/** Other processes add and remove files at any moment, so one that cannot be seen counts as absent. */
function orElse<Value>(fallback: Value, look: () => Value): Value {
  try {
    return look();
  } catch {
    return fallback;
  }
}

export function sizeOf(path: string): number {
  return orElse(0, () => {
    const found = lstatSync(path);
    if (!found.isDirectory()) return Math.min(found.size, found.blocks * 512);
    return readdirSync(path).reduce((bytes, name) => bytes + sizeOf(join(path, name)), 0);
  });
}

/** The cached datasets, the one used last first. Nothing else in the cache's folder is ever touched. */
export function listCache(): CachedDataset[] {
  const describe = (folder: string): CachedDataset[] => {
    const about = join(folder, infoFile);
    const usedMs = statSync(about).mtimeMs;
    const {paths = []} = orElse<Partial<FolderInfo>>({}, () => ({...JSON.parse(readFileSync(about, 'utf8'))}));
    return [{folder, paths, bytes: sizeOf(folder), usedMs}];
  };
  return orElse([], () => readdirSync(cacheFolder()))
    .flatMap(name => orElse([], () => describe(join(cacheFolder(), name))))
    .sort((a, b) => b.usedMs - a.usedMs);
}

export function removeFolder(folder: string): void {
  rmSync(folder, {recursive: true, force: true, maxRetries: 3});
}

/** The folder that holds what was read from pipes is named after the process that reads them. */
const spoolName = /[\\/]pipe-(\d+)-\w+$/;

function isSpoolInUse(folder: string): boolean {
  const owner = spoolName.exec(folder)?.[1];
  return owner !== undefined && orElse(false, () => process.kill(Number(owner), 0));
}

/** Removes what killed processes had read from pipes. */
export function removeDeadSpools(): void {
  const folders = orElse([], () => readdirSync(cacheFolder())).map(name => join(cacheFolder(), name));
  for (const folder of folders) if (spoolName.test(folder) && !isSpoolInUse(folder)) removeFolder(folder);
}

/** Empties the cache, and returns what it held. Archives are not in it. */
export function clearCache(): CachedDataset[] {
  const datasets = listCache().filter(({folder}) => !isSpoolInUse(folder));
  for (const {folder} of datasets) removeFolder(folder);
  return datasets;
}

/** Removes the datasets unused for longest, but never the folders in use, until `extraBytes` more would fit the cap. */
export function evict(inUse: readonly string[], extraBytes = 0): void {
  removeDeadSpools();
  const datasets = listCache();
  let excess = datasets.reduce((total, {bytes}) => total + bytes, extraBytes) - cacheLimit();
  for (const {folder, bytes} of datasets.reverse()) {
    if (excess <= 0) return;
    if (inUse.includes(folder) || isSpoolInUse(folder)) continue;
    removeFolder(folder);
    excess -= bytes;
  }
}
