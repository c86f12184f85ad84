import type {LoadRequest} from '../query/engine.ts';
import {makeRoom} from '../cache/eviction.ts';
import type {StoredFile} from '../ingest/catalog/catalog.ts';
import {compressedName} from '../ingest/plan/choose.ts';
import {readFlags} from '../ingest/request.ts';
import {indexBy} from './indexes.ts';
import type {Location} from '../ingest/location.ts';
import type {ReadJob} from '../ingest/read/read-file.ts';
import {readAside} from '../ingest/read/read-tasks.ts';
import type {WantedFile} from '../ingest/plan/diff.ts';
import {trimPipe} from './trim.ts';
import type {Writer} from './writer.ts';

export type Task = {wanted: WantedFile; entry: StoredFile; local: string; newBytes: number};

export type Ingest = typeof ingest;

/** A kill loses no more work than this, and the write-ahead log stays small. */
const cellsPerCommit = 2_000_000;

/** Compressed files and Parquet hold at least this many times their size. */
const minExpansion = 3;

export function jobOf({wanted, entry, local}: Task, {request}: Location): ReadJob {
  const flags = readFlags(request.source);
  // What is left of a trimmed spool can no longer settle the order of dates.
  if (entry.trimmed) flags.dateOrder ??= entry.reading?.timeRule?.plan.dateOrder;
  const {name, partition} = wanted.file;
  return {file: {local, name}, layout: wanted.readLayout, flags, partition, earlier: entry.reading};
}

export function expandedBytes({wanted, newBytes}: Task): number {
  const isPacked = wanted.format === 'parquet' || compressedName.test(wanted.file.path);
  return newBytes * (isPacked ? minExpansion : 1);
}

const sum = (numbers: readonly number[]) => numbers.reduce((total, number) => total + number, 0);

/** Reads the tasks' files into the database. Says whether any of them moved meanwhile. */
export async function ingest(
  writer: Writer,
  tasks: readonly Task[],
  {place, load}: {place: Location; load: LoadRequest},
) {
  const expected = sum(tasks.map(expandedBytes));
  makeRoom(place, expected);
  const totalBytes = sum(tasks.map(({newBytes}) => newBytes));
  const done = {files: 0, bytes: 0, rows: 0};
  let uncommitted = 0;
  let moved = false;

  const jobs = tasks.map(task => jobOf(task, place));
  for await (const piece of readAside(jobs, expected)) {
    load.signal?.throwIfAborted();
    const task = tasks[done.files];
    if (!task) break;
    const {entry, newBytes, wanted} = task;
    writer.apply(entry, piece);
    done.rows += piece.rows?.count ?? 0;
    if (piece.bytesRead !== undefined) {
      const bytes = done.bytes + Math.max(0, newBytes - Math.max(0, wanted.file.size - piece.bytesRead));
      load.onProgress?.({file: wanted.file.name, bytes, totalBytes, rows: done.rows});
    }
    if (piece.end) {
      if (piece.end === 'read') writer.change(entry, {stamp: wanted.file.stamp});
      const mayTrim = wanted.file.kind === 'pipe' && !place.isArchive;
      if (mayTrim && load.keepFrom !== undefined) trimPipe(writer, entry, load.keepFrom);
      moved ||= piece.end === 'moved';
      done.files++;
      done.bytes += newBytes;
    }
    uncommitted += (piece.rows?.cells.tags.length ?? 0) + 4 * (piece.rejects?.length ?? 0);
    if (uncommitted >= cellsPerCommit) {
      writer.checkpoint();
      uncommitted = 0;
    }
  }
  // An archive that is opened alone is only read, so it cannot wait for its index until one is needed.
  if (place.isArchive && done.rows > 0 && writer.catalog.columns.get('log')?.size) indexBy(writer.db, '_time');
  return {moved};
}
