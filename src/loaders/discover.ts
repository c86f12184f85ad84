import {fileURLToPath} from 'node:url';
import {compareNatural} from './natural-order.ts';
import {LocalSearch, pipeSource} from './sources/local.ts';
import type {Discovery, SourceFile} from './sources/source-file.ts';

export type {Days, Discovery, SourceFile} from './sources/source-file.ts';

export function isUrl(path: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(path);
}

/** Natural order. A file that is reached twice, by a link or by overlapping paths, counts once. */
export function inListingOrder(files: SourceFile[]): SourceFile[] {
  const byPath = new Map<string, SourceFile>();
  for (const file of files) {
    const earlier = byPath.get(file.path);
    if (earlier === undefined || (file.named && !earlier.named)) byPath.set(file.path, file);
  }
  return [...byPath.values()].sort((a, b) => compareNatural(a.path, b.path));
}

/** The files behind some paths, folders, globs and URLs, in natural order. None is opened. */
export async function discover(paths: readonly string[]): Promise<Discovery> {
  const found: Discovery = {files: [], notes: [], problems: []};
  const local = new LocalSearch(found);
  for (const path of paths) {
    if (path === '-') found.files.push(pipeSource(path));
    else if (path.startsWith('file:///')) await local.add(fileURLToPath(path));
    else if (!isUrl(path)) await local.add(path);
    else {
      const {listRemote} = await import('./sources/remote.ts');
      found.files = found.files.concat(await listRemote(path, found.problems));
    }
  }
  return {...found, files: inListingOrder(found.files)};
}

/** Copies a remote file to a local path, whole or not at all. */
export async function fetchRemote(file: SourceFile, toPath: string): Promise<void> {
  const {download} = await import('./sources/remote.ts');
  await download(file, toPath);
}
