import type {Database, Statement} from 'better-sqlite3';
import type {Reject} from '../loaders/records.ts';
import {readVersion, saveFiles} from '../ingest/catalog/catalog.ts';
import type {Catalog, StoredFile, StoredIdentity} from '../ingest/catalog/catalog.ts';
import {quote} from '../query/quote.ts';
import {kindOf} from '../ingest/read/value-types.ts';
import {ConcurrentWriteError} from '../ingest/catalog/retry.ts';
import type {RowBatch} from '../ingest/read/read-file.ts';
import {idRange} from '../ingest/catalog/schema.ts';
import {TableWriter} from './table-writer.ts';
import {emptyTally, sumTallies} from '../ingest/read/tally.ts';

/**
 * Changes a database and its catalog together, in a series of transactions. Each commit leaves the rows and the
 * record of what was read in agreement, so that a load can be killed at any moment.
 */
export class Writer {
  readonly db: Database;
  readonly catalog: Catalog;
  readonly #tables = new Map<string, TableWriter>();
  readonly #unsaved = new Set<StoredFile>();
  readonly #statements = new Map<string, Statement<unknown[]>>();
  #isChanged = false;

  constructor(db: Database, catalog: Catalog) {
    this.db = db;
    this.catalog = catalog;
    // With a write-ahead log, an explorer that stays open does not hold up a load, nor a load the explorer.
    db.pragma('journal_mode = WAL');
    db.pragma('journal_size_limit = 16777216');
    this.#begin();
  }

  table(name: string): TableWriter {
    let table = this.#tables.get(name);
    if (!table) {
      const columns = this.catalog.columns.get(name) ?? new Map<string, string>();
      this.catalog.columns.set(name, columns);
      this.#tables.set(name, (table = new TableWriter(this.db, name, columns)));
    }
    return table;
  }

  sight(path: string, sighting: StoredIdentity | undefined): void {
    if (sighting) {
      this.catalog.identities.set(path, sighting);
      const identity = JSON.stringify(sighting.identity);
      this.#prepared('INSERT OR REPLACE INTO sightings VALUES (?, ?, ?)').run(path, sighting.stamp, identity);
    } else if (this.catalog.identities.delete(path)) {
      this.#prepared('DELETE FROM sightings WHERE path = ?').run(path);
    }
  }

  setProfile(profile: string): void {
    this.#isChanged ||= profile !== this.catalog.profile;
    this.catalog.profile = profile;
  }

  add(file: Omit<StoredFile, 'id'>): StoredFile {
    const entry = {...file, id: (this.catalog.files.at(-1)?.id ?? -1) + 1};
    this.catalog.files.push(entry);
    return this.change(entry, {});
  }

  change(entry: StoredFile, changes: Partial<StoredFile>): StoredFile {
    this.#unsaved.add(Object.assign(entry, changes));
    this.#isChanged = true;
    return entry;
  }

  remove(entries: ReadonlySet<StoredFile>): void {
    this.catalog.files = this.catalog.files.filter(entry => !entries.has(entry));
    const inUse = new Set(this.catalog.files.map(({table}) => table));
    for (const entry of entries) {
      const range = idRange(entry.id);
      if (!inUse.has(entry.table)) this.table(entry.table).drop();
      else if (entry.reading?.tally.rows) this.table(entry.table).remove('_id BETWEEN ? AND ?', range);
      this.#prepared('DELETE FROM rejects WHERE _id BETWEEN ? AND ?').run(...range);
      this.#prepared('DELETE FROM files WHERE id = ?').run(entry.id);
      this.#unsaved.delete(entry);
      this.#isChanged = true;
    }
  }

  apply(entry: StoredFile, {reading, undo, rows, rejects = []}: RowBatch): void {
    const table = this.table(entry.table);
    const [, last] = idRange(entry.id);
    if (undo?.rows) table.remove('_id BETWEEN ? AND ?', [this.#idFromEnd(entry.table, entry, undo.rows), last]);
    if (undo?.rejects) {
      const first = this.#idFromEnd('rejects', entry, undo.rejects);
      this.#prepared('DELETE FROM rejects WHERE _id BETWEEN ? AND ?').run(first, last);
    }
    if (rows) table.provide(reading.tally.fields.map(([name]) => name));
    if (rows?.count) table.insert(rows, this.#idFromEnd(entry.table, entry, 1) + 1n);
    if (rejects.length > 0) this.#addRejects(entry, rejects);
    this.change(entry, {reading});
  }

  /** Commits the work so far, and goes on in a new transaction. */
  checkpoint(): void {
    this.#commit();
    this.#begin();
  }

  finish(): void {
    if (this.#isChanged) this.#recordKinds();
    this.#commit();
  }

  #begin(): void {
    this.db.exec('BEGIN IMMEDIATE');
    if (readVersion(this.db) !== this.catalog.version) throw new ConcurrentWriteError();
  }

  #commit(): void {
    saveFiles(this.db, this.#unsaved);
    this.#unsaved.clear();
    if (this.#isChanged) {
      this.db.prepare('UPDATE meta SET version = hex(randomblob(12)), profile = ?').run(this.catalog.profile ?? null);
      this.catalog.version = readVersion(this.db) ?? '';
    }
    this.#isChanged = false;
    this.db.exec('COMMIT');
  }

  /** For other programs that open the database. */
  #recordKinds(): void {
    const record = this.db.prepare('UPDATE fields SET kind = ? WHERE table_name = ? AND name = ?');
    for (const table of this.#tables.keys()) {
      const entries = this.catalog.files.filter(entry => entry.table === table);
      const {fields} = sumTallies(entries.map(({reading}) => reading?.tally ?? emptyTally));
      for (const [name, sorts] of fields) record.run(kindOf(sorts), table, name);
    }
  }

  /** The `_id` of a file's row, counted from its last as 1. With no such row, the start of the file's range. */
  #idFromEnd(table: string, {id}: StoredFile, place: number): bigint {
    const range = idRange(id);
    const query = `SELECT _id FROM ${quote(table)} WHERE _id BETWEEN ? AND ? ORDER BY _id DESC LIMIT 1 OFFSET ?`;
    const found = this.#prepared(query)
      .pluck()
      .safeIntegers()
      .get(...range, place - 1);
    return typeof found === 'bigint' ? found : range[0];
  }

  #addRejects(entry: StoredFile, rejects: readonly Reject[]): void {
    const insert = this.#prepared('INSERT INTO rejects VALUES (?, ?, ?, ?)');
    let id = this.#idFromEnd('rejects', entry, 1);
    for (const {line, reason, text} of rejects) insert.run(++id, line, reason, text);
  }

  #prepared(text: string): Statement<unknown[]> {
    const statement = this.#statements.get(text) ?? this.db.prepare(text);
    this.#statements.set(text, statement);
    return statement;
  }
}
