import {randomBytes} from 'node:crypto';
import {existsSync, mkdirSync, readdirSync, rmSync} from 'node:fs';
import {dirname, join} from 'node:path';
import type {Position} from '../../loaders/records.ts';
import {removeFolder} from '../../cache/eviction.ts';
import type {StoredFile} from '../../ingest/catalog/catalog.ts';
import {quoteText} from '../../query/quote.ts';
import {hashOf} from '../../cache/hash.ts';
import type {Location} from '../../ingest/location.ts';
import type {RowBatch} from '../../ingest/read/read-state.ts';

/** A Parquet file in the cache with some consecutive records of one file. It never changes. */
export type Part = {
  name: string;
  rows: number;
  /** For rows that DuckDB read by itself, one to a line: where the first is. Other rows carry their own places. */
  start?: Position;
  /** It has only the `storedFields` of its file. */
  lacksFields?: boolean;
};

/** What the catalog knows of a file beyond what the SQLite engine keeps. */
export type Parts = {parts: Part[]; badLineParts: Part[]};

export function partsOf(file: StoredFile & Partial<Parts>): Parts {
  return {parts: file.parts ?? [], badLineParts: file.badLineParts ?? []};
}

export function partNamesOf(files: readonly StoredFile[]): string[] {
  return files.flatMap(file => Object.values(partsOf(file)).flat()).map(({name}) => name);
}

/** A batch whose rows may be in a part already. */
export type PartBatch = RowBatch & {part?: Part};

/** A folder of its own for each dataset, since the same files may be open in SQLite too. */
export function forDuckdb(location: Location): Location {
  const moved = (home: string) => join(dirname(home), hashOf([home, 'duckdb']));
  const home = moved(location.folder);
  return {...location, folder: home, openFolders: location.openFolders.map(moved), database: join(home, 'catalog.db')};
}

export const partsFolder = ({folder: home}: Location) => join(home, 'parts');

export const partPath = (location: Location, {name}: Pick<Part, 'name'>) => join(partsFolder(location), name);

export const uniqueName = () => randomBytes(8).toString('hex');

/** A path as DuckDB's readers must be given it, since they take it for a glob. */
export function pathLiteral(path: string): string {
  return quoteText(path.replaceAll(/[*?[]/g, '[$&]'));
}

/** Some parts as one table, in which `file_index` and `file_row_number` say where a row is. */
export function scanOf(location: Location, parts: readonly Part[]): string {
  const paths = parts.map(part => pathLiteral(partPath(location, part)));
  return `read_parquet([${paths.join(', ')}], union_by_name = true, hive_partitioning = false)`;
}

const scratchName = /^scratch-(\d+)-/;

/** One engine's folder for spilled and staged data. While it is there, no other engine removes a part. */
export function scratchFolder({folder: home}: Location, engineId: string): string {
  return join(home, `scratch-${process.pid}-${engineId}`);
}

export function makeFolders(location: Location, scratch: string): void {
  for (const folder of [partsFolder(location), scratch]) mkdirSync(folder, {recursive: true, mode: 0o700});
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Killed processes leave their scratch folders, which can be large. */
export function removeDeadScratch({folder: home}: Location): void {
  for (const name of readdirSync(home)) {
    const owner = scratchName.exec(name)?.[1];
    if (owner !== undefined && !isRunning(Number(owner))) removeFolder(join(home, name));
  }
}

/** Removes the parts that are not wanted, unless another engine could be reading them. */
export function removeUnusedParts(location: Location, ownScratch: string, wanted: ReadonlySet<string>): void {
  removeDeadScratch(location);
  const isShared = readdirSync(location.folder).some(
    name => scratchName.test(name) && join(location.folder, name) !== ownScratch,
  );
  if (isShared || !existsSync(partsFolder(location))) return;
  for (const name of readdirSync(partsFolder(location)))
    if (!wanted.has(name)) rmSync(partPath(location, {name}), {force: true});
}
