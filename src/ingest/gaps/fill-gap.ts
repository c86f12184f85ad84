import {randomUUID} from 'node:crypto';
import {DataError} from '../../query/errors.ts';
import type {ReadJob, ReadState, RowBatch} from '../read/read-state.ts';
import {emptyTally, sumTallies} from '../read/tally.ts';
import type {Tally} from '../read/tally.ts';

/** A file was rotated after it was listed. What was written of its gap is rolled back, and the load starts again. */
export class FileMovedError extends DataError {}

/** A file with gaps has a line of several records. The load starts again, and reads such files in order. */
export class SharedLinesError extends Error {}

function isKnown({fields}: Tally, [name, typeMask, rank = 0]: Tally['fields'][number]): boolean {
  const known = fields.find(field => field[0] === name);
  return known !== undefined && (known[1] | typeMask) === known[1] && (known[2] ?? 0) <= rank;
}

/** Turns a batch that was read from a gap into one for the whole file, whose state so far is `before`. */
export function inFile(job: ReadJob, before: ReadState, batch: RowBatch, isFirst: boolean): RowBatch {
  if (batch.end === 'moved') throw new FileMovedError(`${job.file.name} changed while it was read.`);
  const {start, end, fields, isGrouped} = job.part!;
  const gaps = before.gaps ?? [];
  const gap = gaps.find(each => each.start.offset === start.offset)!;
  const isCounted = gap.storedFields !== undefined;

  // Fields need their columns at once. The rest of the tally counts only when the gap is whole.
  const added = batch.end && !isCounted ? batch.reading.tally : {...emptyTally, fields: batch.reading.tally.fields};
  const withAdded = (tally: Tally): Tally => {
    if (!batch.end && added.fields.every(field => isKnown(tally, field))) return tally;
    const sum = sumTallies([tally, added]);
    return {...sum, fields: sum.fields.toSorted((a, b) => (a[2] ?? 0) - (b[2] ?? 0))};
  };
  const groupedRows = isGrouped ? batch.reading.tally.rows : undefined;
  const left = fields ? [{...gap, storedFields: fields, groupedRows}] : [];
  const {resume} = before;
  const reading: ReadState = {
    ...before,
    id: randomUUID(),
    tally: withAdded(before.tally),
    resume: resume?.tally ? {...resume, tally: withAdded(resume.tally)} : resume,
    gaps: batch.end ? gaps.flatMap(each => (each === gap ? left : each)) : gaps,
  };
  return {
    ...batch,
    reading,
    replaces: isFirst && isCounted ? {from: start.line, to: end.line} : undefined,
    badLines: isCounted ? [] : batch.badLines,
    bytesRead: batch.end && Infinity,
    isInsideGap: !batch.end,
  };
}
