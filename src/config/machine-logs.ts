import {accessSync, closeSync, constants, openSync, readdirSync, readSync, statSync} from 'node:fs';
import {delimiter, join} from 'node:path';
import {sourceOf} from '../query/sources.ts';

/** Something to open: the journal, a folder, or a log with its rotations. The journal has no size. */
export type MachineLog = {name: string; paths: string[]; bytes?: number; modifiedMs: number};

type LogFile = {path: string; bytes: number; modifiedMs: number};

const journalFolders = ['/var/log/journal', '/run/log/journal'];
const maxDepth = 3;
/** The start screen must not wait for a folder of a million files. */
const maxEntriesPerFolder = 500;

function orElse<Value>(fallback: Value, look: () => Value): Value {
  try {
    return look();
  } catch {
    return fallback;
  }
}

const isAllowed = (path: string, mode: number) => orElse(false, () => accessSync(path, mode) === undefined);

/** The files at or below a path that can be read and are not empty. */
function filesAt(path: string, depth = 0): LogFile[] {
  return orElse([], () => {
    const stats = statSync(path);
    if (stats.isDirectory() && depth < maxDepth) {
      const names = readdirSync(path).filter(name => !name.startsWith('.'));
      return names.slice(0, maxEntriesPerFolder).flatMap(name => filesAt(join(path, name), depth + 1));
    }
    const isReadable = stats.isFile() && stats.size > 0 && isAllowed(path, constants.R_OK);
    return isReadable ? [{path, bytes: stats.size, modifiedMs: stats.mtimeMs}] : [];
  });
}

function isText({path}: LogFile): boolean {
  if (/\.(gz|bz2|zst|xz)$/.test(path)) return true;
  return orElse(false, () => {
    const [descriptor, head] = [openSync(path, 'r'), Buffer.alloc(256)];
    try {
      return !head.subarray(0, readSync(descriptor, head)).includes(0);
    } finally {
      closeSync(descriptor);
    }
  });
}

function offer(name: string, paths: string[], files: readonly LogFile[]): MachineLog[] {
  if (!files.some(isText)) return [];
  const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
  return [{name, paths, bytes, modifiedMs: Math.max(...files.map(file => file.modifiedMs))}];
}

function journal(): MachineLog[] {
  const hasCommand = (process.env.PATH ?? '')
    .split(delimiter)
    .some(bin => isAllowed(join(bin, 'journalctl'), constants.X_OK));
  const files = hasCommand ? journalFolders.flatMap(folder => filesAt(folder)) : [];
  if (files.length === 0) return [];
  return [{name: 'journal', paths: ['journal:'], modifiedMs: Math.max(...files.map(file => file.modifiedMs))}];
}

/** What this machine has that the user may read: the journal, then the logs in a folder, last written first. */
export function machineLogs(folder = '/var/log'): MachineLog[] {
  const folders: MachineLog[] = [];
  const rotations = new Map<string, LogFile[]>();
  for (const name of orElse([], () => readdirSync(folder)).filter(each => !/^(\.|README)/.test(each))) {
    const path = join(folder, name);
    const files = journalFolders.includes(path) ? [] : filesAt(path);
    const source = sourceOf(name, '');
    if (files[0]?.path === path) rotations.set(source, [...(rotations.get(source) ?? []), ...files]);
    else folders.push(...offer(`${name}/`, [path], files));
  }
  const logs = [...rotations].flatMap(([name, files]) => {
    const live = join(folder, name);
    // A glob also takes in tomorrow's rotations.
    const hasGlob =
      files.every(({path}) => path.startsWith(live)) &&
      ![...rotations.keys()].some(other => other !== name && other.startsWith(name));
    return offer(name, hasGlob ? [`${live}*`] : files.map(({path}) => path), files);
  });
  return [...journal(), ...[...folders, ...logs].sort((a, b) => b.modifiedMs - a.modifiedMs)];
}
