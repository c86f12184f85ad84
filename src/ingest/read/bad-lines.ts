import {maxRejectCharacters} from '../../loaders/limits.ts';
import type {Batch, Reject} from '../../loaders/records.ts';
import type {BadLineCause, Micros} from '../../query/dataset.ts';

export type RowTime = {time: Micros; isLocal: boolean};

/** A line that was not understood. `at` is the time of the record before it, or else after it. */
export type BadLine = Pick<Reject, 'line' | 'reason' | 'text'> & {cause: BadLineCause; at?: RowTime};

/** Each record's time, or null. Absent for a file that has no times. */
export type RecordTimes = {times: readonly (Micros | null)[]; isLocal: Uint8Array} | undefined;

export const untimedReason = 'the record has no time that can be read';

function timeAt(recordTimes: RecordTimes, at: number): RowTime | undefined {
  const time = recordTimes?.times[at] ?? null;
  return time === null ? undefined : {time, isLocal: recordTimes?.isLocal[at] === 1};
}

export function lastTimeOf(recordTimes: RecordTimes): RowTime | undefined {
  return timeAt(recordTimes, recordTimes?.times.findLastIndex(time => time !== null) ?? -1);
}

function untimedLines({records, lines}: Batch, recordTimes: RecordTimes): BadLine[] {
  if (!recordTimes?.times.includes(null)) return [];
  return records.flatMap((record, at): BadLine[] => {
    if (recordTimes.times[at] !== null) return [];
    const text = record.filter(cell => cell !== null).join(' ');
    return [{line: lines[at] ?? 0, cause: 'untimed', reason: untimedReason, text: text.slice(0, maxRejectCharacters)}];
  });
}

/** The lines of a batch that were not understood, in order. `before` is the last time in the batches before it. */
export function badLinesOf(batch: Batch, recordTimes: RecordTimes, before: RowTime | undefined): BadLine[] {
  const withCause = (cause: BadLineCause, rejects: readonly Reject[] = []) =>
    rejects.map(({line, reason, text}): BadLine => ({line, reason, text, cause}));
  const badLines = [
    ...withCause('rejected', batch.rejects),
    ...withCause('joined', batch.misread),
    ...untimedLines(batch, recordTimes),
  ].sort((a, b) => a.line - b.line);
  if (badLines.length === 0) return badLines;

  let last = before ?? timeAt(recordTimes, recordTimes?.times.findIndex(time => time !== null) ?? -1);
  let next = 0;
  for (const badLine of badLines) {
    for (; (batch.lines[next] ?? Infinity) < badLine.line; next++) last = timeAt(recordTimes, next) ?? last;
    badLine.at = last;
  }
  return badLines;
}
