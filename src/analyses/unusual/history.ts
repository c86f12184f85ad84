// How far back "usual" looks, and up to when a log can be judged.

import type {Database} from '../../query/database.ts';
import type {Micros} from '../../query/dataset.ts';
import {floorTo, weekdayOf} from '../../query/time/calendar.ts';
import type {WallTime} from '../../query/time/calendar.ts';
import {dayText} from '../../query/time/clock.ts';
import type {Clock} from '../../query/time/clock.ts';
import {day, second, week} from '../../query/time/duration.ts';
import type {Period} from '../../query/time/period.ts';
import {toInstant, toWall} from '../../query/time/zone.ts';
import type {Log} from '../log/log.ts';
import {Scope} from '../scope.ts';

export const maxWeeks = 6;
/** With fewer weeks than this, the days before are used instead. */
export const minWeeks = 3;
export const maxDays = 7;

/** A log with a row this recent is taken to be still written, so the time since that row counts as silence. */
const maxLiveAge = week;

export function isWeekend(wall: WallTime): boolean {
  return ['Sat', 'Sun'].includes(weekdayOf(wall));
}

/** The midnight that starts a time's day, or a day so many later. */
export function midnightOf(time: Micros, {zone}: Clock, daysLater = 0): Micros {
  return toInstant(floorTo(toWall(time, zone), day) + daysLater * day, zone);
}

/** The earliest time that is looked at to judge a period that starts at `from`. */
export function historyStart(from: Micros, clock: Clock): Micros {
  return Number.isFinite(from) ? midnightOf(from, clock, -7 * maxWeeks) : from;
}

/** Whether all the days that are looked at to judge a period have been loaded. */
export function hasHistory({dataset, clock}: Log, {from}: Period): boolean {
  if (!Number.isFinite(from)) return true;
  const [first, last] = [dayText(historyStart(from, clock), clock), dayText(from, clock)];
  return !dataset.unreadDays.some(unread => unread >= first && unread < last);
}

/** The time in which a lack of rows means something. `last` is the last row's time. */
export type Coverage = {from: Micros; to: Micros; last: Micros};

export async function coverageOf(db: Database, log: Log, period: Period): Promise<Coverage | undefined> {
  const span = await new Scope(log).span(db);
  if (!span) return undefined;
  const now = floorTo(log.clock.fromInstant(Date.now() * 1000), second);
  const hasLaterDays = log.dataset.unreadDays.some(text => Date.parse(text) * 1000 > span.last);
  const goesOn = now - span.last < maxLiveAge || period.from > span.last || hasLaterDays;
  return {from: span.first, to: Math.max(span.last + 1, goesOn ? now : -Infinity), last: span.last};
}
