import {setImmediate} from 'node:timers/promises';
import type {CatalogWriter} from '../ingest/catalog/catalog-writer.ts';
import {isCorrupt, sqliteCode} from '../ingest/catalog/database.ts';
import type {LoadedDataset} from '../ingest/dataset/loaded.ts';
import {discardDatabase, explainError} from '../ingest/errors.ts';
import {FileEngine} from '../ingest/file-engine.ts';
import {locationsOf} from '../ingest/location.ts';
import type {Location} from '../ingest/location.ts';
import type {EngineRequest} from '../ingest/request.ts';
import type {LoadRequest, NamedQuery, QueryOptions, UserRows} from '../query/engine.ts';
import type {Sql} from '../query/sql.ts';
import type {Row} from '../query/value.ts';
import {Snapshot} from './snapshot.ts';
import {batchesOf, showQuery} from './statements.ts';

/** Batches being read, and the snapshot that stays open for them even if a load brings a newer one. */
type Cursor<Batch> = {held: Snapshot; batches: Iterable<Batch> | AsyncIterable<Batch>};

async function* readCursor<Batch>({held, batches}: Cursor<Batch>, signal: AbortSignal | undefined) {
  try {
    for await (const batch of batches) {
      yield batch;
      // SQLite never waits, so signals and timers would get no turn otherwise.
      await setImmediate();
      signal?.throwIfAborted();
    }
  } finally {
    held.release();
  }
}

/** The engine that keeps a dataset in an SQLite database. */
export class SqliteEngine extends FileEngine<Snapshot> {
  constructor(request: EngineRequest) {
    super(locationsOf(request));
  }

  stream(query: Sql, {signal, pagedBy}: QueryOptions = {}): AsyncIterable<Row[]> {
    return this.#withCursor(signal, async snapshot => {
      const reader = snapshot.prepare(await snapshot.expand(query, signal), pagedBy);
      return {held: snapshot.hold(), batches: batchesOf(reader)};
    });
  }

  async *originals(orders: Sql, {signal, pagedBy}: QueryOptions = {}): AsyncIterable<string[]> {
    const {originalsOf} = await import('./originals.ts');
    yield* this.#withCursor(signal, async snapshot => {
      const reader = snapshot.prepare(await snapshot.expand(orders, signal), pagedBy);
      return {held: snapshot.hold(), batches: originalsOf(snapshot, batchesOf(reader))};
    });
  }

  async userQuery(statement: string, tables: NamedQuery[], {signal}: QueryOptions = {}): Promise<UserRows> {
    const {prepareUserQuery} = await import('./user-query.ts');
    const open = async (snapshot: Snapshot) => {
      const expanded = [];
      for (const table of tables) expanded.push({...table, query: await snapshot.expand(table.query, signal)});
      const held = new Snapshot(snapshot.loaded, {readonly: true, callbacks: snapshot.callbacks});
      try {
        return {held, ...prepareUserQuery(held.withViews(), statement, expanded)};
      } catch (error) {
        held.release();
        throw error;
      }
    };
    // The rows may never be asked for, so the connection that checks the statement is not kept for them.
    const {held, columns} = await this.withRecovery(async () => {
      const snapshot = await this.currentSnapshot(signal);
      return snapshot.holding(() => open(snapshot));
    });
    held.release();
    return {columns, batches: this.#withCursor(signal, open)};
  }

  async show(query: Sql): Promise<string> {
    return showQuery(query);
  }

  protected async openWriter(catalog: CatalogWriter, {isArchive}: Location, {keepFrom}: LoadRequest) {
    return new (await import('./writer.ts')).SqliteWriter(catalog, {isArchive, keepFrom});
  }

  protected openSnapshot(loaded: LoadedDataset): Snapshot {
    return new Snapshot(loaded);
  }

  protected recoverFrom(error: unknown): boolean {
    const {main, lookup} = this.locations;
    // After these SQLite may have rolled back the snapshot's transaction, and its views with it.
    if (/^SQLITE_(FULL|IOERR|NOMEM)/.test(sqliteCode(error))) this.releaseSnapshot();
    const hasCache = !main.isArchive || lookup !== undefined;
    if (!hasCache || (!isCorrupt(error) && sqliteCode(error) !== 'SQLITE_CANTOPEN')) return false;
    this.releaseSnapshot();
    if (isCorrupt(error)) for (const location of [main, lookup]) if (location) discardDatabase(location);
    return true;
  }

  protected explain(error: unknown): unknown {
    return explainError(error, this.locations.main);
  }

  #withCursor<Batch>(signal: AbortSignal | undefined, open: (snapshot: Snapshot) => Promise<Cursor<Batch>>) {
    return this.streaming(signal, async function* (snapshot) {
      yield* readCursor(await snapshot.holding(() => open(snapshot)), signal);
    });
  }
}
