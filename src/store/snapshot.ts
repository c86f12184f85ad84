import type {Database} from 'better-sqlite3';
import {name, render, sql} from '../query/sql.ts';
import type {Dialect, Sql} from '../query/sql.ts';
import {readVersion} from '../ingest/catalog/catalog.ts';
import {connect} from '../ingest/catalog/database.ts';
import {quote} from '../query/quote.ts';
import {storedTables, datasetVersion} from '../ingest/dataset/describe.ts';
import type {StoredTable} from '../ingest/dataset/describe.ts';
import type {LoadedDataset} from '../ingest/dataset/loaded.ts';
import {usesComputedColumns} from '../query/computed.ts';
import type {Callbacks, SqliteComputed} from './computed.ts';
import {addFunctions, sqliteDialect} from './dialect.ts';
import {hashOf} from '../cache/hash.ts';
import {isIndexedBy, offerIndex} from './indexes.ts';
import {ConcurrentWriteError} from '../ingest/catalog/retry.ts';
import type {QueryOptions} from '../query/engine.ts';
import type {Row, Value} from '../query/value.ts';
import {allRows, prepare} from './statements.ts';
import type {Reader} from './statements.ts';
import {createViews} from './views.ts';
import {rowsView} from '../ingest/dataset/view-names.ts';

const maxTablesKept = 6;
/** A table this small is scanned and sorted in no time. */
const minIndexedRows = 20_000;

/** Building an index costs about as much as this many scans, so it waits until that many have been spent. */
const scansPerIndex = 8;

/** The first page of a listing takes one scan, where an index would take as long as ten. */
const maxUnindexedPages = 3;

function narrowsByTime(query: Sql): boolean {
  const {text} = render(query, sqliteDialect);
  return text.includes(quote(rowsView('log'))) && /\b_time [<>]/.test(text);
}

/** One version of a dataset. Its queries see that version, whatever other processes load meanwhile. */
export class Snapshot {
  readonly loaded: LoadedDataset;
  readonly db: Database;
  readonly callbacks: Callbacks;
  #computed: SqliteComputed | undefined;
  #tables: [StoredTable, ...StoredTable[]] | undefined;
  /** The temporary tables made for `kept` queries, the one used last at the end. */
  readonly #kept = new Set<string>();
  #hasViews = false;
  #timeScans = 0;
  readonly #pages = new Map<string, number>();
  #holders = 1;
  #waiters = 0;

