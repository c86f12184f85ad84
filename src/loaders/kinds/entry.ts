// An entry is one record while it is being read. Every value goes in through `addValue`, which is why the same facts
// land in the same fields whatever wrote them.

import type {Kind} from '../catalogue/kind.ts';
import {syslogLevels} from '../catalogue/parts.ts';
import {levelName} from '../formats/entry-parts.ts';
import {cellOf} from '../numbers.ts';
import type {Cell} from '../records.ts';
import {strftimeParser} from '../time/strftime.ts';
import {unescaped} from './escapes.ts';
import type {Groups} from './pattern.ts';
import {requestCells, requestFields, withoutPort} from './request-line.ts';

export type Fields = Map<string, Cell>;

export type Entry = {
  /** The innermost kind that read it. */
  kind: Kind;
  /** The name of the outermost envelope, if it came in one. */
  envelope?: string;
  fields: Fields;
  time: Cell;
  /** The key that has the time, in a record of named values. */
  timeKey?: string;
  /** How many of the first fields are the record's own keys. Text has none. */
  ownKeys?: number;
  /** Whether lines that start no record are no part of it, unless they are a stack trace. */
  isClosed?: boolean;
  /** Its first line, where that is less than the line that it was found in. */
  text?: string;
};

export function newEntry(kind: Kind): Entry {
  return {kind, fields: new Map(), time: null};
}

export function has({fields}: Entry, field: string): boolean {
  return (fields.get(field) ?? null) !== null;
}

export function isSevere(entry: Entry | undefined): boolean {
  return /^(?:err|crit|fatal|severe|panic|alert|emerg)/i.test(String(entry?.fields.get('level')));
}

/** What a record has already is never replaced. */
export function fill(entry: Entry, field: string, value: Cell): void {
  if (value !== null && !has(entry, field)) entry.fields.set(field, value);
}

export const millisecondsIn: Record<string, number> = {
  ns: 1e-6,
  us: 1e-3,
  µs: 1e-3,
  μs: 1e-3,
  micros: 1e-3,
  ms: 1,
  msecs: 1,
  s: 1e3,
  m: 6e4,
  h: 36e5,
};
const durationPart = /(\d+(?:\.\d+)?) ?(ns|[uµμ]s|micros|msecs|ms|s|m|h)/gy;

/** Rounded to a nanosecond, so that 0.022 seconds are 22 milliseconds exactly. */
export function inMilliseconds(count: number, unit: string): number | null {
  return count >= 0 ? Math.round(count * millisecondsIn[unit]! * 1e6) / 1e6 : null;
}

/** Of `1m3.5s` or `12 ms`. A number alone has no unit, and gives null. */
export function durationOf(written: string): number | null {
  // Koa groups the thousands.
  const text = written[1] === ',' ? written.replace(/^(\d),(?=\d{3}ms$)/, '$1') : written;
  let [sum, length] = [0, 0];
  durationPart.lastIndex = 0;
  for (let part = durationPart.exec(text); part !== null; part = durationPart.exec(text)) {
    sum += Number(part[1]) * millisecondsIn[part[2]!]!;
    length = durationPart.lastIndex;
  }
  return length > 0 && length === text.length ? inMilliseconds(sum, 'ms') : null;
}

const formatParsers = new Map<string, ReturnType<typeof strftimeParser>>();

/** A time in a kind's own format is respelled in ISO 8601, so that one rule reads the times of a file of several kinds. */
function respelled(text: string, format: string): string {
  const hasYear = /%[YyFDs]/.test(format);
  // In a leap year every day exists.
  if (!formatParsers.has(format)) formatParsers.set(format, strftimeParser(format, Date.UTC(2024, 11, 30)));
  const time = formatParsers.get(format)!(text);
  if (time === undefined) return text;
  const seconds = new Date(Math.floor(time.micros / 1000))
    .toISOString()
    .slice(hasYear ? 0 : 5, 19)
    .replace('T', ' ');
  const micros = time.micros % 1e6;
  return `${seconds}${micros > 0 ? `.${String(micros).padStart(6, '0')}` : ''}${time.zoned ? 'Z' : ''}`;
}

export const endsInZone = /(?:\dZ|:\d\d(?:[.,]\d+)? ?[+-]\d\d(?::?\d\d)?| (?:UTC|GMT))$/;

