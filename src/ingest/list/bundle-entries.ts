import {closeSync, mkdirSync, openSync, renameSync, rmSync, utimesSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {crc32} from 'node:zlib';
import {openDatasetFolder} from '../../cache/folders.ts';
import {hashOf} from '../../cache/hash.ts';
import {isTar} from '../../loaders/bytes/chunks.ts';
import type {TarEntry} from '../../loaders/bytes/tar.ts';
import {openFile} from '../../loaders/content.ts';
import type {Content} from '../../loaders/content.ts';
import type {SourceFile} from '../../loaders/discover.ts';
import {ReadError} from '../../loaders/errors.ts';
import {isHiddenEntry} from '../../loaders/sources/names.ts';
import {unreadLogsIn} from '../../loaders/zip-reader.ts';
import type {Location} from '../location.ts';
import {readFlags} from '../request.ts';
import {reserveDiskSpace} from '../write/disk-space.ts';
import {localPath} from './remote-copies.ts';

/** `copy` is a file's name, which differs whenever the entry's content does. */
export type BundleEntry = {name: string; size: number; modifiedMs: number; copy: string};

/** A zip file is read as one file, and so has only problems. */
export type Bundle = {entries?: BundleEntry[]; problems: string[]};

/** As tar itself would unpack it. The name is only ever shown. */
function entryName(path: string): string {
  return path
    .split('/')
    .filter(part => !['', '.', '..'].includes(part))
    .join('/');
}

/** The copy gets the entry's date, from which syslog's year is taken. */
async function copyEntry({chunks, modifiedMs}: TarEntry, name: string, folder: string): Promise<BundleEntry> {
  const partial = join(folder, `${process.pid}.part`);
  const descriptor = openSync(partial, 'w', 0o600);
  let [size, crc] = [0, 0];
  try {
    for await (const chunk of chunks) {
      writeFileSync(descriptor, chunk);
      [size, crc] = [size + chunk.length, crc32(chunk, crc)];
    }
    const copy = hashOf([name, size, crc, modifiedMs]);
    utimesSync(partial, new Date(), new Date(modifiedMs || 0));
    renameSync(partial, join(folder, copy));
    return {name, size, modifiedMs, copy};
  } finally {
    closeSync(descriptor);
    rmSync(partial, {force: true});
  }
}

async function contentOrZipProblems(file: SourceFile, location: Location): Promise<Content | Bundle | undefined> {
  const opened = await openFile(await localPath(file, location), file.name);
  if (!opened.isZip) return opened.members[0]?.open();
  const unread = await unreadLogsIn(opened, readFlags(location.request.source));
  return {problems: unread.map(name => `its entry ${name} is unlike the others and was not read; unzip it first`)};
}

/** Copies the entries of a file into a folder, if it is a tar archive. Those before any damage are kept. */
export async function copyEntries(
  file: SourceFile,
  folder: string,
  location: Location,
): Promise<Bundle | 'unreadable' | undefined> {
  openDatasetFolder(location.folder, location.paths);
  const content = await contentOrZipProblems(file, location).catch(() => 'unreadable' as const);
  if (!content || content === 'unreadable' || 'problems' in content) return content;
  if (!isTar(content.head.bytes)) return undefined;

  const {tarEntries} = await import('../../loaders/bytes/tar.ts');
  mkdirSync(folder, {recursive: true});
  // Of two entries with one name the later wins, as when the archive is unpacked.
  const entries = new Map<string, BundleEntry>();
  const problems: string[] = [];
  try {
    for await (const entry of tarEntries(content.chunks(0))) {
      const name = entryName(entry.name);
      if (isHiddenEntry(name)) continue;
      if (entry.isSparse) {
        problems.push(`its entry ${name} is a sparse file; unpack it first`);
      } else {
        reserveDiskSpace(location, entry.size);
        entries.set(name, await copyEntry(entry, name, folder));
      }
    }
  } catch (error) {
    if (!(error instanceof ReadError)) throw error;
    problems.push(error.message);
  }
  return {entries: [...entries.values()], problems};
}
