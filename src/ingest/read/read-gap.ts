import type {Input} from '../../loaders/input.ts';
import {ReadError} from '../../loaders/errors.ts';
import {openWithLayout} from '../identify/identify-file.ts';
import {emptyFingerprint, endsMatch} from './fingerprint.ts';
import type {ReadJob, ReadState, RowBatch} from './read-state.ts';
import {timeReader} from './record-time.ts';
import {RowGroups} from './row-groups.ts';
import {hasSharedLines, splitBatch, timeRecords} from './rows.ts';
import {emptyTally, sumTallies} from './tally.ts';

/** Gives the input for a job, or nothing if the file is no longer the one that was scanned. It keeps the last one. */
export function inputOpener(): (job: ReadJob) => Promise<Input | undefined> {
  let last: {path: string; input: Input | undefined} | undefined;
  return async ({file, layout, flags, earlier}) => {
    if (last?.path === file.local) return last.input;
    const input = await openWithLayout(file, layout, flags);
    const isSame = input.plan.compression !== undefined || (await endsMatch(file.local, earlier!.fingerprint));
    return (last = {path: file.local, input: isSame ? input : undefined}).input;
  };
}

/** Reads one gap. The tally in each batch's `reading` counts that gap alone. */
export async function* readGap(job: ReadJob, open: ReturnType<typeof inputOpener>): AsyncGenerator<RowBatch> {
  const {start, end, fields, isGrouped} = job.part!;
  const groups = fields && isGrouped ? new RowGroups(fields, job.partition) : undefined;
  const {timeRule, timeField} = job.earlier!;
  const wanted = fields && timeField !== undefined && !timeRule?.clockField ? [...fields, timeField] : undefined;
  let reading: ReadState = {notes: [], fingerprint: emptyFingerprint, tally: emptyTally, lastTime: start.lastTime};
  try {
    const input = await open(job);
    if (!input) return yield {reading, end: 'moved'};
    for await (const batch of input.batches({
      offset: start.offset,
      line: start.line,
      end: end.offset,
      fields: wanted,
    })) {
      if (hasSharedLines(batch)) return yield {reading, hasSharedLines: true, end: 'read'};
      const times = timeRule && timeReader(timeRule, batch.fields, job.partition);
      for (const part of splitBatch(batch)) {
        const context = {timeReader: times, partition: job.partition, lastTime: reading.lastTime, keptFields: fields};
        const {toRows, badLines, tally, lastTime} = timeRecords(part, context);
        reading = {...reading, tally: sumTallies([reading.tally, tally]), lastTime};
        groups?.add(part);
        const rows = groups ? (groups.isFull ? groups.take() : undefined) : toRows();
        if (rows ?? badLines.length > 0) yield {reading, rows, badLines};
      }
    }
    yield {reading, rows: groups?.take(), end: 'read'};
  } catch (error) {
    if (!(error instanceof ReadError)) throw error;
    yield {reading, end: 'moved'};
  }
}
