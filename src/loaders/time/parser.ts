import {cellOf} from '../numbers.ts';
import type {Cell} from '../records.ts';
import {microsPerSecond} from './calendar.ts';
import type {DateContext} from './dates.ts';
import {epochMicros, isPackedDate} from './epoch.ts';
import {strftimeReader} from './strftime.ts';
import {readWritten} from './written.ts';
import type {Moment} from './written.ts';

/** How the times of one file are read, as plain data. */
export type TimePlan = DateContext & {format?: string; note?: string};

export type TimeParser = {
  /** Whole microseconds since 1970, or null. A time without a zone is its wall clock read as if it were UTC. */
  parse(cell: Cell): number | null;
  /** Whether the time last parsed had a zone. */
  zoned: boolean;
};

type Reader = (text: string) => Moment | undefined;

const longestTime = 80;
const maxRemembered = 50_000;
const zero = 48;

function digitAt(text: string, at: number): number {
  const digit = text.charCodeAt(at) - zero;
  return digit >= 0 && digit <= 9 ? digit : NaN;
}

/**
 * Times are all different, but their hours are few. So `:MM:SS.fff` is read here, and the slow reader sees the rest
 * of the text once for each hour.
 */
function byTheHour(read: Reader): Reader {
  const hours = new Map<string, Moment | undefined>();
  let last = {before: '', after: '', hour: undefined as Moment | undefined};

  function remembered(text: string): Moment | undefined {
    if (hours.size > maxRemembered) hours.clear();
    // The key is copied: as a slice, it would keep a whole chunk of the file alive.
    if (!hours.has(text)) hours.set(structuredClone(text), read(text));
    return hours.get(text);
  }

  return text => {
    let colon = text.indexOf(':');
    // Apache has one more colon, before the hour.
    if (text[colon + 6] === ':' && text[colon - 5] === '/') colon += 3;
    const minute = digitAt(text, colon + 1) * 10 + digitAt(text, colon + 2);
    const second = digitAt(text, colon + 4) * 10 + digitAt(text, colon + 5);
    const isUsual = colon > 0 && text[colon + 3] === ':' && minute < 60 && second < 60;
    if (!isUsual || text.startsWith('24', colon - 2)) return remembered(text);

    let micros = (minute * 60 + second) * microsPerSecond;
    let end = colon + 6;
    if ((text[end] === '.' || text[end] === ',') && digitAt(text, end + 1) >= 0) {
      for (let worth = microsPerSecond / 10; digitAt(text, ++end) >= 0; worth /= 10) {
        if (worth >= 1) micros += digitAt(text, end) * worth;
      }
    }
    const before = text.slice(0, colon);
    const after = text.slice(end);
    if (before !== last.before || after !== last.after)
      last = {before, after, hour: remembered(`${before}:00:00${after}`)};
    return last.hour && {micros: last.hour.micros + micros, zoned: last.hour.zoned};
  };
}

function readCount(count: number | bigint, read: Reader): Moment | undefined {
  if (typeof count === 'number' && isPackedDate(count)) return read(String(count));
  const micros = epochMicros(count);
  return micros === null ? undefined : {micros, zoned: true};
}

function cellReader({format, ...context}: TimePlan): (cell: string | number | bigint) => Moment | undefined {
  if (format !== undefined) {
    const read = strftimeReader(format, context.fileDateMs);
    return cell => read(String(cell));
  }
  const read = byTheHour(text => readWritten(text, context));
  return cell => {
    const value = typeof cell === 'string' ? cellOf(cell) : cell;
    if (typeof value === 'string') return value.length > longestTime ? undefined : read(value);
    return typeof value === 'number' || typeof value === 'bigint' ? readCount(value, read) : undefined;
  };
}

export function timeParser(plan: TimePlan): TimeParser {
  const read = cellReader(plan);
  const parser: TimeParser = {
    zoned: false,
    parse(cell) {
      const moment = cell === null || typeof cell === 'boolean' ? undefined : read(cell);
      if (moment === undefined) return null;
      parser.zoned = moment.zoned;
      return moment.micros;
    },
  };
  return parser;
}
