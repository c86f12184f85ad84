import {on} from 'node:events';
import {existsSync} from 'node:fs';
import {Worker} from 'node:worker_threads';
import {UsageError} from '../../query/errors.ts';
import type {ReadJob, RowBatch} from './read-file.ts';

/** `credit` holds how many more messages the worker may send, so that it never runs far ahead. */
export type WorkerData = {jobs: readonly ReadJob[]; credit: Int32Array};
export type WorkerMessage = {piece: RowBatch} | {usage: string} | {done: true};

/** It exists in the built program only. Run from its sources, logdrill reads on one thread. */
const workerEntry = new URL('read-worker.js', import.meta.url);

/** With less to read, starting a thread takes longer than it saves. */
const minWorkerBytes = 6 * 2 ** 20;
/** Enough to keep the worker busy while a commit waits for the disk. */
const piecesAhead = 48;

async function* readOnWorker(jobs: readonly ReadJob[]): AsyncGenerator<RowBatch> {
  const credit = new Int32Array(new SharedArrayBuffer(4)).fill(piecesAhead);
  const worker = new Worker(workerEntry, {workerData: {jobs, credit} satisfies WorkerData});
  try {
    const messages: AsyncIterable<WorkerMessage[]> = on(worker, 'message');
    for await (const [message] of messages) {
      if (!message || 'done' in message) return;
      if ('usage' in message) throw new UsageError(message.usage);
      yield message.piece;
      Atomics.add(credit, 0, 1);
      Atomics.notify(credit, 0);
    }
  } finally {
    await worker.terminate();
  }
}

/** The pieces of each job in turn, parsed on another thread if there are enough bytes for that to pay. */
export async function* readAside(jobs: readonly ReadJob[], bytes: number): AsyncGenerator<RowBatch> {
  if (bytes >= minWorkerBytes && existsSync(workerEntry)) yield* readOnWorker(jobs);
  else yield* (await import('./read-file.ts')).readFiles(jobs);
}
