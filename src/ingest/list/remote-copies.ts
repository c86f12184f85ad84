import {existsSync, mkdirSync, readdirSync, rmSync} from 'node:fs';
import {join} from 'node:path';
import {fetchRemote} from '../../loaders/discover.ts';
import type {SourceFile} from '../../loaders/discover.ts';
import type {StoredFile} from '../catalog/catalog.ts';
import {hashOf} from '../../cache/hash.ts';
import type {Location} from '../location.ts';

const folderOf = ({folder}: Location) => join(folder, 'copies');

/** Where a file's bytes are on this machine. A remote file is fetched, unless it has been as it is now. */
export async function localPath(file: SourceFile, location: Location): Promise<string> {
  if (file.kind !== 'remote') return file.copy ?? location.request.spools?.files[file.path] ?? file.path;
  const copy = join(folderOf(location), hashOf([file.path, file.stamp]));
  if (!existsSync(copy)) {
    mkdirSync(folderOf(location), {recursive: true});
    await fetchRemote(file, copy);
  }
  return copy;
}

/** Keeps only the copies that hold the original text of some rows. */
export function pruneCopies(location: Location, files: readonly StoredFile[]): void {
  const folder = folderOf(location);
  if (!existsSync(folder)) return;
  const needed = new Set(files.filter(({format, gone}) => format !== 'parquet' && !gone).map(({copy}) => copy));
  for (const name of readdirSync(folder)) {
    if (!needed.has(join(folder, name))) rmSync(join(folder, name), {force: true, recursive: true});
  }
}
