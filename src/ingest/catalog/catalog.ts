import type {Database} from 'better-sqlite3';
import {compareNatural} from '../../loaders/natural-order.ts';
import {corruptError} from './database.ts';
import type {Identity} from '../plan/choose.ts';
import type {StoredCopies} from '../plan/rotation-facts.ts';
import type {ReadState} from '../read/read-state.ts';

/** A file that has been read, in whole or in part. */
export type StoredFile = {
  id: number;
  path: string;
  /** In an archive: the file is no longer among those given, and its rows stay. */
  gone: boolean;
  table: string;
  layout: string;
  format: string;
  bytes: number;
  /** A hash of the flags and the layout that it was read with. */
  signature: string;
  /** Its Hive fields, as JSON. */
  partition: string;
  /** The file's stamp when it was read to its end. */
  stamp?: string;
  /** Where its bytes are, if not at `path`: a remote file's copy or a pipe's spool. */
  copy?: string;
  /** For a followed pipe: the offset before which its spool has been emptied. */
  trimmed?: number;
  /** In an archive: where the copies that rotation made of it end. */
  copies?: StoredCopies;
  reading?: ReadState;
};

export type StoredIdentity = {stamp: string; identity: Identity};

/** All that a database knows about its rows. */
export type Catalog = {
  /** Changes with every commit that changes rows or entries. */
  version: string;
  profile: string | undefined;
  files: StoredFile[];
  identities: Map<string, StoredIdentity>;
  /** By table, the column of each field. */
  columns: Map<string, Map<string, string>>;
};

export function readVersion(db: Database, schema = 'main'): string | undefined {
  return db.prepare<[], string>(`SELECT version FROM ${schema}.meta`).pluck().get();
}

function readTables(db: Database): Catalog {
  const all = <Columns extends unknown[]>(query: string) => db.prepare<[], Columns>(query).raw().all();
  const [meta] = all<[string, string | null]>('SELECT version, profile FROM meta');
  if (!meta) throw corruptError('its version is missing');
  const files = all<[number, string, number, string]>('SELECT id, path, gone, state FROM files');
  const identities = all<[string, string, string]>('SELECT path, stamp, identity FROM sightings');
  const columns: Catalog['columns'] = new Map();
  for (const [table, name, column] of all<[string, string, string]>(
    'SELECT table_name, name, column_name FROM fields',
  )) {
    columns.set(table, (columns.get(table) ?? new Map<string, string>()).set(name, column));
  }
  return {
    version: meta[0],
    profile: meta[1] ?? undefined,
    files: files.map(([id, path, gone, state]) => ({...JSON.parse(state), id, path, gone: gone === 1})),
    identities: new Map(identities.map(([path, stamp, identity]) => [path, {stamp, identity: JSON.parse(identity)}])),
    columns,
  };
}

export function readCatalog(db: Database): Catalog {
  try {
    return db.transaction(readTables)(db);
  } catch (error) {
    const isGarbled = error instanceof SyntaxError || (error instanceof Error && error.message.startsWith('no such'));
    throw isGarbled ? corruptError(error.message) : error;
  }
}

export function saveFiles(db: Database, files: Iterable<StoredFile>): void {
  const save = db.prepare('INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?)');
  for (const {id, path, gone, ...state} of files) save.run(id, path, Number(gone), JSON.stringify(state));
}

/** Files in natural name order, with stdin first. Of two that had the same name, the older is first. */
export function inSourceOrder(files: readonly StoredFile[]): StoredFile[] {
  return files.toSorted(
    (a, b) => Number(b.path === '-') - Number(a.path === '-') || compareNatural(a.path, b.path) || a.id - b.id,
  );
}
