import {rmSync} from 'node:fs';
import {openDatasetFolder} from '../../cache/folders.ts';
import type {CatalogWriter} from '../../ingest/catalog/catalog-writer.ts';
import type {LoadedDataset} from '../../ingest/dataset/loaded.ts';
import {discardDatabase} from '../../ingest/errors.ts';
import {FileEngine} from '../../ingest/file-engine.ts';
import {locationsOf} from '../../ingest/location.ts';
import type {Location} from '../../ingest/location.ts';
import type {EngineRequest} from '../../ingest/request.ts';
import type {Dataset} from '../../query/dataset.ts';
import type {LoadRequest, NamedQuery, QueryOptions, UserRows} from '../../query/engine.ts';
import {UsageError} from '../../query/errors.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import {describe} from './describe.ts';
import {showQuery} from './dialect.ts';
import {explainDuckdbError, isCorruptCache} from './errors.ts';
import {forDuckdb, makeFolders, removeDeadScratch, scratchFolder, uniqueName} from './parts.ts';
import {Snapshot} from './snapshot.ts';
import type {Work} from './snapshot.ts';

/** The engine that keeps rows in Parquet files and queries them with DuckDB. */
export class DuckdbEngine extends FileEngine<Snapshot> {
  /** Names this engine's scratch folders. */
  readonly #id = uniqueName();
  /** The current snapshot, and earlier ones that streams are still reading. */
  #snapshots: Snapshot[] = [];

  constructor(request: EngineRequest) {
    const {main, lookup} = locationsOf(request);
    if (main.isArchive || lookup?.isArchive) {
      throw new UsageError(
        '--engine duckdb keeps no archive, so it cannot use --db or open one. Leave --engine out for that.',
      );
    }
    super({main: forDuckdb(main), lookup: lookup && forDuckdb(lookup)});
  }

  stream(query: Sql, {signal}: QueryOptions = {}): AsyncIterable<Row[]> {
    return this.#onConnection(signal, async function* (connection, snapshot) {
      const {text, values} = await snapshot.prepare(connection, query);
      yield* connection.batches(text, values);
    });
  }

  async *originals(orders: Sql, options: QueryOptions = {}): AsyncIterable<string[]> {
    const {originalsOf} = await import('./originals.ts');
    yield* this.#onConnection(options.signal, (connection, {loaded}) =>
      originalsOf(loaded, connection, this.stream(orders, options)),
    );
  }

  async userQuery(statement: string, tables: NamedQuery[], {signal}: QueryOptions = {}): Promise<UserRows> {
    const {prepareUserQuery} = await import('./user-query.ts');
    const open: Work<ReturnType<typeof prepareUserQuery>> = async (connection, snapshot) => {
      const expanded = [];
      for (const table of tables) expanded.push({...table, query: await snapshot.expand(connection, table.query)});
      return prepareUserQuery(connection, statement, expanded);
    };
    // The rows may never be asked for, so the connection that checks the statement is not kept for them.
    const {columns} = await this.withRecovery(async () => (await this.currentSnapshot(signal)).using(signal, open));
    const batches = this.#onConnection(signal, async function* (connection, snapshot) {
      yield* (await open(connection, snapshot)).batches();
    });
    return {columns, batches};
  }

  async show(query: Sql): Promise<string> {
    return showQuery(query);
  }

  override async close(): Promise<void> {
    await super.close();
    for (const location of this.#allLocations)
      rmSync(scratchFolder(location, this.#id), {recursive: true, force: true});
  }

  /** The scratch folder is made first, since it keeps other engines from deleting the parts that this one will read. */
  protected override loadDataset(request: LoadRequest): Promise<Dataset> {
    for (const location of this.#allLocations) {
      openDatasetFolder(location.folder, location.paths);
      makeFolders(location, scratchFolder(location, this.#id));
      removeDeadScratch(location);
    }
    return super.loadDataset(request);
  }

  protected override describe(loaded: LoadedDataset): Dataset {
    return describe(loaded);
  }

  protected async openWriter(catalog: CatalogWriter, location: Location, {signal}: LoadRequest) {
    const {DuckdbWriter} = await import('./writer.ts');
    const partsInUse = this.#snapshots.flatMap(snapshot => (snapshot.isClosed ? [] : snapshot.partNames));
    return DuckdbWriter.open(catalog, {location, scratch: scratchFolder(location, this.#id), partsInUse, signal});
  }

  protected openSnapshot(loaded: LoadedDataset): Snapshot {
    const snapshot = new Snapshot(loaded, scratchFolder(this.locations.main, this.#id));
    this.#snapshots = [...this.#snapshots.filter(({isClosed}) => !isClosed), snapshot];
    return snapshot;
  }

  protected recoverFrom(error: unknown): boolean {
    if (!isCorruptCache(error)) return false;
    this.releaseSnapshot();
    for (const location of this.#allLocations) discardDatabase(location);
    return true;
  }

  protected explain(error: unknown): unknown {
    return explainDuckdbError(error, this.locations.main);
  }

  get #allLocations(): Location[] {
    const {main, lookup} = this.locations;
    return lookup ? [main, lookup] : [main];
  }

  #onConnection<Batch>(signal: AbortSignal | undefined, work: Work<AsyncIterable<Batch>>): AsyncGenerator<Batch> {
    return this.streaming(signal, snapshot => snapshot.streaming(signal, work));
  }
}
