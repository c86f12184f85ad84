import type {Dataset} from '../../query/dataset.ts';
import type {Engine, LoadRequest, NamedQuery, QueryOptions, UserRows} from '../../query/engine.ts';
import {render} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row, Value} from '../../query/value.ts';
import {asEngineError} from '../../ingest/flag-errors.ts';
import {daysOf, daysToTry, mayHoldDays} from '../../ingest/list/partitions.ts';
import type {EngineRequest} from '../../ingest/request.ts';
import type {RowBatch} from './connect/arrow.ts';
import {SparkError} from './connect/errors.ts';
import type {Remote} from './connect/remote.ts';
import {Session} from './connect/session.ts';
import {sparkDialect} from './dialect.ts';
import {MaterializedTables} from './materialized-tables.ts';
import {listOnCluster} from './load/listing.ts';
import type {ClusterFile} from './load/listing.ts';
import {publish, takeSnapshot, versionOf} from './load/snapshot.ts';
import type {Selection, Snapshot} from './load/snapshot.ts';
import {LoadContext} from './load/context.ts';
import {withFileError} from './load/errors.ts';
import {originalsOf} from './originals.ts';
import {runUserQuery} from './user-query.ts';

type ActiveSnapshot = Snapshot & {
  session: Session;
  context: LoadContext;
  materialized: MaterializedTables;
  selection: Selection;
  uris: Set<string>;
};

/** Puts a query to a session that has all the tables it names. */
type QueryRunner<Result> = (session: Session, query: Sql) => Result;

function literal(value: Value): string {
  if (typeof value === 'string') return `'${value.replaceAll(/['\\]/g, '\\$&')}'`;
  return Number(value) < 0 ? `(${value})` : String(value);
}

/** The engine whose files are read, kept and queried by a Spark cluster. */
export class SparkEngine implements Engine {
  readonly #request: EngineRequest;
  readonly #remote: Remote;
  #session: Session;
  #active: ActiveSnapshot | undefined;
  #loadQueue: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;

  constructor(request: EngineRequest, remote: Remote) {
    this.#request = request;
    this.#remote = remote;
    this.#session = new Session(remote);
  }

  async load(request: LoadRequest = {}): Promise<Dataset> {
    try {
      return await this.#withRetry(() => this.#enqueueLoad(() => this.#load(request)));
    } catch (error) {
      if (error instanceof SparkError) await this.#session.checkVersion(request.signal);
      throw error;
    }
  }

  query(query: Sql, {signal}: QueryOptions = {}): Promise<Row[]> {
    return this.#runQuery(query, signal, (session, prepared) => session.rows(prepared, signal));
  }

  async *stream(query: Sql, {signal}: QueryOptions = {}): AsyncIterable<Row[]> {
    for await (const {rows} of this.#batches(query, signal)) if (rows.length > 0) yield rows;
  }

  userQuery(statement: string, tables: NamedQuery[], {signal}: QueryOptions = {}): Promise<UserRows> {
    return runUserQuery(query => this.#batches(query, signal), statement, tables);
  }

  async *originals(orders: Sql, {signal}: QueryOptions = {}): AsyncIterable<string[]> {
    if (!this.#active) return;
    yield* this.#streamQuery(orders, signal, (session, prepared) =>
      originalsOf(session, this.#active!, prepared, signal),
    );
  }

  async show(query: Sql): Promise<string> {
    return render(query, {...sparkDialect, placeholder: (_, value) => literal(value)}).text;
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#session.close());
  }

  #batches(query: Sql, signal: AbortSignal | undefined): AsyncIterable<RowBatch> {
    return this.#streamQuery(query, signal, (session, prepared) => session.batches(prepared, signal));
  }

  #enqueueLoad<Result>(load: () => Promise<Result>): Promise<Result> {
    const loading = this.#loadQueue.then(load);
    this.#loadQueue = loading.catch(() => undefined);
    return loading.catch(error => Promise.reject(asEngineError(withFileError(error))));
  }

  /** Does some work, and once more in a new session if the cluster has lost what it held for the old one. */
  async #withRetry<Result>(action: () => Promise<Result>): Promise<Result> {
    const session = this.#session;
    try {
      return await action();
    } catch (error) {
      if (this.#closing) throw error;
      if (session === this.#session) {
        if (!(error instanceof SparkError && error.isSessionLost)) throw error;
        this.#session = new Session(this.#remote);
        await session.close();
      }
      return action();
    }
  }

  /** A new session first reads the files that the last one had. */
  #runQuery<Result>(query: Sql, signal: AbortSignal | undefined, run: QueryRunner<Promise<Result>>): Promise<Result> {
    return this.#withRetry(async () => {
      if (this.#active && this.#active.session !== this.#session) {
        await this.#enqueueLoad(() => this.#ensureSnapshot(this.#active!.selection, {signal}));
      }
      const {session = this.#session, materialized} = this.#active ?? {};
      return run(session, materialized ? await materialized.applyTo(query, signal) : query);
    });
  }

  /** Only the first batch can be asked for again, since those that follow would repeat rows. */
  async *#streamQuery<Batch>(query: Sql, signal: AbortSignal | undefined, open: QueryRunner<AsyncGenerator<Batch>>) {
    const {batches, first} = await this.#runQuery(query, signal, async (session, prepared) => {
      const opened = open(session, prepared);
      return {batches: opened, first: await opened.next()};
    });
    try {
      if (!first.done) yield first.value;
      yield* batches;
    } finally {
      await batches.return(undefined);
    }
  }

  async #load(request: LoadRequest): Promise<Dataset> {
    const {files: listed, lookupFiles} = await this.#list(request.signal);
    const isRead = (file: ClusterFile) => this.#active?.uris.has(file.uri) ?? false;
    let dataset;
    for (const days of daysToTry(listed, request.days)) {
      const files = listed.filter(file => mayHoldDays(file, days) || isRead(file));
      ({dataset} = await this.#ensureSnapshot({files, lookupFiles}, request));
      const ofDay = new Set(files.filter(file => file.days && file.days.last === days.to).map(({path}) => path));
      if (dataset.files.some(({path, rows}) => ofDay.has(path) && rows > 0)) break;
    }
    return {...dataset!, unreadDays: daysOf(listed.filter(file => !isRead(file)))};
  }

  async #list(signal: AbortSignal | undefined): Promise<Selection> {
    const {paths, join} = this.#request.source;
    const context = new LoadContext(this.#session, signal);
    try {
      const files = await listOnCluster(context, paths);
      return {files, lookupFiles: await listOnCluster(context, join === undefined ? [] : [join])};
    } finally {
      context.release();
    }
  }

  /** Any change has all the files read again. Until that has worked, queries see the snapshot before it. */
  async #ensureSnapshot(selection: Selection, {signal, onProgress}: LoadRequest): Promise<Snapshot> {
    const session = this.#session;
    if (this.#active?.session === session && this.#active.dataset.version === versionOf(selection)) return this.#active;
    onProgress?.({file: this.#request.source.paths.join(' '), bytes: 0, totalBytes: undefined, rows: 0});
    const context = new LoadContext(session, signal);
    try {
      const snapshot = await takeSnapshot(context, selection, this.#request);
      await publish(session, snapshot);
      this.#active?.context.release();
      this.#active?.materialized.release();
      const materialized = new MaterializedTables(session);
      this.#active = {
        ...snapshot,
        session,
        context,
        materialized,
        selection,
        uris: new Set(selection.files.map(({uri}) => uri)),
      };
      return snapshot;
    } catch (error) {
      context.release();
      throw error;
    }
  }
}
