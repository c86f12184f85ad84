import {OptionError} from '../errors.ts';
import {clockMicros, dayStart, fractionMicros, fullYear, hourOfDay, microsPerDay} from './calendar.ts';
import {microsPerSecond, monthNumber, yearlessDayStart, zoneMicros} from './calendar.ts';
import type {ParsedTime} from './written.ts';

const shorthands: Record<string, string> = {F: '%Y-%m-%d', T: '%H:%M:%S', R: '%H:%M', D: '%m/%d/%y'};
const upToTwoDigits = String.raw` ?\d\d?`;

const directives: Record<string, [part: string, pattern: string]> = {
  Y: ['year', String.raw`\d{4}`],
  y: ['year', String.raw`\d\d`],
  m: ['month', upToTwoDigits],
  b: ['monthName', '[a-z]+'],
  B: ['monthName', '[a-z]+'],
  h: ['monthName', '[a-z]+'],
  d: ['day', upToTwoDigits],
  e: ['day', upToTwoDigits],
  j: ['dayOfYear', String.raw`\d{1,3}`],
  a: ['weekday', '[a-z]+'],
  A: ['weekday', '[a-z]+'],
  H: ['hour', upToTwoDigits],
  k: ['hour', upToTwoDigits],
  I: ['hour', upToTwoDigits],
  l: ['hour', upToTwoDigits],
  p: ['half', '[ap]m'],
  M: ['minute', upToTwoDigits],
  S: ['second', upToTwoDigits],
  f: ['fraction', String.raw`\d+`],
  L: ['fraction', String.raw`\d+`],
  N: ['fraction', String.raw`\d+`],
  K: ['millis', String.raw`\d{1,3}`],
  s: ['epoch', String.raw`\d+`],
  z: ['zone', String.raw`Z|[+-]\d\d(?::?\d\d)?`],
  Z: ['zoneName', '[a-z]+'],
};

type TimeParts = Partial<Record<string, string>>;

function compile(format: string): {pattern: RegExp; names: string[]} {
  const names: string[] = [];
  const expanded = format.replaceAll(/%(.)/g, (whole, letter: string) => shorthands[letter] ?? whole);
  const source = expanded.replaceAll(/%[-:]?(.?)|\s+|[^\w\s]/g, (whole, letter?: string) => {
    if (letter === undefined) return whole.trim() === '' ? String.raw`\s+` : `\\${whole}`;
    if (letter === '%') return '%';
    const directive = directives[letter];
    if (directive === undefined) {
      const known = [...Object.keys(directives), ...Object.keys(shorthands)].map(key => `%${key}`).join(' ');
      throw new OptionError(`timeFormat ${format} has the unknown directive ${whole}. These work: ${known}.`);
    }
    names.push(directive[0]);
    return `(${directive[1]})`;
  });
  return {pattern: new RegExp(`^${source}$`, 'i'), names};
}

function startOfDay(
  {year, month = '1', monthName, day = '1', dayOfYear = '1'}: TimeParts,
  fileDateMs: number,
): number | null {
  const monthOfYear = monthName === undefined ? Number(month) : monthNumber(monthName);
  const start =
    year === undefined
      ? yearlessDayStart(monthOfYear, Number(day), fileDateMs)
      : dayStart(fullYear(year), monthOfYear, Number(day));
  return start === null ? null : start + (Number(dayOfYear) - 1) * microsPerDay;
}

function timeOf(parts: TimeParts, fileDateMs: number): ParsedTime | undefined {
  const {epoch, hour = '0', minute = '0', second = '0', half, zone, zoneName} = parts;
  const fraction = fractionMicros(parts.fraction ?? parts.millis?.padStart(3, '0'));
  if (epoch !== undefined) return {micros: Number(epoch) * microsPerSecond + fraction, zoned: true};
  const start = startOfDay(parts, fileDateMs);
  const clock = clockMicros(hourOfDay(Number(hour), half), Number(minute), Number(second));
  if (start === null || clock === null) return undefined;
  const offsetMicros = zoneMicros(zone ?? zoneName ?? '');
  return {micros: start + clock + fraction - (offsetMicros ?? 0), zoned: offsetMicros !== undefined};
}

/** A reader of times in one strftime format. */
export function strftimeParser(format: string, fileDateMs: number): (text: string) => ParsedTime | undefined {
  const {pattern, names} = compile(format);
  return text => {
    const match = pattern.exec(text.trim());
    return match ? timeOf(Object.fromEntries(names.map((name, at) => [name, match[at + 1]])), fileDateMs) : undefined;
  };
}
