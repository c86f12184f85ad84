// What the SQLite and DuckDB engines share. Loads run one at a time, and queries wait for them. A query runs on a
// snapshot, one version of the dataset, and its result is cached under that version. Work that meets a corrupt or
// cleared cache is tried once more, after the cache has been discarded and loaded again.

import {cachedRows} from '../cache/results.ts';
import type {Dataset} from '../query/dataset.ts';
import type {Engine, KeptKey, LoadRequest, NamedQuery, QueryOptions, UserRows} from '../query/engine.ts';
import {name, sql} from '../query/sql.ts';
import type {Sql} from '../query/sql.ts';
import type {Row} from '../query/value.ts';
import type {CatalogWriter} from './catalog/catalog-writer.ts';
import {retryWhileBusy} from './catalog/retry.ts';
import {datasetVersion, describeDataset} from './dataset/describe.ts';
import type {Loaded, LoadedDataset} from './dataset/loaded.ts';
import {badLinesView} from './dataset/view-names.ts';
import {checkReadable} from './errors.ts';
import {keepRows, recallRows} from './kept-rows.ts';
import {load} from './load.ts';
import type {Location, Locations} from './location.ts';
import type {RowWriter} from './write/row-writer.ts';

export interface DatasetSnapshot {
  readonly loaded: LoadedDataset;
  rows(query: Sql, options?: QueryOptions): Row[] | Promise<Row[]>;
  /** Closes it, as soon as no stream is reading it. */
  release(): void;
}

export abstract class FileEngine<Snapshot extends DatasetSnapshot> implements Engine {
  protected readonly locations: Locations;
  #snapshot: Snapshot | undefined;
  /** What the last load that succeeded asked for. */
  #lastRequest: LoadRequest | undefined;
  #loading: Promise<unknown> = Promise.resolve();
  readonly #openStreams = new Set<AsyncGenerator<unknown>>();

  protected constructor(locations: Locations) {
    this.locations = locations;
  }

  abstract stream(query: Sql, options?: QueryOptions): AsyncIterable<Row[]>;
  abstract originals(orders: Sql, options?: QueryOptions): AsyncIterable<string[]>;
  abstract userQuery(statement: string, tables: NamedQuery[], options?: QueryOptions): Promise<UserRows>;
  abstract show(query: Sql): Promise<string>;

  protected abstract openWriter(catalog: CatalogWriter, location: Location, request: LoadRequest): Promise<RowWriter>;
  protected abstract openSnapshot(loaded: LoadedDataset): Snapshot;
  /** Discards whatever an error shows to be broken. Says whether trying again could then help. */
  protected abstract recoverFrom(error: unknown): boolean;
  /** The error to show for a failure. */
  protected abstract explain(error: unknown): unknown;

  load(request: LoadRequest = {}): Promise<Dataset> {
    const loading = this.#loading.then(() => this.withRecovery(() => this.loadDataset(request)));
    this.#loading = loading.catch(() => undefined);
    return loading;
  }

  query(query: Sql, options: QueryOptions = {}): Promise<Row[]> {
    return this.withRecovery(async () => {
      const snapshot = await this.currentSnapshot(options.signal);
      const key = {folder: this.locations.main.folder, version: datasetVersion(snapshot.loaded)};
      return cachedRows(key, query, () => snapshot.rows(query, options));
    });
  }

  async keep(key: KeptKey, rows: Row[]): Promise<void> {
    keepRows((await this.currentSnapshot(undefined)).loaded.main, this.locations.main.folder, key, rows);
  }

  async recall(key: KeptKey): Promise<Row[] | undefined> {
    return recallRows((await this.currentSnapshot(undefined)).loaded.main, this.locations.main.folder, key);
  }

  async close(): Promise<void> {
    await this.#loading;
    for (const stream of this.#openStreams) await stream.return(undefined);
    this.releaseSnapshot();
  }

  protected async loadDataset(request: LoadRequest): Promise<Dataset> {
    const {days, subset, following = false, signal} = request;
    signal?.throwIfAborted();
    const {main, lookup} = this.locations;
    const loadAt = (location: Location, own: LoadRequest) =>
      load(location, {
        request: own,
        watched: following && this.#lastRequest !== undefined,
        // A snapshot that stayed open would keep SQLite's write-ahead log from ever being emptied.
        onWrite: () => this.releaseSnapshot(),
        openWriter: catalog => this.openWriter(catalog, location, own),
      });
    const [loaded, snapshot] = await retryWhileBusy(async (): Promise<[LoadedDataset, Snapshot]> => {
      const both = {lookup: lookup && (await loadAt(lookup, {signal})), main: await loadAt(main, request)};
      if (this.#snapshot && datasetVersion(this.#snapshot.loaded) !== datasetVersion(both)) this.releaseSnapshot();
      return [both, (this.#snapshot ??= this.openSnapshot(both))];
    }, request);
    if (!following) await checkHasRows(loaded.main, snapshot);
    if (loaded.lookup) await checkHasRows(loaded.lookup, snapshot);
    const dataset = this.describe(loaded);
    this.#lastRequest = {days, subset, following};
    return dataset;
  }

  protected describe(loaded: LoadedDataset): Dataset {
    return describeDataset(loaded);
  }

  /** A load that failed or was stopped leaves no snapshot, and the load before it is then repeated. */
  protected async currentSnapshot(signal: AbortSignal | undefined): Promise<Snapshot> {
    for (;;) {
      await this.#loading;
      signal?.throwIfAborted();
      if (this.#snapshot) return this.#snapshot;
      await this.load({...this.#lastRequest, signal});
    }
  }

  protected releaseSnapshot(): void {
    this.#snapshot?.release();
    this.#snapshot = undefined;
  }

  protected async withRecovery<Result>(work: () => Promise<Result>): Promise<Result> {
    for (let isLastTry = false; ; isLastTry = true) {
      try {
        return await work();
      } catch (error) {
        if (!this.recoverFrom(error) || isLastTry) throw this.explain(error);
      }
    }
  }

  /** Until its first batch is out, a stream can still start again on a rebuilt cache. */
  protected async *streaming<Batch>(
    signal: AbortSignal | undefined,
    open: (snapshot: Snapshot) => AsyncGenerator<Batch>,
  ): AsyncGenerator<Batch> {
    const {batches, first} = await this.withRecovery(async () => {
      const opened = open(await this.currentSnapshot(signal));
      return {batches: opened, first: await opened.next()};
    });
    this.#openStreams.add(batches);
    try {
      if (first.done) return;
      yield first.value;
      yield* batches;
    } catch (error) {
      this.recoverFrom(error);
      throw this.explain(error);
    } finally {
      this.#openStreams.delete(batches);
      await batches.return(undefined);
    }
  }
}

async function checkHasRows(loaded: Loaded, snapshot: DatasetSnapshot): Promise<void> {
  const {files} = loaded.catalog;
  if (files.some(({reading}) => reading?.tally.rows)) return;
  const [[line, reason] = []] = await snapshot.rows(
    sql`SELECT line, reason FROM ${name(badLinesView)} WHERE file = ${files[0]?.path ?? null} ORDER BY _order LIMIT 1`,
  );
  checkReadable(loaded, line === undefined ? '' : `Line ${line}: ${reason}.`);
}
