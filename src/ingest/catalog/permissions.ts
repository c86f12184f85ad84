import {statSync, writeFileSync} from 'node:fs';
import {dirname} from 'node:path';
import type {SourceFile} from '../../loaders/discover.ts';

const [group, others] = [0o060, 0o006];

/** Which of the group `gid` and everyone else can read a file, or pass through a folder, and all the folders above it. */
function readersOf(path: string, gid: number): number {
  const found = statSync(path, {throwIfNoEntry: false});
  if (!found) return 0;
  const bit = found.isDirectory() ? 1 : 4;
  const [groupCan, othersCan] = [(found.mode & (bit << 3)) !== 0, (found.mode & bit) !== 0];
  const own = groupCan && othersCan ? group | others : groupCan && found.gid === gid ? group : 0;
  return own && (dirname(path) === path ? own : own & readersOf(dirname(path), gid));
}

/** Makes an empty archive that no more people can read than can read its files. SQLite's side files take its mode. */
export function createArchive(path: string, files: readonly SourceFile[]): void {
  const folder = statSync(dirname(path));
  const gid = folder.mode & 0o2000 ? folder.gid : (process.getegid?.() ?? folder.gid);
  const readers = files.map(file => (file.kind === 'file' ? readersOf(file.path, gid) : 0));
  const shared = readers.reduce((all, each) => all & each, files.length > 0 ? group | others : 0);
  // Appending leaves alone an archive that another process has just made.
  writeFileSync(path, '', {flag: 'a', mode: 0o600 | (shared & 0o044)});
}
