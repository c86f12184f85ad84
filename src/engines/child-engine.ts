import {setTimeout} from 'node:timers/promises';
import type {Dataset} from '../query/dataset.ts';
import type {Engine, KeptKey, LoadRequest, NamedQuery, QueryOptions, UserRows} from '../query/engine.ts';
import type {Sql} from '../query/sql.ts';
import type {Row} from '../query/value.ts';
import type {EngineRequest} from '../ingest/request.ts';
import {Channel, Interrupted} from './channel.ts';
import type {Call} from './messages.ts';

/** A call that nobody waits for any more may still end by itself, which is cheaper than a new process. */
const graceMs = 150;
const closingMs = 2000;

/** Gives up on a call as soon as the signal fires, and kills the child unless the call ends soon after. */
function stoppable<Result>(channel: Channel, call: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (!signal) return call;
  return new Promise((resolve, reject) => {
    let killing: NodeJS.Timeout | undefined;
    const stop = () => {
      killing = globalThis.setTimeout(() => channel.kill(), graceMs);
      reject(signal.reason);
    };
    if (signal.aborted) stop();
    else signal.addEventListener('abort', stop);
    void call.then(resolve, reject).finally(() => {
      clearTimeout(killing);
      signal.removeEventListener('abort', stop);
    });
  });
}

/** An engine in a child process. A call that does not stop when told kills the child, and other calls go on in a new one. */
export class ChildEngine implements Engine {
  readonly #request: EngineRequest;
  #channel: Channel;
  /** The channels whose engine has a dataset to query. */
  readonly #ready = new WeakSet<Channel>();
  #loaded: Pick<LoadRequest, 'days' | 'subset' | 'following'> = {};
  #isClosed = false;

  constructor(request: EngineRequest) {
    this.#request = request;
    this.#channel = this.#spawn();
  }

  load({signal, onProgress, ...request}: LoadRequest = {}): Promise<Dataset> {
    return this.#persisting(signal, async channel => {
      const dataset = await channel.call<Dataset>({method: 'load', request}, {signal, onProgress});
      this.#loaded = {days: request.days, subset: request.subset, following: request.following};
      this.#ready.add(channel);
      return dataset;
    });
  }

  async query(query: Sql, {signal, pagedBy}: QueryOptions = {}): Promise<Row[]> {
    return (await this.#ask<Row[]>({method: 'query', query, pagedBy}, signal)).answer;
  }

  async keep(key: KeptKey, rows: Row[]): Promise<void> {
    await this.#ask({method: 'keep', key, rows}, undefined);
  }

  async recall(key: KeptKey): Promise<Row[] | undefined> {
    return (await this.#ask<Row[] | undefined>({method: 'recall', key}, undefined)).answer ?? undefined;
  }

  stream(query: Sql, {signal, pagedBy}: QueryOptions = {}): AsyncIterable<Row[]> {
    return this.#batches({method: 'stream', query, pagedBy}, signal);
  }

  originals(query: Sql, {signal, pagedBy}: QueryOptions = {}): AsyncIterable<string[]> {
    return this.#batches({method: 'originals', query, pagedBy}, signal);
  }

  async userQuery(statement: string, tables: NamedQuery[], {signal}: QueryOptions = {}): Promise<UserRows> {
    const call: Call = {method: 'userQuery', statement, tables};
    const {channel, answer} = await this.#ask<{cursor: number; columns: string[]}>(call, signal);
    endCursor(channel, answer.cursor);
    return {columns: answer.columns, batches: this.#batches(call, signal)};
  }

  async show(query: Sql): Promise<string> {
    return (await this.#ask<string>({method: 'show', query}, undefined)).answer;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const channel = this.#channel;
    const waitMs = channel.isIdle ? closingMs : graceMs;
    const closing = channel.call({method: 'close'}).catch(() => undefined);
    await Promise.race([closing, setTimeout(waitMs, undefined, {ref: false})]);
    channel.kill();
    await channel.exited;
  }

  #spawn(): Channel {
    const channel = new Channel();
    // If this fails, so does every later call, with the same error.
    channel.call({method: 'open', request: this.#request}).catch(() => undefined);
    return channel;
  }

  /** Does some work with the child, and again with a new one if that was killed to stop other work. */
  async #persisting<Result>(signal: AbortSignal | undefined, work: (channel: Channel) => Promise<Result>) {
    for (;;) {
      signal?.throwIfAborted();
      if (this.#isClosed) throw new DOMException('The engine was closed.', 'AbortError');
      if (!this.#channel.isAlive) this.#channel = this.#spawn();
      try {
        return await stoppable(this.#channel, work(this.#channel), signal);
      } catch (error) {
        if (!(error instanceof Interrupted)) throw error;
      }
    }
  }

  /** A new child first loads what the last one had. */
  async #callLoaded<Answer>(channel: Channel, call: Call, signal: AbortSignal | undefined): Promise<Answer> {
    if (!this.#ready.has(channel)) {
      await channel.call({method: 'load', request: this.#loaded}, {signal});
      this.#ready.add(channel);
    }
    return channel.call<Answer>(call, {signal});
  }

  #ask<Answer>(call: Call, signal: AbortSignal | undefined) {
    return this.#persisting(signal, async channel => ({
      channel,
      answer: await this.#callLoaded<Answer>(channel, call, signal),
    }));
  }

  /** Each batch is asked for only when the one before has been taken. */
  async *#batches<Batch>(call: Call, signal: AbortSignal | undefined): AsyncGenerator<Batch> {
    let end = () => {};
    try {
      const {channel, cursor, first} = await this.#persisting(signal, async current => {
        const opened = await this.#callLoaded<{cursor: number}>(current, call, signal);
        end = () => endCursor(current, opened.cursor);
        const batch = await current.call<IteratorResult<Batch>>({method: 'next', ...opened}, {signal});
        return {channel: current, cursor: opened.cursor, first: batch};
      });
      for (let next = first; !next.done;) {
        yield next.value;
        signal?.throwIfAborted();
        next = await stoppable(
          channel,
          channel.call<IteratorResult<Batch>>({method: 'next', cursor}, {signal}),
          signal,
        );
      }
    } finally {
      end();
    }
  }
}

/** A child that has died has no cursors left to end. */
function endCursor(channel: Channel, cursor: number): void {
  channel.call({method: 'end', cursor}).catch(() => undefined);
}
