// A large file need not be read whole for a first answer. Its start and end are read, and the rest is only scanned and
// listed as gaps: ranges of whole records that are read when a question needs them. A gap knows roughly when each of
// its lines was written, so a date needs only some gaps, or pieces of them.

import type {Position} from '../../loaders/records.ts';
import type {Micros} from '../../query/dataset.ts';
import type {TimeRange} from '../../query/engine.ts';
import type {RowTime} from '../read/bad-lines.ts';

/** Where a record starts, and the time of the record before it. */
export type Boundary = Position & {lastTime?: RowTime};

/** Lines from a position up to the next run's, whose times lie in a range. Without one they could have any time. */
export type Run = [offset: number, line: number, from?: Micros, to?: Micros];

export type Gap = {
  start: Boundary;
  end: Boundary;
  /** They cover the gap, in order. */
  runs: Run[];
  /** Words that a search has not found in its bytes. */
  lacks?: string[];
  /** Its rows are stored and counted already, but with only these fields. */
  storedFields?: string[];
  /** If rows with the same values in those fields are stored as one: how many records they stand for. */
  groupedRows?: number;
};

export type ByteRange = {start: Position; end: Position};

export const bytesOf = ({start, end}: ByteRange) => end.offset - start.offset;

export const totalBytesOf = (ranges: readonly ByteRange[]) => ranges.reduce((sum, range) => sum + bytesOf(range), 0);

export function mayHoldTimes([, , from = -Infinity, to = Infinity]: Run, range: TimeRange): boolean {
  return from < range.to && to > range.from;
}

/** The ranges of a gap's runs that pass a test. */
export function rangesOfRuns({runs, end}: Gap, passes: (run: Run) => boolean): ByteRange[] {
  const startOf = (run: Run | undefined): Position => (run ? {offset: run[0], line: run[1]} : end);
  return runs.flatMap((run, at) => (passes(run) ? [{start: startOf(run), end: startOf(runs[at + 1])}] : []));
}

/** The part of a gap between two of its record boundaries. */
export function sliceGap(gap: Gap, start: Boundary, end: Boundary): Gap {
  const first = gap.runs.findLastIndex(([offset]) => offset <= start.offset);
  const [, , ...times] = gap.runs[first] ?? [0, 0];
  const later = gap.runs.slice(first + 1).filter(([offset]) => offset < end.offset);
  return {...gap, start, end, runs: [[start.offset, start.line, ...times], ...later]};
}

/** The earliest and latest times that the gaps surely reach. */
export function knownSpanOf(gaps: readonly Gap[]): {first: Micros; last: Micros} | undefined {
  let [first, last] = [Infinity, -Infinity];
  for (const {runs} of gaps) {
    for (const [, , from = -Infinity, to = Infinity] of runs)
      [first, last] = [Math.min(first, to - 1), Math.max(last, from)];
  }
  return Number.isFinite(first) ? {first, last} : undefined;
}
