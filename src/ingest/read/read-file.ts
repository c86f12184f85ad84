import {randomUUID} from 'node:crypto';
import {codeOf, ReadError} from '../../loaders/errors.ts';
import type {Input} from '../../loaders/input.ts';
import type {Batch} from '../../loaders/records.ts';
import {isTransientError, openWithLayout, reasonWithoutName} from '../identify/identify-file.ts';
import {timeReader, timeFieldOf, timeRuleOf} from './record-time.ts';
import type {TimeReader} from './record-time.ts';
import {RawFile} from '../gaps/line-blocks.ts';
import {emptyFingerprint, Fingerprinter, headLength} from './fingerprint.ts';
import {inputOpener, readGap} from './read-gap.ts';
import type {ReadJob, ReadState, RowBatch} from './read-state.ts';
import {hasSharedLines, splitBatch, timeRecords} from './rows.ts';
import {badLineCount, emptyTally, sumTallies} from './tally.ts';
import type {Tally} from './tally.ts';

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
  const {id = fresh.id, timeField, fingerprint, lastTime, gaps, storedFields} = earlier;
  return {...fresh, id, tally, timeField, fingerprint, lastTime, gaps, storedFields, resume: {position}};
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
    const [parts, isShared] = [splitBatch(batch), hasSharedLines(batch)];
    // Until the last part of a batch is in, a later read has to start where the batch does.
    const earlier = reading.resume && {...reading.resume, tally: reading.resume.tally ?? reading.tally};
    const settledTally = couldGrow(batch) ? (earlier?.tally ?? reading.tally) : undefined;
    const resume = input.resumable ? {position: batch.settled, tally: settledTally} : undefined;
    const fingerprint = await fingerprinter.extendTo(extent(batch, input));
    for (const part of parts) {
      const {toRows, badLines, tally, lastTime} = timeRecords(part, {
        timeReader: times,
        partition,
        lastTime: reading.lastTime,
      });
      const sum = sumTallies([reading.tally, tally]);
      reading = {...reading, tally: sum, lastTime, fingerprint, resume: part === parts.at(-1) ? resume : earlier};
      yield {reading, rows: toRows(), badLines, bytesRead: batch.bytesRead, hasSharedLines: isShared};
    }
  }
}

/** Guesses about levels and roles look at this many first rows, so they are always read. */
const minHeadRows = 2000;

/** Reads a new file's first rows, leaves gaps for most of the rest, and reads its end. */
async function* readAroundGaps(input: Input, from: ReadState, fingerprinter: Fingerprinter, job: ReadJob) {
  const {canHaveGaps, makeGaps} = await import('../gaps/make-gaps.ts');
  let head: ReadState | undefined;
  let allowsGaps = canHaveGaps(input);
  for await (const batch of readBatches(input, from, fingerprinter, job)) {
    yield batch;
    const {tally, resume, fingerprint} = batch.reading;
    const isAtBoundary = resume?.tally === undefined && resume?.position.offset === fingerprint.whole.length;
    allowsGaps &&= !batch.hasSharedLines;
    if (tally.rows >= minHeadRows && isAtBoundary && allowsGaps) head = batch.reading;
    if (head) break;
  }
  if (!head) return;
  const gaps = await makeGaps(input, job, head, job.gapBytes!);
  const end = gaps?.at(-1)?.end;
  if (end) {
    if (!input.plan.compression && end.offset - headLength > head.fingerprint.whole.length) {
      const raw = new RawFile(job.file.local);
      await fingerprinter.skipTo(raw.checksumTo(end.offset - headLength, head.fingerprint.whole));
      raw.close();
    }
    const [position, fingerprint] = [{offset: end.offset, line: end.line}, await fingerprinter.extendTo(end.offset)];
    // The last record of a compressed file is in its gap, and a later read cannot go on after one that may be cut short.
    head = {
      ...head,
      gaps,
      fingerprint,
      lastTime: end.lastTime,
      resume: input.plan.compression ? undefined : {position},
    };
    yield {reading: head};
  }
  if (head.resume) yield* readBatches(input, head, fingerprinter, job);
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
    const read = job.gapBytes !== undefined && !from.resume ? readAroundGaps : readBatches;
    for await (const batch of read(input, from, fingerprinter, job)) {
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
  const open = inputOpener();
  for (const job of jobs) yield* job.part ? readGap(job, open) : readFile(job);
}
