// Parses files on a thread of its own, while the thread that started it inserts the rows.
import {parentPort, workerData} from 'node:worker_threads';
import {messageOf, UsageError} from '../../query/errors.ts';
import {asEngineError} from '../flag-errors.ts';
import {readFiles} from './read-file.ts';
import type {WorkerData, WorkerMessage} from './read-tasks.ts';

const {jobs, credit}: WorkerData = workerData;

function send(message: WorkerMessage, transfer: ArrayBuffer[] = []): void {
  Atomics.wait(credit, 0, 0);
  Atomics.sub(credit, 0, 1);
  parentPort?.postMessage(message, transfer);
}

try {
  for await (const batch of readFiles(jobs)) {
    send({batch}, batch.rows ? [batch.rows.cells.tags.buffer, batch.rows.cells.numbers.buffer] : []);
  }
  send({done: true});
} catch (error) {
  const failure = asEngineError(error);
  if (!(failure instanceof UsageError)) throw error;
  send({usage: messageOf(failure)});
}
