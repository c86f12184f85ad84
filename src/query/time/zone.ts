// A time zone is a function from an instant to its UTC offset: a constant, `Intl` for a named zone, or `Date` for the
// machine's. SQLite has no zone rules, so `offsetChanges` lists the changes over a span for `time-sql.ts` to compile
// into a CASE. Neither `Intl` nor `Date` lists them, so it samples the offset weekly and bisects to the second. Two
// changes within one sampled week are not told apart.

import {readlinkSync} from 'node:fs';
import type {Micros} from '../dataset.ts';
import {UsageError, nearest} from '../errors.ts';
import {floorTo} from './calendar.ts';
import type {WallTime} from './calendar.ts';
import {day, hour, minute, second, week} from './duration.ts';

export type Zone = {
  name: string;
  /** How far the zone's clocks are ahead of UTC at an instant. */
  offsetAt(instant: Micros): Micros;
};

/** An offset, and the instant from which it holds. */
export type OffsetChange = {from: Micros; offset: Micros};

export const utc: Zone = {name: 'UTC', offsetAt: () => 0};

export function zoneNames(): string[] {
  return ['UTC', ...Intl.supportedValuesOf('timeZone')];
}

/** Reads `+09:00`, `-0330`, `+9` or `Z`. */
export function readOffset(text: string): Micros | undefined {
  if (/^z$/i.test(text)) return 0;
  const [, sign, hours, minutes = 0, seconds = 0] = /^([+-])([01]?\d)(?::?([0-5]\d))?(?::(\d\d))?$/.exec(text) ?? [];
  if (sign === undefined) return undefined;
  return (sign === '-' ? -1 : 1) * (Number(hours) * hour + Number(minutes) * minute + Number(seconds) * second);
}

/** Caches the offset at each UTC midnight, since Intl is slow. Only a day whose ends differ needs an exact lookup. */
function cachedByDay(offsetAt: Zone['offsetAt']): Zone['offsetAt'] {
  const days = new Map<Micros, Micros>();
  const atStartOf = (start: Micros): Micros => {
    const offset = days.get(start) ?? offsetAt(start);
    days.set(start, offset);
    return offset;
  };
  return instant => {
    const start = floorTo(instant, day);
    return atStartOf(start) === atStartOf(start + day) ? atStartOf(start) : offsetAt(instant);
  };
}

function intlZone(name: string): Zone {
  const format = new Intl.DateTimeFormat('en-US', {timeZone: name, timeZoneName: 'longOffset'});
  const offsetAt = (instant: Micros): Micros =>
    readOffset(format.format(Math.floor(instant / 1000)).split('GMT')[1] ?? '') ?? 0;
  return {name, offsetAt: cachedByDay(offsetAt)};
}

function suggestZone(name: string): string | undefined {
  const names = zoneNames();
  const city = `/${name.toLowerCase().replaceAll(' ', '_')}`;
  return names.find(candidate => candidate.toLowerCase().endsWith(city)) ?? nearest(name, names);
}

export function parseZone(name: string, flag: string): Zone {
  if (/^(etc\/)?(utc|gmt)$/i.test(name)) return utc;
  if (name === 'local') return machineZone();
  const offset = readOffset(name.replace(/^utc/i, ''));
  if (offset !== undefined) return {name, offsetAt: () => offset};
  try {
    return intlZone(name);
  } catch {
    const guess = suggestZone(name);
    const advice = guess
      ? `Did you mean ${guess}?`
      : 'Use a name like Europe/Berlin, or UTC, or an offset like +09:00.';
    throw new UsageError(`${flag} ${name} is not a time zone. ${advice}`);
  }
}

function machineZoneName(): string {
  try {
    return (process.env.TZ || readlinkSync('/etc/localtime'))
      .replace(/^:|.*zoneinfo\//, '')
      .replace(/^Etc\/UTC/, 'UTC');
  } catch {
    return new Intl.DateTimeFormat().resolvedOptions().timeZone;
  }
}

/** Avoids Intl, whose first use takes a tenth of the run time of a cached query. */
export function machineZone(): Zone {
  const offsetAt = (instant: Micros): Micros =>
    Math.round(0 - new Date(Math.floor(instant / 1000)).getTimezoneOffset() * 60) * second;
  return {name: machineZoneName(), offsetAt: cachedByDay(offsetAt)};
}

export function toWall(instant: Micros, zone: Zone): WallTime {
  return instant + zone.offsetAt(instant);
}

/** An ambiguous wall time resolves to its first occurrence; a skipped one uses the offset from before the change. */
export function toInstant(wall: WallTime, zone: Zone): Micros {
  const byEarlierOffset = wall - zone.offsetAt(wall - day);
  const byLaterOffset = wall - zone.offsetAt(wall + day);
  const onlyLaterFits = toWall(byEarlierOffset, zone) !== wall && toWall(byLaterOffset, zone) === wall;
  return onlyLaterFits ? byLaterOffset : byEarlierOffset;
}

/** Bounds the search, so that a stray time in the year 9999 does not produce 16,000 offset changes. */
const minChangeTime = Date.UTC(1900, 0) * 1000;
const maxChangeTime = Date.UTC(2100, 0) * 1000;

function firstSecondOfChange(zone: Zone, before: Micros, after: Micros): Micros {
  if (after - before <= second) return after;
  const middle = floorTo((before + after) / 2, second);
  const unchanged = zone.offsetAt(middle) === zone.offsetAt(before);
  return unchanged ? firstSecondOfChange(zone, middle, after) : firstSecondOfChange(zone, before, middle);
}

/** The offsets that hold from one instant to another. The first also stands for all time before. */
export function offsetChanges(zone: Zone, first: Micros, last: Micros): OffsetChange[] {
  const start = floorTo(Math.max(first, minChangeTime), day);
  const changes = [{from: start, offset: zone.offsetAt(start)}];
  for (let at = start; at < Math.min(last, maxChangeTime); at += week) {
    const offset = zone.offsetAt(at + week);
    if (offset !== zone.offsetAt(at)) changes.push({from: firstSecondOfChange(zone, at, at + week), offset});
  }
  return changes;
}
