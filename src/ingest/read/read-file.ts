import {randomUUID} from 'node:crypto';
import {codeOf, ReadError} from '../../loaders/errors.ts';
import type {Input, ReadPlan} from '../../loaders/input.ts';
import type {Batch, Cell, Position} from '../../loaders/records.ts';
import {isTransientError, openWithLayout, reasonWithoutName} from '../identify/identify-file.ts';
import type {LocalFile, ReadLayout} from '../identify/identify-file.ts';
import {timeReader, timeFieldOf, timeRuleOf} from './record-time.ts';
import type {TimeReader, TimeRule} from './record-time.ts';
import type {ReadFlags} from '../request.ts';
import {emptyFingerprint, Fingerprinter} from './fingerprint.ts';
import type {Fingerprint} from './fingerprint.ts';
import {splitBatch, toRows} from './rows.ts';
import type {PackedRows} from './rows.ts';
import type {BadLine, RowTime} from './bad-lines.ts';
import {badLineCount, emptyTally, sumTallies} from './tally.ts';
import type {Tally} from './tally.ts';

/** How far a file has been read, and what was found. It is committed together with the rows. */
export type ReadState = {
  /** The same for as long as reads only add to the rows, and new when the file is read from its start. */
  id?: string;
  plan?: ReadPlan;
  timeRule?: TimeRule;
  timeField?: string;
  notes: string[];
  tally: Tally;
  fingerprint: Fingerprint;
  /** Where a later read goes on, and the tally up to there if records after it could still grow. */
  resume?: {position: Position; tally?: Tally};
  /** The time of the last record that had one. */
  lastTime?: RowTime;
  damage?: string;
};

export type ReadJob = {
  file: LocalFile;
  layout: ReadLayout;
  flags: ReadFlags;
  partition: Record<string, Cell>;
  /** An earlier read of the bytes that the file starts with. */
  earlier?: ReadState;
};

/** One step in the read of a file. */
export type RowBatch = {
  reading: ReadState;
  /** How many of the file's last rows and bad lines must go before these are added. */
  undo?: {rows: number; badLines: number};
  rows?: PackedRows;
  badLines?: BadLine[];
  bytesRead?: number;
  /** On the last batch. A file that is `refused` is tried again by the next load, and one that has `moved` at once. */
  end?: 'read' | 'refused' | 'moved';
};

const unread: ReadState = {notes: [], tally: emptyTally, fingerprint: emptyFingerprint};

function rewind(from: Tally, to: Tally): RowBatch['undo'] {
  return {rows: from.rows - to.rows, badLines: badLineCount(from) - badLineCount(to)};
}

/** What must be the same for two reads of a file to give the same rows. */
function method({plan, timeRule}: ReadState, {sample}: Input, partition: ReadJob['partition']): string {
  const {source, clockField, plan: times} = timeRule ?? {};
  // A time without a year takes it from the file's date.
  const firstTime = timeRule && timeReader(timeRule, sample.fields, partition).timeOf(sample.records[0] ?? []);
  const timing = [source, clockField, times?.format, times?.dateOrder, firstTime];
  return JSON.stringify([{...plan, compression: undefined}, timing]);
}

/** The state to read on from: the earlier read's if the file is still understood as it was then, else a fresh one. */
async function startingPoint(input: Input, {layout, flags, partition, earlier = unread}: ReadJob): Promise<ReadState> {
  const timeRule = await timeRuleOf(input, {time: layout.time, flags, partition});
  const notes = [...input.notes, ...(timeRule?.plan.note ? [timeRule.plan.note] : [])];
  const fresh = {...unread, id: randomUUID(), plan: input.plan, timeRule, notes};
  if (!earlier.resume || !input.resumable) return fresh;
  if (method(earlier, input, partition) !== method(fresh, input, partition)) return fresh;
  const {position, tally = earlier.tally} = earlier.resume;
  const {timeField, fingerprint, lastTime} = earlier;
  return {...fresh, id: earlier.id ?? fresh.id, tally, timeField, fingerprint, lastTime, resume: {position}};
}