export function hasYearAndZone(time: Cell): boolean {
  return typeof time === 'string'
    ? /^\d{9,}(?:\.\d+)?$/.test(time) || (/\d{4}/.test(time) && endsInZone.test(time))
    : time !== null;
}

function timeOf(text: string, {timeFormat, isUtc}: Kind): string {
  const time = timeFormat === undefined ? text : respelled(text, timeFormat);
  return isUtc && !endsInZone.test(time) ? `${time} UTC` : time;
}

function addUrl(entry: Entry, url: string): void {
  const mark = url.indexOf('?');
  fill(entry, 'path', mark < 0 ? url : url.slice(0, mark));
  if (mark >= 0) fill(entry, 'query', url.slice(mark + 1) || null);
}

/** The first of a list of forwarded addresses is the client. The list is kept too. */
function addAddress(entry: Entry, text: string): void {
  const comma = text.indexOf(',');
  if (has(entry, 'ip') || text === '?' || text === '[local]') return;
  fill(entry, 'ip', withoutPort(comma < 0 ? text : text.slice(0, comma)));
  if (comma >= 0) fill(entry, 'forwarded_for', text);
}

function addLevel(entry: Entry, text: string, {levels}: Kind): void {
  const named = levels && Object.hasOwn(levels, text) ? levels[text]! : undefined;
  fill(entry, 'level', named ?? (/^\d/.test(text) ? null : levelName(text.trim())));
}

export const textFields = new Set(
  'body message logger program host remote_user method path query referer agent request_id trace_id'.split(' '),
);

/** Whether a group's text goes into the field of its name, with nothing else made of it. */
export function isPlainGroup(name: string): boolean {
  return !/^(?:time|date|clock|zone|level|syslog_priority|message|msg|request|url|ip|status|duration(?:_\w+)?)$/.test(
    name,
  );
}

export function plainValue(name: string, text: string): Cell {
  return textFields.has(name) ? text : cellOf(text);
}

/** Reads a value by the name of its group or key, as `Kind` describes. */
export function addValue(entry: Entry, name: string, written: string, kind: Kind): void {
  if (name === 'message') entry.fields.set(name, entry.fields.get(name) ?? null);
  if (written === '' || (written === '-' && name !== 'level' && name !== 'message')) return;
  const text = unescaped(written, name, kind);
  switch (name) {
    case 'time':
      entry.time ??= timeOf(text, kind);
      return;
    case 'level':
      return addLevel(entry, text, kind);
    case 'syslog_priority':
      return fill(entry, 'level', Object.values(syslogLevels)[Number(text) % 8]!);
    case 'request':
      return requestCells(text).forEach((cell, at) => fill(entry, requestFields[at]!, cell));
    case 'url':
      return addUrl(entry, text);
    case 'ip':
      return addAddress(entry, text);
    case 'status':
      return fill(entry, name, /^-?\d+$/.test(text) ? (text[0] === '-' ? null : Number(text)) : text);
    case 'duration':
      return fill(entry, 'duration_ms', durationOf(text));
    case 'duration_s':
    case 'duration_ms':
    case 'duration_us':
    case 'duration_ns':
      return fill(entry, 'duration_ms', inMilliseconds(Number(text), name.slice('duration_'.length)));
    default:
      return fill(entry, name, plainValue(name, text));
  }
}

export function addGroups(entry: Entry, groups: Groups, kind: Kind): void {
  const {date, clock, zone} = groups;
  const isInParts = date !== undefined && clock !== undefined;
  if (isInParts) addValue(entry, 'time', zone ? `${date} ${clock} ${zone}` : `${date} ${clock}`, kind);
  for (const name in groups) {
    const text = groups[name];
    if (text !== undefined && !(isInParts && /^(?:date|clock|zone)$/.test(name))) addValue(entry, name, text, kind);
  }
}

/** The kinds that are read by code, as the last resort for a line. */
export const plainKinds = {
  json: {name: 'json', title: 'any JSON'},
  logfmt: {name: 'logfmt', title: 'any `key=value` pairs'},
  dated: {name: 'application', title: 'any line that starts with a time'},
  request: {name: 'request', title: 'any line with a request and its status', escapes: 'backslash'},
  text: {name: 'text', title: 'any other text'},
} satisfies Record<string, Kind>;
