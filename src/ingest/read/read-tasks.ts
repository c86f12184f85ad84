import {on} from 'node:events';
import {availableParallelism} from 'node:os';
import {Worker} from 'node:worker_threads';
import {UsageError} from '../../query/errors.ts';
import type {StoredFile} from '../catalog/catalog.ts';
import {inFile} from '../gaps/fill-gap.ts';
import {compressedName} from '../plan/choose.ts';
import type {WantedFile} from '../plan/diff.ts';
import type {ReadJob, RowBatch} from './read-state.ts';

/** One file to read. Only `job` crosses to the thread that parses. */
export type ReadTask = {wanted: WantedFile; stored: StoredFile; job: ReadJob; newBytes: number};

export type TaskBatch = {task: ReadTask; batch: RowBatch};

/** `credit` holds how many more messages the worker may send, so that it never runs far ahead. */
export type WorkerData = {jobs: readonly ReadJob[]; credit: Int32Array};
export type WorkerMessage = {batch: RowBatch} | {usage: string} | {done: true};

/** It exists in the built program only. Run from its sources, logdrill reads on one thread. */
const workerEntry = new URL('read-worker.js', import.meta.url);
const isBuilt = !import.meta.url.endsWith('.ts');

/** With less to read, starting a thread takes longer than it saves. */
const minWorkerBytes = 6 * 2 ** 20;
/** They keep the worker busy while a commit waits for the disk, and each takes memory on both threads. */
const maxBatchesAhead = 16;
/** Half of V8's usual size, for each thread. */
const maxYoungGenerationSizeMb = 24;
/** More would outrun the one thread that inserts, and each takes memory. */
const maxThreads = 3;
/** Compressed files and Parquet hold at least this many times their size. */
const minExpansion = 3;

/** About how much there is to read, once it is decompressed. */
export function expandedBytes(tasks: readonly ReadTask[]): number {
  const isPacked = ({format, file}: WantedFile) => format === 'parquet' || compressedName.test(file.path);
  return tasks.reduce((bytes, {wanted, newBytes}) => bytes + newBytes * (isPacked(wanted) ? minExpansion : 1), 0);
}

async function* readOnWorker(jobs: readonly ReadJob[]): AsyncGenerator<RowBatch> {
  const credit = new Int32Array(new SharedArrayBuffer(4)).fill(maxBatchesAhead);
  const workerData: WorkerData = {jobs, credit};
  const worker = new Worker(workerEntry, {workerData, resourceLimits: {maxYoungGenerationSizeMb}});
  try {
    const messages: AsyncIterable<WorkerMessage[]> = on(worker, 'message');
    for await (const [message] of messages) {
      if (!message || 'done' in message) return;
      if ('usage' in message) throw new UsageError(message.usage);
      yield message.batch;
      Atomics.add(credit, 0, 1);
      Atomics.notify(credit, 0);
    }
  } finally {
    await worker.terminate();
  }
}

/** The batches of each job in turn, parsed on another thread if there are enough bytes for that to pay. */
export async function* readJobs(jobs: readonly ReadJob[], bytes: number): AsyncGenerator<RowBatch> {
  if (bytes >= minWorkerBytes && isBuilt) yield* readOnWorker(jobs);
  else yield* (await import('./read-file.ts')).readFiles(jobs);
}

/** Parsing takes longer than inserting only where few fields are stored, or there are cores to spare. */
function threadCount(tasks: readonly ReadTask[]): number {
  const mainIsBusy = tasks.some(({job}) => job.part?.fields === undefined);
  const wanted = Math.min(availableParallelism() - Number(mainIsBusy), maxThreads);
  return Math.max(1, Math.min(wanted, tasks.length, Math.floor(expandedBytes(tasks) / minWorkerBytes)));
}

/** The batches of each task in turn. Threads take the tasks round-robin. */
export async function* readTasks(tasks: readonly ReadTask[]): AsyncGenerator<TaskBatch> {
  const count = threadCount(tasks);
  const threads = Array.from({length: count}, (_, thread) => {
    const own = tasks.filter((_, at) => at % count === thread);
    const batches = readJobs(
      own.map(({job}) => job),
      expandedBytes(own.filter(({job}) => job.gapBytes === undefined)),
    );
    // Asking for the first batch is what starts a thread. A failure is thrown when its turn comes.
    const first: Promise<IteratorResult<RowBatch>> | undefined = batches.next();
    first.catch(() => undefined);
    return {batches, waiting: [first]};
  });
  try {
    for (const [at, task] of tasks.entries()) {
      const {batches, waiting} = threads[at % count]!;
      for (let [isFirst, isLast] = [true, false]; !isLast; isFirst = false) {
        const {value: batch}: {value: RowBatch} = await (waiting.pop() ?? batches.next());
        isLast = batch.end !== undefined;
        yield {task, batch: task.job.part ? inFile(task.job, task.stored.reading!, batch, isFirst) : batch};
      }
    }
  } finally {
    await Promise.all(threads.map(({batches}) => batches.return(undefined)));
  }
}
