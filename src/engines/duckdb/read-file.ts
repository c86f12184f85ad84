// Reads what is new in a file, with DuckDB's own parsers where they can be trusted. The loaders start, and settle how the
// file is to be read. DuckDB then reads as far as it can prove that it gives the same rows, and the loaders take it past
// whatever stopped it.

import {statSync} from 'node:fs';
import type {ReadJob, ReadState, RowBatch} from '../../ingest/read/read-state.ts';
import {expandedBytes, readJobs} from '../../ingest/read/read-tasks.ts';
import type {ReadTask} from '../../ingest/read/read-tasks.ts';
import {convert} from './native/convert.ts';
import {parquetTable} from './native/parquet.ts';
import {nativeStartOf, readLines} from './native/read-lines.ts';
import type {NativeStart, PartTarget} from './native/read-lines.ts';
import type {PartBatch} from './parts.ts';

/** With less to read, the loaders are done before DuckDB has started. */
const minNativeBytes = 128 * 2 ** 10;
/** How far the loaders go on after a refusal. It doubles for as long as DuckDB makes no progress. */
const firstPauseBytes = 256 * 2 ** 10;

/** DuckDB reads a Parquet file whole, so the loaders' first rows only serve to name its fields. */
async function readParquet({context, columnsFor}: PartTarget, job: ReadJob, {reading}: RowBatch) {
  if (reading.plan?.compression) return undefined;
  const columns = columnsFor(reading.tally.fields.map(([name]) => name));
  const converted = await convert({context, job, reading, columns}, () =>
    parquetTable(job.file.local, context.connection),
  );
  if (!converted) return undefined;
  const part = {...converted.part, start: {offset: 0, line: 1}};
  return {part, reading: {...reading, tally: converted.tally}, end: 'read'} satisfies PartBatch;
}

/** Lets the loaders read until the file ends, or DuckDB can take over beyond the offset `until`. */
async function* withLoaders(
  task: ReadTask,
  target: PartTarget,
  {earlier, until}: {earlier: ReadState | undefined; until: number},
): AsyncGenerator<PartBatch, NativeStart | undefined> {
  const job = {...task.job, earlier};
  const bytes = expandedBytes([task]);
  const mayBeNative = ['csv', 'json', 'parquet'].includes(task.wanted.format);
  const ahead = mayBeNative ? until - (earlier?.resume?.position.offset ?? 0) : bytes;
  const size = statSync(job.file.local, {throwIfNoEntry: false})?.size ?? 0;

  for await (const batch of readJobs([job], Math.min(ahead, bytes))) {
    const {reading, rows} = batch;
    const startsParquet = reading.plan?.format === 'parquet' && rows?.count === reading.tally.rows && rows.count > 0;
    const whole = size >= minNativeBytes && startsParquet ? await readParquet(target, job, batch) : undefined;
    yield whole ?? batch;
    if (whole ?? batch.end) break;
    const offset = reading.resume?.position.offset ?? 0;
    const isWorthIt = offset > until && (reading.plan?.compression || size - offset >= minNativeBytes);
    const start = rows && isWorthIt ? nativeStartOf(target, job, reading) : undefined;
    if (start) return start;
  }
  return undefined;
}

export async function* readFile(task: ReadTask, target: PartTarget): AsyncGenerator<PartBatch> {
  let earlier = task.job.earlier;
  for (let [until, pause] = [0, firstPauseBytes]; ; pause *= 2) {
    const nativeStart = yield* withLoaders(task, target, {earlier, until});
    if (!nativeStart) return;
    const {subset, earlier: before} = task.job;
    if (subset?.maxBytes === 0 && !before)
      return yield {reading: {...nativeStart.reading, isPaused: true}, end: 'paused'};
    // A file that had to be read again is being explored, and then keeps all its fields.
    const storedFields = before?.isPaused ? subset?.fields : undefined;
    const from = {...nativeStart.reading, storedFields: storedFields ?? nativeStart.reading.storedFields};
    const {reading, stop} = yield* readLines(target, task.job, {...nativeStart, reading: from});
    if (stop === undefined) return yield {reading, end: 'read'};
    // A compressed file is decompressed from its start at every turn, so it must not take many.
    const gain = (reading.resume?.position.offset ?? 0) - nativeStart.start.offset;
    if (reading.plan?.compression === undefined && gain > 4 * pause) pause = firstPauseBytes;
    [earlier, until] = [reading, stop + pause];
  }
}
