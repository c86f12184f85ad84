import {appendFileSync, constants, openSync, writeFileSync} from 'node:fs';
import {Socket} from 'node:net';
import type {Readable} from 'node:stream';
import {setTimeout} from 'node:timers/promises';
import {reasonOf} from '../loaders/errors.ts';
import type {LoadRequest} from '../query/engine.ts';
import {DataError} from '../query/errors.ts';

/** A followed pipe is held up once this much of it waits for a load, so a slow reader slows the input. */
const maxWaitingBytes = 128 * 2 ** 20;
/** Enough of a pipe to tell its format and fields by. */
const firstLookBytes = 2 ** 20;
const pollMs = 50;

/** Not as a file, since a read of one that waits cannot be stopped, and would keep the process from ending. */
function openPipe(path: string): Readable {
  return new Socket({fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false});
}

/** Copies a pipe into a file, which can be read as often as need be. */
export class Spool {
  readonly #pipe: string;
  readonly #file: string;
  #input: Readable | undefined;
  #bytes = 0;
  #allowedBytes = Infinity;
  #fault: unknown;
  #isEnded = false;
  #wake = () => {};

  constructor(pipe: string, file: string) {
    this.#pipe = pipe;
    this.#file = file;
    writeFileSync(file, '', {mode: 0o600});
  }

  /** Waits for the pipe's end or, if it is followed, for its first burst. It then stands still until `resume`. */
  async fill({following, signal, onProgress}: LoadRequest): Promise<void> {
    const name = this.#pipe === '-' ? 'stdin' : this.#pipe;
    const input = (this.#input ??= this.#open());
    const hasHadFirstLook = this.#allowedBytes < Infinity;
    if (!following || !hasHadFirstLook) {
      this.#allowedBytes = Infinity;
      input.resume();
      for (let [before, polls] = [-1, 0]; !this.#isEnded; polls++) {
        const hasPaused = this.#bytes === before || this.#bytes >= firstLookBytes || polls >= 1000 / pollMs;
        if (following && this.#bytes > 0 && hasPaused) break;
        before = this.#bytes;
        await Promise.race([setTimeout(pollMs), new Promise<void>(resolve => (this.#wake = resolve))]);
        signal?.throwIfAborted();
        onProgress?.({file: name, bytes: this.#bytes, totalBytes: undefined, rows: 0});
      }
    }
    if (this.#fault) throw new DataError(`Could not keep what ${name} sent in ${this.#file}: ${reasonOf(this.#fault)}`);
    input.pause();
  }

  resume(): void {
    this.#allowedBytes = this.#bytes + maxWaitingBytes;
    this.#input?.resume();
  }

  close(): void {
    this.#end();
    this.#input?.destroy();
  }

  #end(fault?: unknown): void {
    this.#fault ??= fault;
    this.#isEnded = true;
    this.#input?.pause();
    this.#wake();
  }

  #open(): Readable {
    const isStdin = this.#pipe === '-' || this.#pipe === '/dev/stdin';
    const input: Readable = isStdin ? process.stdin : openPipe(this.#pipe);
    input.on('end', () => this.#end());
    input.on('error', error => this.#end(error));
    input.on('data', (chunk: Buffer) => {
      try {
        // By name, since a load may have put a trimmed file in the spool's place.
        if (!this.#isEnded) appendFileSync(this.#file, chunk);
        this.#bytes += chunk.length;
        if (this.#bytes >= this.#allowedBytes) input.pause();
      } catch (error) {
        this.#end(error);
      }
    });
    return input;
  }
}
