import {existsSync, readdirSync, realpathSync, statSync} from 'node:fs';
import type {Stats} from 'node:fs';
import {homedir} from 'node:os';
import {basename, dirname, join, resolve} from 'node:path';
import {fileError, ReadError, reasonOf} from '../errors.ts';
import {isGlob, isHidden} from './names.ts';
import {partitionOf} from './partitions.ts';
import type {Discovery, SourceFile} from './source-file.ts';
import {refuseTable} from './tables.ts';

export function pipeSource(path: string): SourceFile {
  return {path, name: path, kind: 'pipe', size: 0, modifiedMs: Date.now(), stamp: '', named: true, partition: {}};
}

function fileSource(name: string, path: string, stats: Stats, named: boolean): SourceFile {
  const {size, mtimeMs, ctimeMs, ino} = stats;
  const stamp = [size, mtimeMs, ctimeMs, ino].join(':');
  return {path, name, kind: 'file', size, modifiedMs: mtimeMs, stamp, named, ...partitionOf(resolve(name))};
}

function refuseTableAt(folder: string): void {
  for (const marker of ['_delta_log', '.hoodie'])
    if (existsSync(join(folder, marker))) refuseTable(`${folder}/${marker}`);
  const metadata = join(folder, 'metadata');
  if (!statSync(metadata, {throwIfNoEntry: false})?.isDirectory()) return;
  for (const name of readdirSync(metadata)) refuseTable(`${folder}/metadata/${name}`);
}

/** A partition of a table, or Iceberg's `data` folder, holds stale rows just as the whole does. */
function refuseTableAround(folder: string): void {
  for (let inner = folder; /=|^data$/.test(basename(inner)); inner = dirname(inner)) refuseTableAt(dirname(inner));
}

/** Looks at local paths. It is synchronous, which is several times faster over thousands of files. */
export class LocalSearch {
  readonly #found: Discovery;
  readonly #seenFolders = new Set<string>();

  constructor(found: Discovery) {
    this.#found = found;
  }

  async add(given: string): Promise<void> {
    // The shell leaves `~` alone in a quoted glob.
    const name = given.startsWith('~/') && !existsSync('~') ? join(homedir(), given.slice(2)) : given;
    if (isGlob(name) && !existsSync(name)) return this.#addMatches(name);
    try {
      const stats = statSync(name);
      if (stats.isFile()) this.#found.files.push(fileSource(name, realpathSync.native(name), stats, true));
      else if (!stats.isDirectory()) this.#found.files.push(pipeSource(name));
      else {
        refuseTableAround(resolve(name));
        this.#addFolder(name, realpathSync.native(name));
      }
    } catch (error) {
      throw error instanceof ReadError ? error : fileError(name, error);
    }
  }

  async #addMatches(pattern: string): Promise<void> {
    const {globSync} = await import('tinyglobby');
    const options = {onlyFiles: false, expandDirectories: false, absolute: pattern.startsWith('/')};
    const isAskedFor = (segment: string) =>
      pattern.split('/').some(patternSegment => isHidden(patternSegment) && patternSegment[0] === segment[0]);
    // Parentheses are common in names, and plain to a shell.
    const matches = globSync(pattern.replaceAll(/[()]/g, '\\$&'), options)
      .map(match => match.replace(/(?<=.)\/$/, ''))
      .filter(match =>
        match.split('/').every(segment => !isHidden(segment) || segment === '..' || isAskedFor(segment)),
      );
    if (matches.length === 0) throw new ReadError(`${pattern}: no file matches`);
    for (const folder of new Set(matches.map(match => dirname(match)))) {
      refuseTableAt(folder);
      refuseTableAround(resolve(folder));
    }
    for (const match of matches) this.#addFound(match);
  }

  #addFolder(name: string, path: string): void {
    if (this.#seenFolders.has(path)) return;
    this.#seenFolders.add(path);
    const entries = readdirSync(path, {withFileTypes: true});
    if (entries.some(entry => ['_delta_log', '.hoodie', 'metadata'].includes(entry.name))) refuseTableAt(name);
    for (const entry of entries) {
      if (!isHidden(entry.name))
        this.#addFound(join(name, entry.name), entry.isSymbolicLink() ? undefined : join(path, entry.name));
    }
  }

  #addFound(name: string, realPath?: string): void {
    try {
      const path = realPath ?? realpathSync.native(name);
      const stats = statSync(path);
      if (stats.isDirectory()) this.#addFolder(name, path);
      else if (stats.isFile()) this.#found.files.push(fileSource(name, path, stats, false));
      else this.#found.notes.push(`${name} was passed over: it is a pipe, a socket or a device.`);
    } catch (error) {
      if (error instanceof ReadError) throw error;
      this.#found.problems.push({path: name, reason: reasonOf(error)});
    }
  }
}
