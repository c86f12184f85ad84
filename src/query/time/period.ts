// Turns `--date`, `--from` and `--to` into a half-open range of `_time`, and a range back into text. A period keeps the
// unit that it was written in, so `2019-11` prints as a month and shifts by a month. Shifts by days and months are done
// in wall time and converted back, because daylight saving makes days of 23 and 25 hours. `latest` and `busiest` need
// the data, so `runner/dates.ts` resolves them.

import type {Micros} from '../dataset.ts';
import {UsageError, nearest} from '../errors.ts';
import {
  add,
  calendarUnits,
  floorTo,
  lengthOf,
  monthNumber,
  readWall,
  startOf,
  wallText,
  weekdayOf,
} from './calendar.ts';
import type {CalendarUnit, WallTime} from './calendar.ts';
import {clockFor, dayText, readTime} from './clock.ts';
import type {Clock} from './clock.ts';
import {day, readDuration, second} from './duration.ts';
import type {Duration} from './duration.ts';
import {machineZone, toInstant, toWall} from './zone.ts';

/** From `from` on and before `to`; an open end is infinite. `unit` is the finest that it was written in. */
export type Period = {from: Micros; to: Micros; unit: CalendarUnit};

export const allTime: Period = {from: -Infinity, to: Infinity, unit: 'year'};

/** Values of `--date` that are resolved by querying the data. */
export const dataDependentDates = ['latest', 'busiest'];

export function isAllTime({from, to}: Period): boolean {
  return from === -Infinity && to === Infinity;
}

export function isBounded({from, to}: Period): boolean {
  return Number.isFinite(from) && Number.isFinite(to);
}

/** The current time, if the period contains it and has an end. */
export function nowWithin({from, to}: Period, clock: Clock): Micros | undefined {
  const present = now(clock);
  return from < present && present < to && Number.isFinite(to) ? present : undefined;
}

function finerUnit(a: CalendarUnit, b: CalendarUnit): CalendarUnit {
  return calendarUnits.indexOf(a) > calendarUnits.indexOf(b) ? a : b;
}

function wallPeriod(start: WallTime, unit: CalendarUnit, {zone}: Clock): Period {
  return {from: toInstant(start, zone), to: toInstant(add(start, lengthOf(unit)), zone), unit};
}

/** Rounded up to a whole second, so that queries within one second are identical and can be cached. */
function now(clock: Clock): Micros {
  return floorTo(clock.fromInstant(Date.now() * 1000), second) + second;
}

/** Reads one end of a range: a written date, `today`, `yesterday`, or a length of time up to now. */
export function readPeriod(text: string, clock: Clock): Period | undefined {
  const daysAgo = ['today', 'yesterday'].indexOf(text);
  if (daysAgo >= 0) {
    const today = startOf(toWall(now(clock) - second, clock.zone), 'day');
    return wallPeriod(today - daysAgo * day, 'day', clock);
  }
  const written = readWall(text);
  if (written) return wallPeriod(written.start, written.unit, clock);
  const duration = readDuration(text);
  const to = now(clock);
  return duration && {from: add(to, duration, -1), to, unit: 'second'};
}

function notADate(text: string): UsageError {
  const guess = nearest(text, ['today', 'yesterday', ...dataDependentDates]);
  const forms = '2019-11-17, 2019-11, 2019, A..B, today, yesterday, 30m, 7d, latest, busiest or all';
  const problem = /^\d{4}-\d\d(-\d\d)?$/.test(text) ? 'does not exist' : 'is not a date';
  return new UsageError(`--date ${text} ${problem}. ${guess ? `Did you mean ${guess}?` : `Use ${forms}.`}`);
}

/** Parses any `--date` except the `dataDependentDates`. */
export function parseDate(text: string, clock: Clock): Period {
  if (text === 'all') return allTime;
  const ends = text.split('..').map(part => (part === '' ? allTime : readPeriod(part, clock)));
  const [first, last] = [ends[0], ends.at(-1)];
  if (!first || !last || ends.length > 2 || text === '') throw notADate(text);
  if (first.from >= last.to) throw new UsageError(`--date ${text} ends before it starts. Put the earlier date first.`);
  return {from: first.from, to: last.to, unit: finerUnit(first.unit, last.unit)};
}

/** Like `07:10`, which needs a day. */
export function isTimeOfDay(text: string | undefined): boolean {
  return /^\d\d?:\d\d(:\d\d)?$/.test(text ?? '');
}

