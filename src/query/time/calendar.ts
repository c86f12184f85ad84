import type {Micros} from '../dataset.ts';
import {day, hour, minute, second} from './duration.ts';
import type {Duration} from './duration.ts';

/** A local date and time without a zone, encoded as if it were UTC. */
export type WallTime = Micros;

/** Coarsest first. `characters` is the length of the ISO 8601 prefix that names one. */
const units = {
  year: {length: {months: 12, micros: 0}, characters: 4},
  month: {length: {months: 1, micros: 0}, characters: 7},
  day: {length: {months: 0, micros: day}, characters: 10},
  hour: {length: {months: 0, micros: hour}, characters: 13},
  minute: {length: {months: 0, micros: minute}, characters: 16},
  second: {length: {months: 0, micros: second}, characters: 19},
};
export type CalendarUnit = keyof typeof units;
export const calendarUnits = Object.keys(units) as CalendarUnit[];

export function lengthOf(unit: CalendarUnit): Duration {
  return units[unit].length;
}

/** Rounds down, also before 1970. */
export function floorTo(time: Micros, step: Micros): Micros {
  return time - (((time % step) + step) % step);
}

function dateOf(wall: WallTime): Date {
  return new Date(floorTo(wall, 1000) / 1000);
}

/** Months since the year 0. */
export function monthNumber(wall: WallTime): number {
  const date = dateOf(wall);
  return date.getUTCFullYear() * 12 + date.getUTCMonth();
}

export function monthStart(month: number): WallTime {
  return new Date(0).setUTCFullYear(0, month, 1) * 1000;
}

/** A month on from 31 January is the last day of February. */
export function add(wall: WallTime, {months, micros}: Duration, times = 1): WallTime {
  if (months === 0) return wall + micros * times;
  const month = monthNumber(wall);
  const target = month + months * times;
  const timeOfDay = wall - floorTo(wall, day);
  const sameDay = monthStart(target) + (wall - timeOfDay - monthStart(month));
  return Math.min(sameDay, monthStart(target + 1) - day) + timeOfDay;
}

export function startOf(wall: WallTime, unit: CalendarUnit): WallTime {
  const {months, micros} = lengthOf(unit);
  return months === 0 ? floorTo(wall, micros) : monthStart(floorTo(monthNumber(wall), months));
}

/** `2019`, `2019-11`, `2019-11-17`, `2019-11-17T09` and so on. */
export function wallText(wall: WallTime, unit: CalendarUnit): string {
  return dateOf(wall)
    .toISOString()
    .slice(0, units[unit].characters - '2019-11-17T09:00:00.000Z'.length);
}

export function weekdayOf(wall: WallTime): string {
  return dateOf(wall).toUTCString().slice(0, 3);
}

/** Reads what `wallText` writes, also with a space for the `T`. A day that does not exist gives undefined. */
export function readWall(written: string): {start: WallTime; unit: CalendarUnit} | undefined {
  const text = written.replace(/[ t]/, 'T');
  const unit = calendarUnits.find(candidate => units[candidate].characters === text.length);
  const start = Date.parse(text + '0000-01-01T00:00:00Z'.slice(text.length)) * 1000;
  return unit && !Number.isNaN(start) && wallText(start, unit) === text ? {start, unit} : undefined;
}