function couldGrow({offsets, rejects, settled, isProvisional = false}: Batch): boolean {
  return isProvisional || Math.max(offsets.at(-1) ?? -1, rejects.at(-1)?.offset ?? -1) >= settled.offset;
}

/** How many bytes must be checksummed for a batch's records. Where they have no text of their own, only the whole file does. */
function extent({offsets, lengths, settled}: Batch, {resumable}: Input): number {
  if (lengths.at(-1) === 0) return Infinity;
  // The bracket that closes a JSON array is left out, since it moves when records are added.
  return Math.max(resumable ? settled.offset : 0, (offsets.at(-1) ?? 0) + (lengths.at(-1) ?? 0));
}

async function* readBatches(input: Input, from: ReadState, fingerprinter: Fingerprinter, {partition}: ReadJob) {
  let reading = from;
  let times: TimeReader | undefined;
  let fieldCount = -1;
  for await (const batch of input.batches(from.resume?.position)) {
    const {timeRule} = reading;
    if (timeRule && batch.fields.length !== fieldCount) {
      fieldCount = batch.fields.length;
      times = timeReader(timeRule, batch.fields, partition);
      reading = {...reading, timeField: timeFieldOf(timeRule, batch.fields) ?? reading.timeField};
    }
    const parts = splitBatch(batch);
    // Until the last part of a batch is in, a later read has to start where the batch does.
    const earlier = reading.resume && {...reading.resume, tally: reading.resume.tally ?? reading.tally};
    const settledTally = couldGrow(batch) ? (earlier?.tally ?? reading.tally) : undefined;
    const resume = input.resumable ? {position: batch.settled, tally: settledTally} : undefined;
    const fingerprint = await fingerprinter.extendTo(extent(batch, input));
    for (const part of parts) {
      const {rows, badLines, tally, lastTime} = toRows(part, {
        timeReader: times,
        partition,
        lastTime: reading.lastTime,
      });
      const sum = sumTallies([reading.tally, tally]);
      reading = {...reading, tally: sum, lastTime, fingerprint, resume: part === parts.at(-1) ? resume : earlier};
      yield {reading, rows, badLines, bytesRead: batch.bytesRead};
    }
  }
}

function failed(error: ReadError, reading: ReadState, {file}: ReadJob): RowBatch {
  const end = codeOf(error.cause) === 'ENOENT' ? 'moved' : isTransientError(error) ? 'refused' : 'read';
  return {reading: {...reading, damage: reasonWithoutName(file.name, error)}, end};
}

/** Reads what is new in a file. Damage ends the read, and is told in the last batch. */
export async function* readFile(job: ReadJob): AsyncGenerator<RowBatch> {
  let reading = job.earlier ?? unread;
  let input: Input | undefined;
  let fingerprinter: Fingerprinter | undefined;
  try {
    input = await openWithLayout(job.file, job.layout, job.flags);
    const from = await startingPoint(input, job);
    fingerprinter = new Fingerprinter(job.file.local, from.fingerprint);
    if (!(await fingerprinter.stillMatches())) return yield {reading, end: 'moved'};
    yield {reading: from, undo: rewind(reading.tally, from.tally)};
    reading = from;
    for await (const batch of readBatches(input, from, fingerprinter, job)) {
      reading = batch.reading;
      yield batch;
    }
    yield {reading, end: 'read'};
  } catch (error) {
    if (!(error instanceof ReadError)) throw error;
    if (!input?.allOrNothing) yield failed(error, reading, job);
    else yield {...failed(error, {...unread, plan: input.plan}, job), undo: rewind(reading.tally, emptyTally)};
  } finally {
    await fingerprinter?.close();
  }
}

export async function* readFiles(jobs: readonly ReadJob[]): AsyncGenerator<RowBatch> {
  for (const job of jobs) yield* readFile(job);
}