function parseBound(given: string, flag: string, {from}: Period, clock: Clock): Period {
  const firstDay = dayText(Number.isFinite(from) ? from : now(clock) - second, clock);
  const text = isTimeOfDay(given) ? `${firstDay}T${given.replace(/^\d:/, '0$&')}` : given;
  const time = readTime(text, clock);
  const part = readPeriod(text, clock);
  if (part) return {...part, unit: finerUnit(part.unit, 'day')};
  if (time !== undefined) return {from: time, to: time, unit: 'second'};
  throw new UsageError(
    `${flag} ${given} is not a time. Write it like 2019-11-17, 2019-11-17T09:30, 09:30, yesterday or 2h.`,
  );
}

/** Narrows a period by `--from` and `--to`. */
export function narrowPeriod(period: Period, bounds: {from?: string; to?: string}, clock: Clock): Period {
  const start = bounds.from === undefined ? undefined : parseBound(bounds.from, '--from', period, clock);
  const end = bounds.to === undefined ? undefined : parseBound(bounds.to, '--to', period, clock);
  if (start && end && start.from > end.from) {
    throw new UsageError(`--from ${bounds.from} is after --to ${bounds.to}. Put the earlier time first.`);
  }
  const from = Math.max(period.from, start?.from ?? -Infinity);
  const to = Math.min(period.to, end?.from ?? Infinity);
  return {
    from,
    to: Math.max(from, to),
    unit: [start, end].reduce((unit, by) => finerUnit(unit, by?.unit ?? unit), period.unit),
  };
}

/** The period as `--date` would name it. */
export function periodName(period: Period, {zone}: Clock): string {
  if (isAllTime(period)) return 'all';
  const [first, last] = [period.from, period.to - 1].map(time =>
    Number.isFinite(time) ? wallText(toWall(time, zone), period.unit) : '',
  );
  return first === last ? `${first}` : `${first}..${last}`;
}

/** The period for people: `Sun 2019-11-17`. */
export function periodLabel(period: Period, clock: Clock): string {
  if (isAllTime(period)) return 'all dates';
  const name = periodName(period, clock);
  const isOneDay = period.unit === 'day' && !name.includes('..');
  return isOneDay ? `${weekdayOf(toWall(period.from, clock.zone))} ${name}` : name.replaceAll('T', ' ');
}

/** Whole days and months count on the calendar, so that a day of 25 hours is one day long. */
function lengthOfPeriod({from, to, unit}: Period, {zone}: Clock): Duration {
  const [start, end] = [toWall(from, zone), toWall(to, zone)];
  if (lengthOf(unit).months > 0) return {months: monthNumber(end) - monthNumber(start), micros: 0};
  return {months: 0, micros: unit === 'day' ? floorTo(end, day) - floorTo(start, day) : to - from};
}

function unitOf({months, micros}: Duration): CalendarUnit {
  const divides = (unit: CalendarUnit): boolean =>
    months > 0 ? months % lengthOf(unit).months === 0 : micros % lengthOf(unit).micros === 0;
  return calendarUnits.find(divides) ?? 'second';
}

/** A bounded period moved by some multiple of a duration; by default, of its own length. */
export function shiftPeriod(period: Period, times: number, clock: Clock, by?: Duration): Period {
  const length = lengthOfPeriod(period, clock);
  const distance = by ?? length;
  const unit = finerUnit(period.unit, unitOf(distance));
  const move = (time: Micros): Micros => {
    if (distance.micros % day !== 0) return time + distance.micros * times;
    const wall = toWall(time, clock.zone);
    return toInstant(
      add(finerUnit(period.unit, 'day') === 'day' ? floorTo(wall, day) : wall, distance, times),
      clock.zone,
    );
  };
  const from = move(period.from);
  if (distance.months === 0 || length.months > 0) return {from, to: move(period.to), unit};
  // Months differ in length, so the last day is moved: the end of 30 March, a month earlier, would be its start.
  const later = (time: Micros, micros: Micros) => toInstant(toWall(time, clock.zone) + micros, clock.zone);
  return {from, to: period.unit === 'day' ? later(move(period.to - 1), day) : later(from, length.micros), unit};
}

/** The previous or next `--date` of the same length. Undefined if it has an open end or depends on the data. */
export function shiftDate(date: string, direction: 1 | -1): string | undefined {
  if (dataDependentDates.includes(date)) return undefined;
  const clock = clockFor('local', machineZone(), undefined);
  const period = parseDate(date, clock);
  return isBounded(period) ? periodName(shiftPeriod(period, direction, clock), clock) : undefined;
}
