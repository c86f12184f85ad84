import {join} from 'node:path';
import type {DuckDBInstance} from '@duckdb/node-api';
import {name} from '../../query/sql.ts';
import type {Sql, Statement} from '../../query/sql.ts';
import type {QueryOptions} from '../../query/engine.ts';
import type {Row} from '../../query/value.ts';
import {quoteText} from '../../query/quote.ts';
import type {LoadedDataset} from '../../ingest/dataset/loaded.ts';
import {hashOf} from '../../cache/hash.ts';
import {usesComputedColumns} from '../../query/computed.ts';
import type {DuckdbComputed} from './computed.ts';
import {macros, statementOf} from './dialect.ts';
import {Connection, openInstance} from './driver.ts';
import {makeFolders, partsFolder, partNamesOf, uniqueName} from './parts.ts';
import {viewDefinitions} from './views.ts';

export type Work<Result> = (connection: Connection, snapshot: Snapshot) => Result;

const maxTablesKept = 6;

/** One version of a dataset, in a database that can reach nothing on the disk but its parts. */
export class Snapshot {
  readonly loaded: LoadedDataset;
  readonly #scratch: string;
  /** Opened for the first query that the result cache cannot answer. */
  #instance: Promise<DuckDBInstance> | undefined;
  /** The tables made for `kept` queries, the one used last at the end. */
  readonly #kept = new Set<string>();
  /** Queries that need the same table take turns to make it. */
  #keeping: Promise<unknown> = Promise.resolve();
  #computed: DuckdbComputed | undefined;
  #users = 0;
  #isReleased = false;

  constructor(loaded: LoadedDataset, scratch: string) {
    this.loaded = loaded;
    this.#scratch = scratch;
  }

  get isClosed(): boolean {
    return this.#isReleased && this.#users === 0;
  }

  get partNames(): string[] {
    const {main, lookup} = this.loaded;
    return partNamesOf([...main.catalog.files, ...(lookup?.catalog.files ?? [])]);
  }

  rows(query: Sql, {signal}: QueryOptions = {}): Promise<Row[]> {
    return this.using(signal, async connection => {
      const {text, values} = await this.prepare(connection, query);
      return connection.rows(text, values);
    });
  }

  /** Does some work on a connection of its own. */
  async using<Result>(signal: AbortSignal | undefined, work: Work<Promise<Result>>): Promise<Result> {
    let connection: Connection | undefined;
    try {
      connection = await this.#connect(signal);
      return await work(connection, this);
    } finally {
      this.#disconnect(connection);
    }
  }

  async *streaming<Batch>(signal: AbortSignal | undefined, work: Work<AsyncIterable<Batch>>): AsyncGenerator<Batch> {
    let connection: Connection | undefined;
    try {
      connection = await this.#connect(signal);
      yield* work(connection, this);
    } finally {
      this.#disconnect(connection);
    }
  }

  /** Closes the database as soon as its last query has ended. */
  release(): void {
    this.#isReleased = true;
    if (this.#users > 0) return;
    const opening = this.#instance;
    this.#instance = undefined;
    this.#kept.clear();
    this.#computed = undefined;
    opening?.then(instance => instance.closeSync()).catch(() => undefined);
  }

  /** The query with the computed columns that it names. */
  async expand(connection: Connection, query: Sql): Promise<Sql> {
    if (!usesComputedColumns(query)) return query;
    const {DuckdbComputed} = await import('./computed.ts');
    const read = (inputs: Sql) =>
      this.streaming(connection.signal, async function* (other, snapshot) {
        const {text, values} = await snapshot.prepare(other, inputs);
        yield* other.batches(text, values);
      });
    return (this.#computed ??= new DuckdbComputed(this.loaded)).expand(query, {connection, read});
  }

  /** The statement for a query, once the tables that its `kept` parts and computed columns need are there. */
  async prepare(connection: Connection, query: Sql): Promise<Statement> {
    const needed = new Map<string, Statement>();
    const kept = (costly: Sql): Sql => {
      const table = `_kept_${hashOf(costly)}`;
      if (!needed.has(table)) needed.set(table, statementOf(costly, {kept}));
      return name(table);
    };
    const statement = statementOf(await this.expand(connection, query), {kept});
    if (needed.size === 0) return statement;
    const making = this.#keeping.then(() => this.#keep(connection, needed));
    this.#keeping = making.catch(() => undefined);
    await making;
    return statement;
  }

  async #connect(signal: AbortSignal | undefined): Promise<Connection> {
    this.#users++;
    return Connection.to(await (this.#instance ??= this.#open()), signal);
  }

  #disconnect(connection: Connection | undefined): void {
    connection?.close();
    this.#users--;
    if (this.#isReleased) this.release();
  }

  async #keep(connection: Connection, needed: ReadonlyMap<string, Statement>): Promise<void> {
    const isAlone = this.#users === 1;
    for (const table of isAlone ? [...this.#kept].slice(0, -maxTablesKept) : []) {
      if (!needed.has(table) && this.#kept.delete(table)) await connection.rows(`DROP TABLE ${table}`);
    }
    for (const [table, {text, values}] of needed) {
      if (!this.#kept.delete(table))
        await connection.rows(`CREATE OR REPLACE TABLE ${table} AS FROM (${text})`, values);
      this.#kept.add(table);
    }
  }

  async #open(): Promise<DuckDBInstance> {
    const {main, lookup} = this.loaded;
    makeFolders(main.location, this.#scratch);
    const instance = await openInstance(join(this.#scratch, uniqueName()));
    const connection = await Connection.to(instance);
    const folders = [main, lookup].flatMap(store => (store ? [quoteText(partsFolder(store.location))] : []));
    const statements = [
      `SET GLOBAL TimeZone = 'UTC'`,
      'SET GLOBAL parquet_metadata_cache = true',
      `SET allowed_directories = [${folders.join(', ')}]`,
      'SET enable_external_access = false',
      'SET lock_configuration = true',
      macros,
      ...viewDefinitions(this.loaded),
    ];
    try {
      for (const statement of statements) await connection.rows(statement);
      return instance;
    } catch (error) {
      instance.closeSync();
      throw error;
    } finally {
      connection.close();
    }
  }
}
