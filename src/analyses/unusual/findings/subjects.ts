// A subject is something that a finding can be about: the whole log, or the rows with one value of a field. It holds its
// totals for each slot.

import type {Field, Micros} from '../../../query/dataset.ts';
import {levels} from '../../../query/levels.ts';
import {day} from '../../../query/time/duration.ts';
import type {Value} from '../../../query/value.ts';
import {lengthOf, overlap} from './frame.ts';
import type {Frame, Range, Round} from './frame.ts';

export type Totals = {
  rows: number;
  errors: number;
  /** The rows that have a duration, and the sums of its logarithm and of that squared. */
  timed: number;
  logSum: number;
  logSquares: number;
  first: Micros;
  last: Micros;
};

export type Dimension = 'log' | 'source' | 'host' | 'service' | 'route' | 'event' | 'pattern' | 'users';

export type Subject = {
  dimension: Dimension;
  field?: Field;
  value: Value;
  /** By the index of the slot. A slot without rows is absent. */
  totals: Map<number, Totals>;
  /** For a pattern: its most severe level, as an index in `levels`. */
  level?: number;
  /** Slots before this time say nothing about it. By default it is the time of its first row. */
  since?: Micros;
};

export function newSubject(dimension: Dimension, field?: Field, value: Value = null): Subject {
  return {dimension, field, value, totals: new Map()};
}

export function addTotals(
  {totals}: Subject,
  slot: number,
  more: Pick<Totals, 'rows' | 'first' | 'last'> & Partial<Totals>,
): void {
  const own = totals.get(slot) ?? {
    rows: 0,
    errors: 0,
    timed: 0,
    logSum: 0,
    logSquares: 0,
    first: Infinity,
    last: -Infinity,
  };
  totals.set(slot, own);
  own.rows += more.rows;
  own.errors += more.errors ?? 0;
  own.timed += more.timed ?? 0;
  own.logSum += more.logSum ?? 0;
  own.logSquares += more.logSquares ?? 0;
  own.first = Math.min(own.first, more.first);
  own.last = Math.max(own.last, more.last);
}

export function isErrorPattern({level = 0}: Subject): boolean {
  return level >= levels.indexOf('error');
}

export function firstTime({totals}: Subject, from = -Infinity): Micros {
  let time = Infinity;
  for (const {first} of totals.values()) if (first >= from) time = Math.min(time, first);
  return time;
}

export function lastTime({totals}: Subject, before: Micros): Micros {
  let time = -Infinity;
  for (const {last} of totals.values()) if (last < before) time = Math.max(time, last);
  return time;
}

/** One of the totals, in each slot of a round. */
export function totalsIn({totals}: Subject, round: Round, name: keyof Totals): number[] {
  return round.slots.map(slot => totals.get(slot)?.[name] ?? 0);
}

/**
 * The rows of a slot that fall in a range when moved later by `shift`. They are taken to be spread evenly from the first
 * to the last, so that a job at ten to the hour is not expected at half past.
 */
export function rowsDuring({rows, first, last}: Totals, range: Range, shift: Micros): number {
  const written = {from: first + shift, to: last + 1 + shift};
  return (rows * lengthOf(overlap(written, range))) / lengthOf(written);
}

/** The time without rows around the end of a round's slot, if that slot and the next both have rows. */
export function gapAfter({totals}: Subject, {slots}: Round, at: number): Range | undefined {
  const [before, after] = [totals.get(slots[at] ?? -1), totals.get(slots[at + 1] ?? -1)];
  return before && after && {from: before.last, to: after.first};
}

/** The rows in each slot of a round, as far as the judged round was seen. */
export function rowsIn({slots, judged}: Frame, {totals}: Subject, round: Round): number[] {
  return round.slots.map((index, at) => {
    const [own, slot, model] = [totals.get(index), slots[index], slots[judged.slots[at] ?? 0]];
    if (!own || !slot || !model) return 0;
    if (round === judged) return own.rows;
    // When clocks change, an hour of the wall clock lasts two, or none.
    if (lengthOf(model.seen) === lengthOf(model)) return (own.rows * lengthOf(model)) / lengthOf(slot);
    return rowsDuring(own, model.seen, model.from - slot.from);
  });
}

/** The earlier rounds since a subject began. Files are kept for different times, so sources begin on different days. */
export function roundsSince({slots, earlier, unit}: Frame, subject: Subject): Round[] {
  if (unit !== 'day') return earlier;
  const since = subject.since ?? firstTime(subject);
  const rounds = earlier.filter(round => (slots[round.slots[0] ?? 0]?.from ?? 0) + day / 4 > since);
  return rounds.length > 0 ? rounds : earlier.filter(round => round.slots.some(slot => subject.totals.has(slot)));
}
