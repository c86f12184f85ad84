import type {Database} from '../query/database.ts';
import type {LoadRequest} from '../query/engine.ts';
import {UsageError} from '../query/errors.ts';
import {columnOf} from '../query/fields.ts';
import {sql} from '../query/sql.ts';
import {wallText} from '../query/time/calendar.ts';
import {dayText} from '../query/time/clock.ts';
import type {Clock} from '../query/time/clock.ts';
import {day, parseDuration} from '../query/time/duration.ts';
import {
  allTime,
  narrowPeriod,
  dataDependentDates,
  isAllTime,
  isBounded,
  isTimeOfDay,
  parseDate,
  shiftPeriod,
} from '../query/time/period.ts';
import type {Period} from '../query/time/period.ts';
import type {View} from '../query/view.ts';
import {hasTimes, noTimesError} from '../analyses/log/log.ts';
import type {Log} from '../analyses/log/log.ts';
import {Scope} from '../analyses/scope.ts';
import {usual, usualReach} from './usual.ts';

/** The period of a view, as far as it can be known without the data. */
export function writtenPeriod(view: View, clock: Clock): Period {
  const {date = 'all'} = view;
  if (!dataDependentDates.includes(date)) return narrowPeriod(parseDate(date, clock), view, clock);
  const [from, to] = [view.from, view.to].map(bound => (isTimeOfDay(bound) ? undefined : bound));
  return narrowPeriod(allTime, {from, to}, clock);
}

/** The partitions that a period needs. */
export function daysOf({from, to}: Period, clock: Clock): LoadRequest['days'] {
  const [first, last] = [from, to - 1].map(time => (Number.isFinite(time) ? dayText(time, clock) : undefined));
  return (first ?? last) ? {from: first, to: last} : undefined;
}

export function dayOfNumber(number: unknown): string {
  return wallText(Number(number) * day, 'day');
}

/** Rows of a day's number and its count of rows. */
export function rowsPerDay(scope: Scope) {
  return sql`SELECT _day, SUM(_rows) AS _size FROM (SELECT ${scope.day} AS _day, _rows FROM ${scope.timeCounts()}) GROUP BY _day`;
}

async function busiestDay(db: Database, scope: Scope): Promise<string | undefined> {
  const {user} = scope.log.roles;
  const sizes = user
    ? sql`SELECT _day, COUNT(DISTINCT _user) AS _size
        FROM (SELECT ${scope.day} AS _day, ${columnOf(user)} AS _user FROM ${scope.from} WHERE _time IS NOT NULL)
        GROUP BY _day`
    : rowsPerDay(scope);
  const [busiest] = await db.row(sql`SELECT _day FROM (${sizes}) ORDER BY _size DESC, _day LIMIT 1`);
  return busiest === undefined ? undefined : dayOfNumber(busiest);
}

async function latestDay(db: Database, scope: Scope): Promise<string | undefined> {
  const span = await scope.span(db);
  return span && dayText(span.last, scope.log.clock);
}

/** The period of a view. `latest` and `busiest` are found before any filter applies. */
export async function chosenPeriod(db: Database, log: Log, view: View): Promise<Period> {
  const written = writtenPeriod(view, log.clock);
  const fromData = dataDependentDates.includes(view.date ?? '');
  if ((fromData || !isAllTime(written)) && log.table.rows > 0 && !hasTimes(log)) {
    throw noTimesError(view.date === undefined ? '--from or --to' : `--date ${view.date}`);
  }
  if (!fromData) return written;
  const date = await (view.date === 'latest' ? latestDay : busiestDay)(db, new Scope(log, written));
  return writtenPeriod({...view, date}, log.clock);
}

/** The earlier period for `--compare`. For `usual` it spans all those that may be taken. */
export function earlierPeriod(period: Period, compare: string, clock: Clock): Period {
  const distance = compare === 'previous' || compare === usual ? undefined : parseDuration(compare, '--compare');
  if (isBounded(period))
    return compare === usual ? usualReach(period, clock) : shiftPeriod(period, -1, clock, distance);
  throw new UsageError(`--compare ${compare} needs dates with a start and an end. Add --date, such as --date latest.`);
}
