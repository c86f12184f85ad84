// `--compare usual`: chooses the earlier periods, and makes one comparison of the comparisons with each of them. Every
// figure becomes its median, so one odd week changes little.

import type {Micros} from '../query/dataset.ts';
import type {Comparison, Figure, Kind} from '../query/result.ts';
import {lengthOf} from '../query/time/calendar.ts';
import type {Clock} from '../query/time/clock.ts';
import {day, hour, week} from '../query/time/duration.ts';
import {nowWithin, shiftPeriod} from '../query/time/period.ts';
import type {Period} from '../query/time/period.ts';
import {isNumeric} from '../query/value.ts';
import type {Value} from '../query/value.ts';
import {counted} from '../query/words.ts';
import type {AnalysisOutput} from '../analyses/analysis.ts';
import {median, spread} from '../analyses/statistics/robust.ts';
import {maxDays, maxWeeks, midnightOf, minWeeks} from '../analyses/unusual/history.ts';
import {changeOf, compare, pairedRows} from './compare.ts';

export const usual = 'usual';

/** A value further than this many deviations from the median, and than half of it, is outside the usual range. */
const maxDeviations = 4;

/** The same period some days or weeks earlier, nearest first. A longer one steps further, so that none overlap. */
function periodsBefore(period: Period, clock: Clock, unit: Micros, count: number): Period[] {
  const now = nowWithin(period, clock);
  const soFar: Period = now === undefined ? period : {...period, to: now, unit: 'second'};
  // Less an hour, since a day may have 25.
  const units = Math.max(1, Math.ceil((period.to - period.from - hour) / unit));
  const by = lengthOf(period.unit).months > 0 ? undefined : {months: 0, micros: units * unit};
  return Array.from({length: count}, (_, at) => {
    if (by) return shiftPeriod(soFar, -(at + 1), clock, by);
    const months = shiftPeriod(period, -(at + 1), clock);
    return now === undefined ? months : {...months, to: Math.min(months.to, months.from + now - period.from)};
  });
}

/** All the time that may be compared with. */
export function usualReach(period: Period, clock: Clock): Period {
  const earliest = [periodsBefore(period, clock, week, maxWeeks), periodsBefore(period, clock, day, maxDays)].flat();
  return {...period, from: Math.min(...earliest.map(({from}) => from)), to: period.from};
}

/** The periods that make up what is usual, in a log that starts at `first`. */
export function usualPeriods(period: Period, first: Micros, clock: Clock): {periods: Period[]; notes: string[]} {
  const isReached = ({from, to}: Period) => to > first && from >= midnightOf(first, clock);
  const weeks = periodsBefore(period, clock, week, maxWeeks).filter(isReached);
  const isOver = nowWithin(period, clock) === undefined;
  const notes = isOver ? [] : ['These dates are not over, so they are set against the same hours.'];
  if (weeks.length >= minWeeks) return {periods: weeks, notes};
  const periods = periodsBefore(period, clock, day, maxDays).filter(isReached);
  if (periods.length === 0)
    return {periods, notes: ['The log has nothing before these dates, so nothing is usual yet.']};
  const taken = counted(periods.length, period.to - period.from > day + hour ? 'period' : 'day');
  return {
    periods,
    notes: [`The log has under ${minWeeks} earlier weeks, so usual is the median of the ${taken} before.`, ...notes],
  };
}

function numbersIn(values: readonly (Value | undefined)[]): number[] {
  return values.filter(isNumeric).map(Number);
}

/** A log's own value, such as the busiest hour, has no halves. What is not a number is usual only if it never varies. */
function usualValue(values: readonly (Value | undefined)[], kind: Kind | undefined): Value {
  const numbers = numbersIn(values).sort((a, b) => a - b);
  if (numbers.length > 0) return kind === 'value' ? (numbers[(numbers.length - 1) >> 1] ?? null) : median(numbers);
  return kind !== 'time' && values.every(value => value === values[0]) ? (values[0] ?? null) : null;
}

function usualRange(values: readonly (Value | undefined)[]): [number, number] | undefined {
  const numbers = numbersIn(values);
  const middle = median(numbers);
  const reach = Math.max(maxDeviations * spread(numbers), Math.abs(middle) / 2);
  const near = numbers.filter(value => Math.abs(value - middle) <= reach);
  return numbers.length > 1 ? [Math.min(...near), Math.max(...near)] : undefined;
}

/** Compares the shown rows, at `indexes` in the current output, with the medians of the earlier outputs. */
export function compareWithUsual(current: AnalysisOutput, indexes: number[], earlier: AnalysisOutput[]): Comparison {
  const summary = (current.summary ?? []).map(({name, kind}): Figure => {
    const values = earlier.map(output => output.summary?.find(figure => figure.name === name)?.value);
    return {name, kind, value: usualValue(values, kind)};
  });
  const shown = {date: usual, rows: []};
  const {column, change} = compare(current, [], {...current, summary, rows: []}, shown);
  const compared = current.columns.findIndex(({name}) => name === column);
  const pairs = earlier.map(output => pairedRows(current, output));
  const valuesAt = (index: number, at: number) => pairs.map(rows => rows[index]?.[at]);
  const usualRows = indexes.map(index =>
    current.columns.map(({key, kind}, at) =>
      key ? (current.rows[index]?.[at] ?? null) : usualValue(valuesAt(index, at), current.rowKinds?.[index] ?? kind),
    ),
  );
  return {
    date: usual,
    summary,
    rows: current.columns.some(({key}) => key) ? usualRows : [],
    change,
    column,
    cells: indexes.map((index, place) => {
      const previous = usualRows[place]?.[compared] ?? null;
      const range = usualRange(valuesAt(index, compared));
      return {previous, change: changeOf(current.rows[index]?.[compared], previous), range};
    }),
  };
}
