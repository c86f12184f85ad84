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
import {KeptTables} from './kept-tables.ts';
import {listOnCluster} from './load/listing.ts';
import type {ClusterFile} from './load/listing.ts';
import {publish, takeSnapshot, versionOf} from './load/snapshot.ts';
import type {Selection, Snapshot} from './load/snapshot.ts';
import {Work, withFileFault} from './load/work.ts';
import {originalsOf} from './originals.ts';
import {runUserQuery} from './user-query.ts';

type Current = Snapshot & {session: Session; work: Work; kept: KeptTables; selection: Selection; uris: Set<string>};

/** Puts a query to a session that has all the tables it names. */
type Ask<Answer> = (session: Session, query: Sql) => Answer;

function literal(value: Value): string {
  if (typeof value === 'string') return `'${value.replaceAll(/['\\]/g, '\\$&')}'`;
  return Number(value) < 0 ? `(${value})` : String(value);
}

/** The engine whose files are read, kept and queried by a Spark cluster. */
export class SparkEngine implements Engine {
  readonly #request: EngineRequest;
  readonly #remote: Remote;
  #session: Session;
  #current: Current | undefined;
  #turn: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;

  constructor(request: EngineRequest, remote: Remote) {
    this.#request = request;
    this.#remote = remote;
    this.#session = new Session(remote);
  }

  async load(request: LoadRequest = {}): Promise<Dataset> {
    try {
      return await this.#persisting(() => this.#inTurn(() => this.#load(request)));
    } catch (error) {
      if (error instanceof SparkError) await this.#session.checkVersion(request.signal);
      throw error;
    }
  }

  query(query: Sql, {signal}: QueryOptions = {}): Promise<Row[]> {
    return this.#asking(query, signal, (session, ready) => session.rows(ready, signal));
  }

  async *stream(query: Sql, {signal}: QueryOptions = {}): AsyncIterable<Row[]> {
    for await (const {rows} of this.#batches(query, signal)) if (rows.length > 0) yield rows;
  }

  userQuery(statement: string, tables: NamedQuery[], {signal}: QueryOptions = {}): Promise<UserRows> {
    return runUserQuery(query => this.#batches(query, signal), statement, tables);
  }

  async *originals(orders: Sql, {signal}: QueryOptions = {}): AsyncIterable<string[]> {
    if (!this.#current) return;
    yield* this.#streaming(orders, signal, (session, ready) => originalsOf(session, this.#current!, ready, signal));
  }

  async show(query: Sql): Promise<string> {
    return render(query, {...sparkDialect, placeholder: (_, value) => literal(value)}).text;
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#session.close());
  }

  #batches(query: Sql, signal: AbortSignal | undefined): AsyncIterable<RowBatch> {
    return this.#streaming(query, signal, (session, ready) => session.batches(ready, signal));
  }

  #inTurn<Result>(load: () => Promise<Result>): Promise<Result> {
    const loading = this.#turn.then(load);
    this.#turn = loading.catch(() => undefined);
    return loading.catch(error => Promise.reject(asEngineError(withFileFault(error))));
  }

  /** Does some work, and once more in a new session if the cluster has lost what it held for the old one. */
  async #persisting<Result>(work: () => Promise<Result>): Promise<Result> {
    const session = this.#session;
    try {
      return await work();
    } catch (error) {
      if (this.#closing) throw error;
      if (session === this.#session) {
        if (!(error instanceof SparkError && error.isLoss)) throw error;
        this.#session = new Session(this.#remote);
        await session.close();
      }
      return work();
    }
  }

  /** A new session first reads the files that the last one had. */
  #asking<Result>(query: Sql, signal: AbortSignal | undefined, ask: Ask<Promise<Result>>): Promise<Result> {
    return this.#persisting(async () => {
      if (this.#current && this.#current.session !== this.#session) {
        await this.#inTurn(() => this.#snapshotOf(this.#current!.selection, {signal}));
      }
      const {session = this.#session, kept} = this.#current ?? {};
      return ask(session, kept ? await kept.applyTo(query, signal) : query);
    });
  }

  /** Only the first batch can be asked for again, since those that follow would repeat rows. */
  async *#streaming<Batch>(query: Sql, signal: AbortSignal | undefined, open: Ask<AsyncGenerator<Batch>>) {
    const {batches, first} = await this.#asking(query, signal, async (session, ready) => {
      const opened = open(session, ready);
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
    const isRead = (file: ClusterFile) => this.#current?.uris.has(file.uri) ?? false;
    let dataset;
    for (const days of daysToTry(listed, request.days)) {
      const files = listed.filter(file => mayHoldDays(file, days) || isRead(file));
      ({dataset} = await this.#snapshotOf({files, lookupFiles}, request));
      const ofDay = new Set(files.filter(file => file.days && file.days.last === days.to).map(({path}) => path));
      if (dataset.files.some(({path, rows}) => ofDay.has(path) && rows > 0)) break;
    }
    return {...dataset!, unreadDays: daysOf(listed.filter(file => !isRead(file)))};
  }

  async #list(signal: AbortSignal | undefined): Promise<Selection> {
    const {paths, join} = this.#request.source;
    const work = new Work(this.#session, signal);
    try {
      const files = await listOnCluster(work, paths);
      return {files, lookupFiles: await listOnCluster(work, join === undefined ? [] : [join])};
    } finally {
      work.release();
    }
  }

  /** Any change has all the files read again. Until that has worked, queries see the snapshot before it. */
  async #snapshotOf(selection: Selection, {signal, onProgress}: LoadRequest): Promise<Snapshot> {
    const session = this.#session;
    if (this.#current?.session === session && this.#current.dataset.version === versionOf(selection))
      return this.#current;
    onProgress?.({file: this.#request.source.paths.join(' '), bytes: 0, totalBytes: undefined, rows: 0});
    const work = new Work(session, signal);
    try {
      const snapshot = await takeSnapshot(work, selection, this.#request);
      await publish(session, snapshot);
      this.#current?.work.release();
      this.#current?.kept.release();
      const kept = new KeptTables(session);
      this.#current = {...snapshot, session, work, kept, selection, uris: new Set(selection.files.map(({uri}) => uri))};
      return snapshot;
    } catch (error) {
      work.release();
      throw error;
    }
  }
}
