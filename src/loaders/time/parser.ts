import {cellOf} from '../numbers.ts';
import type {Cell} from '../records.ts';
import {microsPerSecond} from './calendar.ts';
import type {DateContext} from './dates.ts';
import {dayNumberText} from './day-numbers.ts';
import {epochMicros, isCompactDate} from './epoch.ts';
import {strftimeParser} from './strftime.ts';
import {parseTimeText} from './written.ts';
import type {ParsedTime} from './written.ts';

/** How the times of one file are read, as plain data. */
export type TimePlan = DateContext & {
  format?: string;
  dayNumbers?: boolean;
  note?: string;
  isUtc?: boolean;
  /** The first times are dates, so a small number among the later ones is something else, and no time in 1970. */
  hasRealTimes?: boolean;
};

export type TimeParser = {
  /** Whole microseconds since 1970, or null. A time without a zone is its wall clock read as if it were UTC. */
  parse(cell: Cell): number | null;
  /** Whether the time last parsed had a zone. */
  zoned: boolean;
};

type TimeTextParser = (text: string) => ParsedTime | undefined;

const maxTimeCharacters = 80;
const maxCachedTimes = 50_000;
const zero = 48;

/** Whether a text has `before` up to `start` and `after` from `end`. Comparing slices of it would be slower. */
function isBetween(
  text: string,
  start: number,
  end: number,
  {before, after}: {before: string; after: string},
): boolean {
  if (start !== before.length || text.length - end !== after.length) return false;
  for (let at = start - 1; at >= 0; at--) if (text.charCodeAt(at) !== before.charCodeAt(at)) return false;
  for (let at = 0; at < after.length; at++) if (text.charCodeAt(end + at) !== after.charCodeAt(at)) return false;
  return true;
}

function digitAt(text: string, at: number): number {
  const digit = at < text.length ? text.charCodeAt(at) - zero : -1;
  return digit >= 0 && digit <= 9 ? digit : NaN;
}

/**
 * Times are all different, but their hours are few. So `:MM:SS.fff` is read here, and the slow reader sees the rest
 * of the text once for each hour.
 */
function cachedByHour(parseTime: TimeTextParser): TimeTextParser {
  const cache = new Map<string, ParsedTime | undefined>();
  let last = {before: '', after: '', hour: undefined as ParsedTime | undefined};

  function cached(text: string): ParsedTime | undefined {
    if (cache.size > maxCachedTimes) cache.clear();
    // The key is copied: as a slice, it would keep a whole chunk of the file alive.
    if (!cache.has(text)) cache.set(structuredClone(text), parseTime(text));
    return cache.get(text);
  }

  return text => {
    let colon = text.indexOf(':');
    // Apache has one more colon, before the hour.
    if (text[colon + 6] === ':' && text[colon - 5] === '/') colon += 3;
    const minute = digitAt(text, colon + 1) * 10 + digitAt(text, colon + 2);
    const second = digitAt(text, colon + 4) * 10 + digitAt(text, colon + 5);
    const isUsual = colon > 0 && text[colon + 3] === ':' && minute < 60 && second < 60;
    if (!isUsual || text.startsWith('24', colon - 2)) return cached(text);

    let micros = (minute * 60 + second) * microsPerSecond;
    let end = colon + 6;
    if ((text[end] === '.' || text[end] === ',') && digitAt(text, end + 1) >= 0) {
      for (let placeValue = microsPerSecond / 10; digitAt(text, ++end) >= 0; placeValue /= 10) {
        if (placeValue >= 1) micros += digitAt(text, end) * placeValue;
      }
    }
    if (!isBetween(text, colon, end, last)) {
      const [before, after] = [text.slice(0, colon), text.slice(end)];
      last = {before, after, hour: cached(`${before}:00:00${after}`)};
    }
    return last.hour && {micros: last.hour.micros + micros, zoned: last.hour.zoned};
  };
}

function parseNumber(number: number | bigint, parseTime: TimeTextParser): ParsedTime | undefined {
  if (typeof number === 'number' && isCompactDate(number)) return parseTime(String(number));
  const micros = epochMicros(number);
  return micros === null ? undefined : {micros, zoned: true};
}

function cellParser({
  format,
  dayNumbers,
  ...context
}: TimePlan): (cell: string | number | bigint) => ParsedTime | undefined {
  if (format !== undefined) {
    const parseTime = strftimeParser(format, context.fileDateMs);
    return cell => parseTime(String(cell));
  }
  const parseTime = cachedByHour(text => parseTimeText(text, context));
  return cell => {
    const value = (dayNumbers ? dayNumberText(cell) : undefined) ?? (typeof cell === 'string' ? cellOf(cell) : cell);
    if (typeof value === 'string') return value.length > maxTimeCharacters ? undefined : parseTime(value);
    return typeof value === 'number' || typeof value === 'bigint' ? parseNumber(value, parseTime) : undefined;
  };
}

export function timeParser(plan: TimePlan): TimeParser {
  const parseTime = cellParser(plan);
  const parser: TimeParser = {
    zoned: false,
    parse(cell) {
      const time = cell === null || typeof cell === 'boolean' ? undefined : parseTime(cell);
      if (time === undefined) return null;
      parser.zoned = time.zoned || plan.isUtc === true;
      return time.micros;
    },
  };
  return parser;
}
