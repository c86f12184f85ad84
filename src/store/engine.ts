import {setImmediate} from 'node:timers/promises';
import type {Dataset} from '../query/dataset.ts';
import type {Engine, LoadRequest, NamedQuery, QueryOptions, UserRows} from '../query/engine.ts';
import type {Sql} from '../query/sql.ts';
import type {Row} from '../query/value.ts';
import {isCorrupt, sqliteCode} from '../ingest/catalog/database.ts';
import {describeDataset, datasetVersion} from '../ingest/dataset/describe.ts';
import type {LoadedDataset} from '../ingest/dataset/describe.ts';
import {checkReadable, discardDatabase, explainError} from '../ingest/errors.ts';
import type {EngineRequest} from '../ingest/request.ts';
import {retryWhileBusy} from '../ingest/catalog/retry.ts';
import {locationsOf} from '../ingest/location.ts';
import type {Location} from '../ingest/location.ts';
import {cachedRows} from '../cache/results.ts';
import {Snapshot} from './snapshot.ts';
import {allRows, batchesOf, showQuery} from './statements.ts';
import {sync} from '../ingest/load.ts';

/** Batches being read, and the snapshot that stays open for them even if a load brings a newer one. */
type Cursor<Batch> = {held: Snapshot; batches: Generator<Batch> | AsyncGenerator<Batch>};

function firstReject({db}: Snapshot, schema: string): string {
  const query = `SELECT 'Line ' || line || ': ' || reason || '.' FROM ${schema}.rejects ORDER BY _id`;
  return db.prepare<[], string>(query).pluck().get() ?? '';
}

