import {statSync} from 'node:fs';
import type {ReadJob, RowBatch} from '../../ingest/read/read-file.ts';
import {readAside} from '../../ingest/read/read-tasks.ts';
import type {EntryWriter} from './writer.ts';
import {convert} from './native/convert.ts';
import {parquetTable} from './native/parquet.ts';
import {nativeStartOf, readLines} from './native/read-lines.ts';
import type {NativeStart} from './native/read-lines.ts';

export type FileTask = {
  job: ReadJob;
  format: string;
  /** About how much there is to read, once it is decompressed. */
  bytes: number;
  onProgress(bytesRead: number): void;
};

/** With less to read, the loaders are done before DuckDB has started. */
const minNativeBytes = 128 * 2 ** 10;
/** How far the loaders go on after a refusal. It doubles for as long as DuckDB gets nowhere. */
const firstPauseBytes = 256 * 2 ** 10;

/** Only for showing progress, since DuckDB's offsets are those of the decompressed text. */
const usualExpansion = 10;

/** DuckDB reads a Parquet file whole, so the loaders' first rows only serve to name its fields. */
async function tookParquet(out: EntryWriter, job: ReadJob, {reading}: RowBatch): Promise<boolean> {
  if (reading.plan?.compression) return false;
  const {context} = out;
  const columns = out.columnsFor(reading.tally.fields.map(([name]) => name));
  const converted = await convert({context, job, reading, columns}, () =>
    parquetTable(job.file.local, context.connection),
  );
  if (converted)
    await out.addPart({...converted.part, start: {offset: 0, line: 1}}, {...reading, tally: converted.tally});
  return converted !== undefined;
}

/** Lets the loaders read until the file ends, or DuckDB can take over beyond an offset. */
async function withLoaders(
  out: EntryWriter,
  task: FileTask,
  until: number,
): Promise<NativeStart | NonNullable<RowBatch['end']>> {
  const job = {...task.job, earlier: out.reading};
  const mayHandOver = ['csv', 'json', 'parquet'].includes(task.format);
  const ahead = mayHandOver ? until - (out.reading?.resume?.position.offset ?? 0) : task.bytes;
  const size = statSync(job.file.local, {throwIfNoEntry: false})?.size ?? 0;

  for await (const piece of readAside([job], Math.min(ahead, task.bytes))) {
    const {reading, rows, bytesRead, end} = piece;
    const startsParquet = reading.plan?.format === 'parquet' && rows?.count === reading.tally.rows && rows.count > 0;
    if (size >= minNativeBytes && startsParquet && (await tookParquet(out, job, piece))) return 'read';
    await out.addPiece(piece);
    if (bytesRead !== undefined) task.onProgress(bytesRead);
    if (end) return end;
    const offset = reading.resume?.position.offset ?? 0;
    const isWorthIt = offset > until && (reading.plan?.compression || size - offset >= minNativeBytes);
    const nativeStart = rows && isWorthIt ? nativeStartOf(out, job, reading) : undefined;
    if (nativeStart) return nativeStart;
  }
  return 'refused';
}

/**
 * Reads what is new in a file. The loaders start, and settle how it is to be read. DuckDB then reads as far as it can
 * prove that it reads the same, and the loaders take it past whatever stopped it.
 */
export async function readFile(out: EntryWriter, task: FileTask): Promise<RowBatch['end']> {
  for (let [until, pause] = [0, firstPauseBytes]; ; pause *= 2) {
    const nativeStart = await withLoaders(out, task, until);
    if (typeof nativeStart === 'string') return nativeStart;
    const isCompressed = nativeStart.reading.plan?.compression !== undefined;
    const stop = await readLines(out, task.job, nativeStart, offset =>
      task.onProgress(isCompressed ? offset / usualExpansion : offset),
    );
    if (stop === undefined) return 'read';
    // A compressed file is decompressed from its start at every turn, so it must not take many.
    const gain = (out.reading?.resume?.position.offset ?? 0) - nativeStart.start.offset;
    if (!isCompressed && gain > 4 * pause) pause = firstPauseBytes;
    until = stop + pause;
  }
}
