import type {Micros} from '../dataset.ts';
import {UsageError} from '../errors.ts';

export const second = 1_000_000;
export const minute = 60 * second;
export const quarterHour = 15 * minute;
export const hour = 60 * minute;
export const day = 24 * hour;
export const week = 7 * day;

/** Months have no fixed length, so a duration is in months or in microseconds, and the other member is 0. */
export type Duration = {months: number; micros: Micros};

const fixedUnits: Record<string, Micros> = {ms: 1000, s: second, m: minute, min: minute, h: hour, d: day, w: week};

/** Reads `90s`, `15m`, `1h30m`, `1.5d`, `1w`, `3mo` or `1y`. */
export function readDuration(text: string): Duration | undefined {
  const calendar = /^(\d{1,4})(mo|y)$/.exec(text);
  if (calendar) return {months: Number(calendar[1]) * (calendar[2] === 'y' ? 12 : 1), micros: 0};
  const terms = [...text.matchAll(/(\d{1,9}(?:\.\d+)?)(ms|min|[smhdw])/gy)];
  if (terms.length === 0 || terms.map(([term]) => term).join('') !== text) return undefined;
  const micros = terms.reduce((sum, [, count, unit = '']) => sum + Number(count) * (fixedUnits[unit] ?? 0), 0);
  return {months: 0, micros: Math.round(micros)};
}

/** The value of a flag that takes a length of time above zero. */
export function parseDuration(text: string, flag: string): Duration {
  const duration = readDuration(text);
  if (duration && duration.months + duration.micros > 0) return duration;
  throw new UsageError(`${flag} ${text} is not a length of time. Write it like 30s, 15m, 1h, 1d, 1w, 1mo or 1y.`);
}

/** The value of a flag that takes a fixed length of time, which may be zero. */
export function parseMicros(text: string, flag: string): Micros {
  const duration = readDuration(text);
  if (duration?.months === 0) return duration.micros;
  throw new UsageError(`${flag} ${text} is not a fixed length of time. Write it like 30s, 15m, 1h, 1d or 1w.`);
}

/** For comparing and estimating only: a month counts as a twelfth of a year. */
export function roughLength({months, micros}: Duration): Micros {
  return micros + (months * 365.25 * day) / 12;
}
