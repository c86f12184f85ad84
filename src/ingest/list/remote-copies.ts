import {existsSync, mkdirSync, readdirSync, rmSync} from 'node:fs';
import {join} from 'node:path';
import {fetchRemote} from '../../loaders/discover.ts';
import type {SourceFile} from '../../loaders/discover.ts';
import type {StoredFile} from '../catalog/catalog.ts';
import {hashOf} from '../../cache/hash.ts';
import type {Location} from '../location.ts';

const folderOf = ({folder: home}: Location) => join(home, 'copies');

/** Where a file's bytes are on this machine. A remote file is fetched, unless it has been as it is now. */
export async function localPath(file: SourceFile, place: Location): Promise<string> {
  if (file.kind !== 'remote') return place.request.spools?.files[file.path] ?? file.path;
  const copy = join(folderOf(place), hashOf([file.path, file.stamp]));
  if (!existsSync(copy)) {
    mkdirSync(folderOf(place), {recursive: true});
    await fetchRemote(file, copy);
  }
  return copy;
}

/** Keeps only the copies that hold the original text of some rows. */
export function pruneCopies(place: Location, entries: readonly StoredFile[]): void {
  const folder = folderOf(place);
  if (!existsSync(folder)) return;
  const needed = new Set(entries.filter(({format, gone}) => format !== 'parquet' && !gone).map(({copy}) => copy));
  for (const name of readdirSync(folder)) {
    if (!needed.has(join(folder, name))) rmSync(join(folder, name), {force: true, recursive: true});
  }
}
