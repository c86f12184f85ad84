import {rmSync} from 'node:fs';
import type {Dataset} from '../../query/dataset.ts';
import type {Engine, LoadRequest, NamedQuery, QueryOptions, UserRows} from '../../query/engine.ts';
import {UsageError} from '../../query/errors.ts';
import {name, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import {openDatasetFolder} from '../../cache/folders.ts';
import {datasetVersion} from '../../ingest/dataset/describe.ts';
import type {LoadedDataset} from '../../ingest/dataset/describe.ts';
import {checkReadable, discardDatabase} from '../../ingest/errors.ts';
import type {EngineRequest} from '../../ingest/request.ts';
import {locationsOf} from '../../ingest/location.ts';
import type {Location} from '../../ingest/location.ts';
import {cachedRows} from '../../cache/results.ts';
import {sync} from '../../ingest/load.ts';
import type {Loaded} from '../../ingest/load.ts';
import {rejectsView} from '../../ingest/dataset/view-names.ts';
import {describe} from './describe.ts';
import {showQuery} from './dialect.ts';
import {explainDuckdbError, isCorruptCache} from './errors.ts';
import {forDuckdb, makeFolders, newScratch, removeDeadScratch} from './parts.ts';
import {Snapshot} from './snapshot.ts';
import type {Work} from './snapshot.ts';

/** A place in the cache, with this engine's own folder in it. */
type Site = {location: Location; scratch: string};

function siteOf(given: Location): Site {
  if (given.isArchive) {
    throw new UsageError(
      '--engine duckdb keeps no archive, so it cannot use --db or open one. Leave --engine out for that.',
    );
  }
  const location = forDuckdb(given);
  return {location, scratch: newScratch(location)};
}

async function checkStore(store: Loaded, snapshot: Snapshot): Promise<void> {
  const {files} = store.catalog;
  if (files.some(({reading}) => reading?.tally.rows)) return;
  const [[line, reason] = []] = await snapshot.rows(
    sql`SELECT line, reason FROM ${name(rejectsView)} WHERE file = ${files[0]?.path ?? null} ORDER BY _order LIMIT 1`,
  );
  checkReadable(store, () => (line === undefined ? '' : `Line ${line}: ${reason}.`));
}

/** The engine that keeps rows in Parquet files and queries them with DuckDB. Its catalog is the store's. */
export class DuckdbEngine implements Engine {
  readonly #main: Site;
  readonly #lookup: Site | undefined;
  #snapshot: Snapshot | undefined;
  /** Earlier snapshots that streams are still reading. */
  #retired: Snapshot[] = [];
  /** What the last load that succeeded asked for. */
  #loaded: LoadRequest | undefined;
  /** Loads take turns, and queries wait for them. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(request: EngineRequest) {
    const {main, lookup} = locationsOf(request);
    this.#main = siteOf(main);
    this.#lookup = lookup && siteOf(lookup);
  }

  load(request: LoadRequest = {}): Promise<Dataset> {
    const loading = this.#turn.then(() => this.#mending(() => this.#load(request)));
    this.#turn = loading.catch(() => undefined);
    return loading;
  }

  query(query: Sql, {signal}: QueryOptions = {}): Promise<Row[]> {
    return this.#mending(async () => {
      const snapshot = await this.#current(signal);
      const key = {home: this.#main.location.folder, version: datasetVersion(snapshot.loaded)};
      return cachedRows(key, query, () => snapshot.rows(query, signal));
    });
  }

  stream(query: Sql, {signal}: QueryOptions = {}): AsyncIterable<Row[]> {
    return this.#streaming(signal, async function* (connection, snapshot) {
      const {text, values} = await snapshot.prepare(connection, query);
      yield* connection.batches(text, values);
    });
  }

  async *originals(orders: Sql, options: QueryOptions = {}): AsyncIterable<string[]> {
    const {originalsOf} = await import('./originals.ts');
    yield* this.#streaming(options.signal, (connection, {loaded}) =>
      originalsOf(loaded, connection, this.stream(orders, options)),
    );
  }

  async userQuery(statement: string, tables: NamedQuery[], {signal}: QueryOptions = {}): Promise<UserRows> {
    const {prepareUserQuery} = await import('./user-query.ts');
    // The rows may never be asked for, so the connection that checks the statement is not kept for them.
    const {columns} = await this.#mending(async () =>
      (await this.#current(signal)).using(signal, connection => prepareUserQuery(connection, statement, tables)),
    );
    const batches = this.#streaming(signal, async function* (connection) {
      yield* (await prepareUserQuery(connection, statement, tables)).batches();
    });
    return {columns, batches};
  }

  async show(query: Sql): Promise<string> {
    return showQuery(query);
  }

  async close(): Promise<void> {
    await this.#turn;
    await this.#replaceSnapshot(undefined);
    for (const {scratch} of this.#sites) rmSync(scratch, {recursive: true, force: true});
  }

  get #sites(): Site[] {
    return this.#lookup ? [this.#main, this.#lookup] : [this.#main];
  }

  async #load(load: LoadRequest): Promise<Dataset> {
    const {days, following = false, signal} = load;
    signal?.throwIfAborted();
    const watched = following && this.#loaded !== undefined;
    const loaded: LoadedDataset = {
      lookup: this.#lookup && (await this.#sync(this.#lookup, {signal}, watched)),
      main: await this.#sync(this.#main, load, watched),
    };
    const isKnown = this.#snapshot && datasetVersion(this.#snapshot.loaded) === datasetVersion(loaded);
    const snapshot = this.#snapshot && isKnown ? this.#snapshot : new Snapshot(loaded, this.#main.scratch);
    if (!isKnown) await this.#replaceSnapshot(snapshot);
    if (!following) await checkStore(loaded.main, snapshot);
    if (loaded.lookup) await checkStore(loaded.lookup, snapshot);
    const dataset = describe(loaded);
    this.#loaded = {days, following};
    return dataset;
  }

  #sync({location, scratch}: Site, load: LoadRequest, watched: boolean): Promise<Loaded> {
    openDatasetFolder(location.folder, location.paths);
    makeFolders(location, scratch);
    removeDeadScratch(location);
    return sync(location, {
      load,
      watched,
      onWrite() {},
      ingest: async (...task) => {
        const partsInUse = [this.#snapshot, ...this.#retired].flatMap(snapshot => snapshot?.partNames ?? []);
        return (await import('./ingest.ts')).ingest({scratch, partsInUse}, ...task);
      },
    });
  }

  async #replaceSnapshot(next: Snapshot | undefined): Promise<void> {
    const last = this.#snapshot;
    this.#snapshot = next;
    await last?.retire();
    this.#retired = [...this.#retired, last ?? []].flat().filter(snapshot => !snapshot.isClosed);
  }

  async #current(signal: AbortSignal | undefined): Promise<Snapshot> {
    for (;;) {
      await this.#turn;
      signal?.throwIfAborted();
      if (this.#snapshot) return this.#snapshot;
      await this.load({...this.#loaded, signal});
    }
  }

  /** Throws away a cache that has proved corrupt or has been cleared under us, and does the work once more. */
  async #mending<Result>(work: () => Promise<Result>): Promise<Result> {
    for (let isLastTry = false; ; isLastTry = true) {
      try {
        return await work();
      } catch (error) {
        if (isLastTry || !isCorruptCache(error)) throw explainDuckdbError(error, this.#main.location);
        await this.#replaceSnapshot(undefined);
        for (const {location} of this.#sites) discardDatabase(location);
      }
    }
  }

  /** Until its first batch is out, a stream can still start again on a rebuilt cache. */
  async *#streaming<Batch>(signal: AbortSignal | undefined, open: Work<AsyncIterable<Batch>>): AsyncGenerator<Batch> {
    const {batches, first} = await this.#mending(async () => {
      const opened = (await this.#current(signal)).streaming(signal, open);
      return {batches: opened, first: await opened.next()};
    });
    try {
      if (first.done) return;
      yield first.value;
      yield* batches;
    } catch (error) {
      throw explainDuckdbError(error, this.#main.location);
    } finally {
      await batches.return(undefined);
    }
  }
}