  /** Given another snapshot's callbacks, it can run the queries which that one has expanded. */
  constructor(loaded: LoadedDataset, {readonly = false, callbacks}: {readonly?: boolean; callbacks?: Callbacks} = {}) {
    const {main, lookup} = loaded;
    this.callbacks = callbacks ?? {computed: []};
    this.loaded = loaded;
    this.db = connect(main.location.database, {readonly, fileMustExist: true});
    try {
      // Temporary tables have to be made while streams are being read.
      this.db.unsafeMode(!readonly);
      if (lookup) this.db.prepare('ATTACH ? AS lookup').run(lookup.location.database);
      if (this.#begin() !== datasetVersion(loaded) && !readonly) throw new ConcurrentWriteError();
    } catch (error) {
      this.db.close();
      throw error;
    }
  }

  get tables(): [log: StoredTable, ...others: StoredTable[]] {
    return (this.#tables ??= storedTables(this.loaded));
  }

  /** The connection, ready for queries. A question that the result cache answers never needs that. */
  withViews(): Database {
    if (!this.#hasViews) {
      this.db.pragma('threads = 2');
      // Each sort in a query may fill this much on each thread. At 4 MB it is as quick as at the usual 16.
      this.db.pragma('cache_size = -4000');
      addFunctions(this.db);
      this.#addCallbacks();
      createViews(this.db, this.tables);
      this.#hasViews = true;
    }
    return this.db;
  }

  rows(query: Sql, {pagedBy, signal}: QueryOptions = {}): Row[] | Promise<Row[]> {
    if (!usesComputedColumns(query)) return allRows(this.prepare(query, pagedBy));
    return this.holding(async () => {
      const expanded = await this.expand(query, signal);
      return allRows(this.prepare(expanded, pagedBy));
    });
  }

  /** The query with the computed columns that it names. The snapshot must be held meanwhile. */
  async expand(query: Sql, signal: AbortSignal | undefined): Promise<Sql> {
    if (!usesComputedColumns(query)) return query;
    const {SqliteComputed} = await import('./computed.ts');
    return (this.#computed ??= new SqliteComputed(this)).expand(query, signal);
  }

  /** Stays open for some work, even if a load brings a newer snapshot. Unlike a stream, that has no open statement. */
  async holding<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#waiters++;
    try {
      return await work();
    } finally {
      if (--this.#waiters === 0 && this.#holders === 0) this.db.close();
    }
  }

  prepare(query: Sql, pagedBy?: string): Reader {
    this.withViews();
    const isWorthTimeIndex = narrowsByTime(query) && ++this.#timeScans >= scansPerIndex;
    const isWorthPageIndex = pagedBy !== undefined && this.#countPage(pagedBy) > maxUnindexedPages;
    const indexed = isWorthPageIndex ? pagedBy : isWorthTimeIndex ? '_time' : undefined;
    if (indexed !== undefined) this.#index(this.tables[0], indexed);
    for (const table of [...this.#kept].slice(0, this.#holders > 1 ? 0 : -maxTablesKept)) {
      this.db.exec(`DROP TABLE temp.${table}`);
      this.#kept.delete(table);
    }
    const dialect: Dialect = {
      ...sqliteDialect,
      operations: {...sqliteDialect.operations, kept: costly => this.#keep(costly, dialect)},
    };
    return prepare(this.db, render(query, dialect));
  }

  /** Keeps the connection open until `release` has been called once more. */
  hold(): this {
    this.#holders++;
    return this;
  }

  release(): void {
    if (--this.#holders === 0 && this.#waiters === 0) this.db.close();
  }

  /** No function can be added while a stream is open, so these two are there from the start and call the others. */
  #addCallbacks(): void {
    const {callbacks} = this;
    this.db.function('computed', {deterministic: true}, (index: number, input: string | number | null) =>
      input === null ? null : (callbacks.computed[index]?.(input) ?? null),
    );
    this.db.function('each_row', (order: number, time: Value, level: Value, message: Value) =>
      callbacks.eachRow?.(order, time, level, message),
    );
  }

  #countPage(column: string): number {
    const count = (this.#pages.get(column) ?? 0) + 1;
    this.#pages.set(column, count);
    return count;
  }

  #begin(): string {
    this.db.exec('BEGIN');
    return `${readVersion(this.db)}${this.loaded.lookup ? readVersion(this.db, 'lookup') : ''}`;
  }

  #keep(query: Sql, dialect: Dialect): Sql {
    const table = `_kept_${hashOf(query)}`;
    if (!this.#kept.delete(table)) {
      prepare(this.db, render(sql`CREATE TEMP TABLE ${name(table)} AS SELECT * FROM (${query})`, dialect)).run();
    }
    this.#kept.add(table);
    return name(table);
  }

  #index({tally, fields, files}: StoredTable, column: string): void {
    // An index would slow down the filling of gaps.
    if (files.some(({reading}) => reading?.gaps?.length)) return;
    const isStored = column === '_time' || fields.some(field => field.column === column && !field.hasMarkers);
    const isFree = this.#holders === 1 && !this.loaded.main.location.isReadOnly;
    if (!isStored || !isFree || tally.rows < minIndexedRows || isIndexedBy(this.db, column)) return;
    offerIndex(this.loaded.main, column, () => {
      this.db.exec('COMMIT');
      this.#begin();
    });
  }
}
