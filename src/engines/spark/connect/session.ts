import {randomUUID} from 'node:crypto';
import {DataError} from '../../../query/errors.ts';
import {name, render, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import type {Row, Value} from '../../../query/value.ts';
import {decodeBatch} from './arrow.ts';
import type {RowBatch} from './arrow.ts';
import {openChannel} from './channel.ts';
import type {Channel, ChannelOptions} from './channel.ts';
import {sparkDialect} from '../dialect.ts';
import {byOperationId} from './protocol.ts';
import type {Caller, Command, Files, CachedRelation, Literal, Plan, Relation, Reply} from './protocol.ts';
import type {Remote} from './remote.ts';

/** What our SQL relies on, whatever the cluster's defaults are. They hold for our session alone. */
const settings = {
  // Dividing by zero gives NULL, as in SQLite, instead of failing the job.
  'spark.sql.ansi.enabled': 'false',
  'spark.sql.session.timeZone': 'UTC',
  'spark.sql.caseSensitive': 'false',
  // A field may be called ${env:HOME}.
  'spark.sql.variable.substitute': 'false',
  // Code pages are known, and bytes that do not decode become U+FFFD.
  'spark.sql.legacy.javaCharsets': 'true',
  'spark.sql.legacy.codingErrorAction': 'true',
  // Each step of reading a line, and each function inside another, takes the analyzer some rounds.
  'spark.sql.analyzer.maxIterations': '1000',
  'spark.sql.mapKeyDedupPolicy': 'LAST_WIN',
  'spark.sql.parquet.binaryAsString': 'true',
  'spark.sql.runSQLOnFiles': 'false',
  'spark.sql.files.ignoreCorruptFiles': 'false',
  'spark.sql.files.ignoreMissingFiles': 'false',
};

/** How long a server gets to take note of an interrupt or a goodbye. */
const cleanupTimeoutMs = 2000;
const minMajorVersion = 4;
const maxDecimalDigits = 38;

function literalOf(value: Exclude<Value, null>): Literal {
  if (typeof value === 'string') return {string: value};
  if (typeof value === 'boolean') return {boolean: value};
  if (typeof value === 'number' && !Number.isSafeInteger(value)) return {double: value};
  const integer = BigInt(value);
  const digits = String(integer);
  if (BigInt.asIntN(32, integer) === integer) return {integer: Number(integer)};
  if (BigInt.asIntN(64, integer) === integer) return {long: digits};
  if (digits.length > maxDecimalDigits) return {string: digits};
  return {decimal: {digits, precision: maxDecimalDigits, scale: 0}};
}

function relationOf(query: Sql): Relation {
  const {text, values} = render(query, sparkDialect);
  const bound = values.map((value, at) => [`p${at + 1}`, {literal: literalOf(value)}]);
  return {sql: {text, values: Object.fromEntries(bound)}};
}

/** A table that the cluster holds for us until it is released or the session ends. */
export type TempTable = {from: Sql; release(): Promise<void>};

/** One session on a Spark Connect server. Its views and kept rows are seen by nobody else. */
export class Session {
  readonly #channel: Channel;
  readonly #caller: Caller;
  #interrupts: Promise<unknown> = Promise.resolve();
  #isConfigured = false;
  /** Told back to the server, which would otherwise answer from a new session without our settings and views. */
  #serverSessionId: string | undefined;
  #viewCount = 0;

  constructor(remote: Remote, options?: ChannelOptions) {
    this.#channel = openChannel(remote, options);
    this.#caller = {session: randomUUID(), user: {id: remote.user ?? 'logdrill'}};
  }

  /** There is always a first batch, if only to name the columns. */
  async *batches(query: Sql, signal?: AbortSignal): AsyncGenerator<RowBatch> {
    for await (const {batch} of this.#execute({relation: relationOf(query)}, signal)) {
      if (batch) yield decodeBatch(batch.data);
    }
  }

  async rows(query: Sql, signal?: AbortSignal): Promise<Row[]> {
    const batches = [];
    for await (const {rows} of this.batches(query, signal)) batches.push(rows);
    return batches.flat();
  }

  /** Has the cluster list some files, which SQL can then read. What Spark calls their `_metadata` is `_source`. */
  read(files: Files, signal?: AbortSignal): Promise<TempTable> {
    const columns = ['*', '_metadata AS _source'].map(text => ({expression: {text}}));
    return this.#createTempTable({project: {input: {read: {files}}, columns}}, signal);
  }

  /** Runs a query once, and keeps its rows in the executors' memory and on their disks. */
  async checkpoint(query: Sql, signal?: AbortSignal): Promise<TempTable> {
    const storage = {disk: true, memory: true, copies: 1};
    const cached = await this.#command(
      {checkpoint: {relation: relationOf(query), local: true, eager: true, storage}},
      signal,
    );
    if (!cached) throw new Error('Spark kept no rows');
    const view = await this.#createTempTable({cached}, signal);
    const release = async () => {
      await view.release();
      await this.#command({release: {cached}});
    };
    return {from: view.from, release};
  }

  /** Gives a query a name, in place of any that had it. */
  async defineView(view: string, query: Sql): Promise<void> {
    await this.#command({createView: {relation: relationOf(query), name: view, replace: true}});
  }

  /** Says so if the server is too old, which its own errors do not. */
  async checkVersion(signal?: AbortSignal): Promise<void> {
    const rows = await this.rows(sql`SELECT version()`, signal).catch(() => []);
    const [version = ''] = String(rows[0]?.[0]).split(' ');
    if (Number.parseInt(version) < minMajorVersion) {
      throw new DataError(`The server runs Spark ${version}, and --engine spark needs ${minMajorVersion}.0 or later.`);
    }
  }

  async close(): Promise<void> {
    await this.#interrupts;
    // A server that has gone has released the session already, and one that is slow will when it expires.
    if (this.#isConfigured) {
      await this.#channel.send('ReleaseSession', this.#caller, AbortSignal.timeout(cleanupTimeoutMs)).catch(() => {});
    }
    this.#channel.close();
  }

  async #createTempTable(relation: Relation, signal: AbortSignal | undefined): Promise<TempTable> {
    const view = `_held_${++this.#viewCount}`;
    await this.#command({createView: {relation, name: view, replace: true}}, signal);
    return {from: name(view), release: async () => void (await this.rows(sql`DROP VIEW ${name(view)}`))};
  }

  async #command(command: Command, signal?: AbortSignal): Promise<CachedRelation | undefined> {
    let cached;
    for await (const {handle} of this.#execute({command}, signal)) cached ??= handle?.cached;
    return cached;
  }

  async #configure(signal: AbortSignal | undefined): Promise<void> {
    const set = {settings: Object.entries(settings).map(([key, value]) => ({key, value}))};
    await this.#channel.send('Config', {...this.#caller, change: {set}}, signal);
    this.#isConfigured = true;
  }

  /** A job would run on after its caller has hung up, so one that is left unfinished is interrupted. */
  async *#execute(plan: Plan, signal: AbortSignal | undefined): AsyncGenerator<Reply> {
    if (!this.#isConfigured) await this.#configure(signal);
    const operation = randomUUID();
    let isFinished = false;
    try {
      const request = {...this.#caller, plan, operation, client: 'logdrill', serverSessionId: this.#serverSessionId};
      for await (const reply of this.#channel.execute(request, signal)) {
        this.#serverSessionId ??= reply.serverSessionId;
        yield reply;
      }
      isFinished = true;
    } catch (error) {
      isFinished = !signal?.aborted;
      throw error;
    } finally {
      if (!isFinished) this.#interrupt(operation);
    }
  }

  /** Only `close` waits for the answer, so that a stopped query ends at once. */
  #interrupt(operation: string): void {
    const request = {...this.#caller, by: byOperationId, operation} as const;
    const sent = this.#channel.send('Interrupt', request, AbortSignal.timeout(cleanupTimeoutMs)).catch(() => {});
    this.#interrupts = Promise.all([this.#interrupts, sent]);
  }
}
