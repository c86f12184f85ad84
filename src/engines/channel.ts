import {fork} from 'node:child_process';
import type {ChildProcess} from 'node:child_process';
import {fileURLToPath} from 'node:url';
import type {LoadProgress, LoadRequest} from '../query/engine.ts';
import {DataError} from '../query/errors.ts';
import {deserializeError} from './messages.ts';
import type {Call, Message, Reply} from './messages.ts';

const entry = new URL(import.meta.url.endsWith('.ts') ? 'child.ts' : 'engine-child.js', import.meta.url);

/** The child was killed for the sake of another call, so this one may be made again. */
export class Interrupted extends DataError {
  override message = 'The query was stopped together with another. Ask again.';
}

type Waiter = {resolve(value: unknown): void; reject(error: unknown): void; onProgress?(progress: LoadProgress): void};

/** Calls to one child process, for as long as it lives. */
export class Channel {
  readonly #child: ChildProcess;
  readonly #waiters = new Map<number, Waiter>();
  readonly exited: Promise<void>;
  #lastId = 0;
  #death: Error | undefined;

  constructor() {
    const parent = String(process.pid);
    this.#child = fork(fileURLToPath(entry), [parent], {
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    this.#child.on('message', (reply: Reply) => this.#receive(reply));
    this.exited = new Promise(resolve => {
      const end = (why: unknown) => {
        this.#die(new DataError(`The process that runs the queries ended unexpectedly (${why}).`));
        resolve();
      };
      this.#child.on('error', error => end(error.message));
      this.#child.on('exit', (code, signal) => end(signal ?? `status ${code}`));
    });
  }

  get isAlive(): boolean {
    return this.#death === undefined;
  }

  get isIdle(): boolean {
    return this.#waiters.size === 0;
  }

  /** The signal reaches the engine's call only if the child is free to hear of it. */
  call<Result>(call: Call, {signal, onProgress}: Pick<LoadRequest, 'signal' | 'onProgress'> = {}): Promise<Result> {
    const id = ++this.#lastId;
    const abort = () => this.#send({abort: id});
    signal?.addEventListener('abort', abort);
    const answer = new Promise<unknown>((resolve, reject) => {
      if (this.#death) throw this.#death;
      signal?.throwIfAborted();
      this.#waiters.set(id, {resolve, reject, onProgress});
      this.#keepParentAlive(true);
      this.#send({id, call});
    });
    return answer.finally(() => signal?.removeEventListener('abort', abort)) as Promise<Result>;
  }

  kill(): void {
    this.#die(new Interrupted());
    this.#keepParentAlive(true);
    this.#child.kill('SIGKILL');
  }

  #send(message: Message): void {
    // A failure to send means that the child has died, which its `exit` tells better.
    this.#child.send(message, () => {});
  }

  #receive(reply: Reply): void {
    const waiter = this.#waiters.get(reply.id);
    if (!waiter) return;
    if ('progress' in reply) return waiter.onProgress?.(reply.progress);
    this.#waiters.delete(reply.id);
    this.#keepParentAlive(!this.isIdle);
    if ('error' in reply) waiter.reject(deserializeError(reply.error));
    else waiter.resolve(reply.value);
  }

  #keepParentAlive(isNeeded: boolean): void {
    for (const handle of [this.#child, this.#child.channel]) handle?.[isNeeded ? 'ref' : 'unref']();
  }

  #die(death: Error): void {
    this.#death ??= death;
    for (const {reject} of this.#waiters.values()) reject(this.#death);
    this.#waiters.clear();
  }
}
