import {clockMicros, fractionMicros, hourOfDay, zoneMicros} from './calendar.ts';
import {parseDate} from './dates.ts';
import type {DateContext} from './dates.ts';

/** Microseconds since 1970. Without a zone, that is the wall clock read as if it were UTC. */
export type ParsedTime = {micros: number; zoned: boolean};

const clockAndZone = new RegExp(
  // The last part of an address such as 10.11.12.13 is no hour.
  String.raw`^(?!\d{1,3}(?:\.|$))(?:[T_:-]|,? +(?:[-@] |at )?)?(?:(?<halfBefore>오전|오후) ?)?` +
    String.raw`(?:(?<hour>\d\d?)(?:[:.](?<minute>\d\d)(?:[:.](?<second>\d\d))?|(?<packed>\d\d(?:\d\d)?))?` +
    String.raw`(?:[.,:](?<fraction>\d+))?(?: ?(?<half>[AP]\.?M\.?))?)?` +
    String.raw`(?: ?(?:UTC|GMT)?(?<offset>[+-]\d\d?(?::?\d\d)?))?(?: ?(?<name>[A-Z]{1,5}))?` +
    // A region after the offset, Go's monotonic reading, or asctime's year.
    String.raw`(?: ?\[[\w/+-]+\]| \([\w ]+\)| m=[+-][\d.]+| \d{4})?$`,
  'i',
);

/** A date, with or without a clock and a zone, in any spelling that is known. */
export function parseTimeText(rawText: string, context: DateContext): ParsedTime | undefined {
  const text = rawText
    .replaceAll(/[\u00a0\u202f]/g, ' ')
    .trim()
    .replace(/^\[(.*)\]$/, '$1');
  const date = parseDate(text, context);
  const parts = date && clockAndZone.exec(text.slice(date.length))?.groups;
  if (!date || !parts) return undefined;

  const {
    hour = '0',
    packed = '',
    minute = packed.slice(0, 2),
    second = packed.slice(2),
    fraction,
    offset,
    name,
  } = parts;
  if (name !== undefined && offset === undefined && !/^(?:[A-Z]{1,4}T|UTC|MSK|[Zz]|utc)$/.test(name)) return undefined;
  const clock = clockMicros(hourOfDay(Number(hour), parts.half ?? parts.halfBefore), Number(minute), Number(second));
  if (clock === null) return undefined;
  const offsetMicros = zoneMicros(offset ?? name ?? '');
  return {
    micros: date.start + clock + fractionMicros(fraction) - (offsetMicros ?? 0),
    zoned: offsetMicros !== undefined,
  };
}
