import type {Database, Statement} from 'better-sqlite3';
import {maxFields, overflowField} from '../../loaders/limits.ts';
import {emptyTally, sumTallies} from '../read/tally.ts';
import {kindOf} from '../read/value-types.ts';
import {columnNamer} from '../write/column-names.ts';
import {readVersion, saveFiles} from './catalog.ts';
import type {Catalog, StoredFile, StoredIdentity} from './catalog.ts';
import {ConcurrentWriteError} from './retry.ts';

/** Changes a catalog in memory and in its database together. It holds the write lock until `finish`. */
export class CatalogWriter {
  readonly db: Database;
  readonly catalog: Catalog;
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

  setIdentity(path: string, stored: StoredIdentity | undefined): void {
    if (stored) {
      this.catalog.identities.set(path, stored);
      const identity = JSON.stringify(stored.identity);
      this.prepared('INSERT OR REPLACE INTO sightings VALUES (?, ?, ?)').run(path, stored.stamp, identity);
    } else if (this.catalog.identities.delete(path)) {
      this.prepared('DELETE FROM sightings WHERE path = ?').run(path);
    }
  }

  setProfile(profile: string): void {
    this.#isChanged ||= profile !== this.catalog.profile;
    this.catalog.profile = profile;
  }

  add(facts: Omit<StoredFile, 'id'>): StoredFile {
    const file = {...facts, id: (this.catalog.files.at(-1)?.id ?? -1) + 1};
    this.catalog.files.push(file);
    return this.change(file, {});
  }

  change(file: StoredFile, changes: Partial<StoredFile>): StoredFile {
    this.#unsaved.add(Object.assign(file, changes));
    this.#isChanged = true;
    return file;
  }

  /** A table that is left with no file loses its columns too, which frees them for other fields. */
  remove(files: readonly StoredFile[]): void {
    const removed = new Set(files);
    this.catalog.files = this.catalog.files.filter(file => !removed.has(file));
    const tablesInUse = new Set(this.catalog.files.map(({table}) => table));
    for (const file of files) {
      if (!tablesInUse.has(file.table) && this.catalog.columns.delete(file.table)) {
        this.prepared('DELETE FROM fields WHERE table_name = ?').run(file.table);
      }
      this.prepared('DELETE FROM files WHERE id = ?').run(file.id);
      this.#unsaved.delete(file);
      this.#isChanged = true;
    }
  }

  /** The column of each field of a table. New fields get one, as far as there is room. */
  columnsFor(table: string, fields: readonly string[]): ReadonlyMap<string, string> {
    const columns = this.catalog.columns.get(table) ?? new Map<string, string>();
    this.catalog.columns.set(table, columns);
    const unknown = fields.filter(field => !columns.has(field));
    if (unknown.length === 0) return columns;
    const room = Math.max(0, maxFields - columns.size);
    const columnFor = columnNamer(columns.values());
    for (const field of unknown.length <= room ? unknown : [...unknown.slice(0, room), overflowField]) {
      if (columns.has(field)) continue;
      columns.set(field, columnFor(field));
      this.prepared(`INSERT INTO fields VALUES (?, ?, ?, 'empty')`).run(table, field, columns.get(field));
    }
    return columns;
  }

  /** Commits the work so far, and goes on in a new transaction. */
  checkpoint(): void {
    this.#commit();
    this.#begin();
  }

  finish(): void {
    if (this.#isChanged) this.#saveFieldKinds();
    this.#commit();
  }

  prepared(text: string): Statement<unknown[]> {
    const statement = this.#statements.get(text) ?? this.db.prepare(text);
    this.#statements.set(text, statement);
    return statement;
  }

  #begin(): void {
    this.db.exec('BEGIN IMMEDIATE');
    if (readVersion(this.db) !== this.catalog.version) throw new ConcurrentWriteError();
  }

  #commit(): void {
    saveFiles(this.db, this.#unsaved);
    this.#unsaved.clear();
    if (this.#isChanged) {
      this.prepared('UPDATE meta SET version = hex(randomblob(12)), profile = ?').run(this.catalog.profile ?? null);
      this.catalog.version = readVersion(this.db) ?? '';
    }
    this.#isChanged = false;
    this.db.exec('COMMIT');
  }

  /** For other programs that open the database. */
  #saveFieldKinds(): void {
    const save = this.prepared('UPDATE fields SET kind = ? WHERE table_name = ? AND name = ?');
    for (const table of this.catalog.columns.keys()) {
      const files = this.catalog.files.filter(file => file.table === table);
      const {fields} = sumTallies(files.map(({reading}) => reading?.tally ?? emptyTally));
      for (const [name, typeMask] of fields) save.run(kindOf(typeMask), table, name);
    }
  }
}
