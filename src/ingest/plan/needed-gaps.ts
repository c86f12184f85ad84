import type {Subset, TimeRange} from '../../query/engine.ts';
import type {StoredFile} from '../catalog/catalog.ts';
import {bytesOf, knownSpanOf, mayHoldTimes} from '../gaps/gap.ts';
import type {Gap} from '../gaps/gap.ts';

export const gapsOf = ({reading}: StoredFile): Gap[] => reading?.gaps ?? [];

/** The times that a subset asks for. For `latest`, any that could be later than the latest known. */
export function timesOf({times}: Subset, files: readonly StoredFile[]): TimeRange | undefined {
  if (times !== 'latest') return times;
  const spans = files.flatMap(file => [file.reading?.tally.span, knownSpanOf(gapsOf(file))]);
  return {from: spans.reduce((last, span) => Math.max(last, span?.last ?? -Infinity), -Infinity), to: Infinity};
}

function newestFirst(gaps: readonly Gap[], maxBytes: number): Gap[] {
  // Stray lines are few, so the middle run tells a gap's time better than the latest does.
  const timeOf = ({runs}: Gap) =>
    runs
      .flatMap(run => run[2] ?? [])
      .sort((a, b) => a - b)
      .at(runs.length >> 1) ?? 0;
  const sorted = gaps.map(gap => ({gap, time: timeOf(gap)}));
  sorted.sort((a, b) => b.time - a.time || b.gap.start.offset - a.gap.start.offset);
  let left = maxBytes;
  return sorted.map(({gap}) => gap).filter(gap => (left -= bytesOf(gap)) + bytesOf(gap) > 0);
}

/** The files that were stored with fewer fields than a subset needs, and have no gaps to fill them in by. */
export function lackingFields(files: readonly StoredFile[], {fields, maxBytes, times}: Subset = {}): StoredFile[] {
  if (maxBytes === 0 || times === 'latest') return [];
  return files.filter(
    ({reading}) => reading?.storedFields && !fields?.every(field => reading.storedFields?.includes(field)),
  );
}

/** The gaps that may have something of a subset. It opens no file. */
export function neededGaps(files: readonly StoredFile[], subset: Subset = {}): Set<Gap> {
  const {word, fields, isGrouped, maxBytes} = subset;
  const isStored = ({storedFields, groupedRows}: Gap) =>
    storedFields && fields?.every(field => storedFields.includes(field)) && (isGrouped || groupedRows === undefined);
  const gaps = files.flatMap(gapsOf);
  const times = gaps.length > 0 ? timesOf(subset, files) : undefined;
  const needed = gaps.filter(
    gap =>
      (!times || gap.runs.some(run => mayHoldTimes(run, times))) &&
      (word === undefined || !gap.lacks?.includes(word)) &&
      !isStored(gap),
  );
  return new Set(maxBytes === undefined ? needed : newestFirst(needed, maxBytes));
}