/** The engine that keeps a dataset in an SQLite database. */
export class SqliteEngine implements Engine {
  readonly #places: {main: Location; lookup?: Location};
  #snapshot: Snapshot | undefined;
  /** What ends each stream that is still open. */
  readonly #endings = new Set<() => Promise<void>>();
  /** What the last load that succeeded asked for. */
  #loaded: LoadRequest | undefined;
  /** Loads take turns, and queries wait for them. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(request: EngineRequest) {
    this.#places = locationsOf(request);
  }

  load(request: LoadRequest = {}): Promise<Dataset> {
    const loading = this.#turn.then(() => this.#mending(() => this.#load(request)));
    this.#turn = loading.catch(() => undefined);
    return loading;
  }

  query(query: Sql, {signal, pagedBy}: QueryOptions = {}): Promise<Row[]> {
    return this.#mending(async () => {
      const snapshot = await this.#current(signal);
      const key = {home: this.#places.main.folder, version: datasetVersion(snapshot.stores)};
      return cachedRows(key, query, () => allRows(snapshot.prepare(query, pagedBy)));
    });
  }

  stream(query: Sql, {signal, pagedBy}: QueryOptions = {}): AsyncIterable<Row[]> {
    return this.#streaming(signal, snapshot => {
      const reader = snapshot.prepare(query, pagedBy);
      return {held: snapshot.hold(), batches: batchesOf(reader)};
    });
  }

  async *originals(orders: Sql, {signal, pagedBy}: QueryOptions = {}): AsyncIterable<string[]> {
    const {originalsOf} = await import('./originals.ts');
    yield* this.#streaming(signal, snapshot => {
      const reader = snapshot.prepare(orders, pagedBy);
      return {held: snapshot.hold(), batches: originalsOf(snapshot, batchesOf(reader))};
    });
  }

  async userQuery(statement: string, tables: NamedQuery[], {signal}: QueryOptions = {}): Promise<UserRows> {
    const {prepareUserQuery} = await import('./user-query.ts');
    const open = ({stores}: Snapshot) => {
      const held = new Snapshot(stores, {readonly: true});
      try {
        return {held, ...prepareUserQuery(held.withViews(), statement, tables)};
      } catch (error) {
        held.release();
        throw error;
      }
    };
    // The rows may never be asked for, so the connection that checks the statement is not kept for them.
    const {held, columns} = await this.#mending(async () => open(await this.#current(signal)));
    held.release();
    return {columns, batches: this.#streaming(signal, open)};
  }

  async show(query: Sql): Promise<string> {
    return showQuery(query);
  }

  async close(): Promise<void> {
    await this.#turn;
    for (const end of this.#endings) await end();
    this.#letGo();
  }

  async #load(load: LoadRequest): Promise<Dataset> {
    const {days, following = false, signal} = load;
    signal?.throwIfAborted();
    const {main, lookup} = this.#places;
    // A snapshot that stayed open would keep the write-ahead log from ever being emptied.
    const options = {load, watched: following && this.#loaded !== undefined, onWrite: () => this.#letGo()};
    const [stores, snapshot] = await retryWhileBusy(async (): Promise<[LoadedDataset, Snapshot]> => {
      const synced = {
        lookup: lookup && (await sync(lookup, {...options, load: {signal}})),
        main: await sync(main, options),
      };
      if (this.#snapshot && datasetVersion(this.#snapshot.stores) !== datasetVersion(synced)) this.#letGo();
      return [synced, (this.#snapshot ??= new Snapshot(synced))];
    }, signal);
    if (!following) checkReadable(stores.main, () => firstReject(snapshot, 'main'));
    if (stores.lookup) checkReadable(stores.lookup, () => firstReject(snapshot, 'lookup'));
    const dataset = describeDataset(stores);
    this.#loaded = {days, following};
    return dataset;
  }

  /** A load that failed or was stopped leaves no snapshot, and the one before it is then made good. */
  async #current(signal: AbortSignal | undefined): Promise<Snapshot> {
    for (;;) {
      await this.#turn;
      signal?.throwIfAborted();
      if (this.#snapshot) return this.#snapshot;
      await this.load({...this.#loaded, signal});
    }
  }

  #letGo(): void {
    this.#snapshot?.release();
    this.#snapshot = undefined;
  }

  /** Throws away a cache that has proved corrupt or has been cleared under us. Says whether that could help. */
  #mend(error: unknown): boolean {
    const {main, lookup} = this.#places;
    // After these SQLite may have rolled back the snapshot's transaction, and its views with it.
    if (/^SQLITE_(FULL|IOERR|NOMEM)/.test(sqliteCode(error))) this.#letGo();
    const isMendable = !main.isArchive || lookup !== undefined;
    if (!isMendable || (!isCorrupt(error) && sqliteCode(error) !== 'SQLITE_CANTOPEN')) return false;
    this.#letGo();
    if (isCorrupt(error)) for (const place of [main, lookup]) if (place) discardDatabase(place);
    return true;
  }

  async #mending<Result>(work: () => Promise<Result>): Promise<Result> {
    for (let isLastTry = false; ; isLastTry = true) {
      try {
        return await work();
      } catch (error) {
        if (!this.#mend(error) || isLastTry) throw explainError(error, this.#places.main);
      }
    }
  }

  /** Until its first batch is out, a stream can still start again on a rebuilt cache. */
  async *#streaming<Batch>(signal: AbortSignal | undefined, open: (snapshot: Snapshot) => Cursor<Batch>) {
    let cursor: Cursor<Batch> | undefined;
    const end = async () => {
      const ending = cursor;
      cursor = undefined;
      this.#endings.delete(end);
      await ending?.batches.return(undefined);
      ending?.held.release();
    };
    try {
      let next = await this.#mending(async () => {
        await end();
        cursor = open(await this.#current(signal));
        this.#endings.add(end);
        return cursor.batches.next();
      });
      while (!next.done) {
        yield next.value;
        // SQLite never waits, so signals and timers would get no turn otherwise.
        await setImmediate();
        signal?.throwIfAborted();
        if (!cursor) return;
        next = await cursor.batches.next();
      }
    } catch (error) {
      this.#mend(error);
      throw explainError(error, this.#places.main);
    } finally {
      await end();
    }
  }
}
