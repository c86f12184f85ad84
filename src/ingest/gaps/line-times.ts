// Finds the hour of a line without parsing it. From records that were parsed, it learns where in a line the time stands
// and what it looks like. A line is then only tested against the hour of the line before it, and the real time parser
// is asked once for each new hour. What it learns must give the right hour for every sample, or it is not used.

import type {Micros} from '../../query/dataset.ts';

/** A parsed record: its first line as bytes, and its time as written and as read. */
export type TimeSample = {line: string; written: string; time: Micros};

/** The times from `from` on and before `to`, and a sticky pattern for the lines that have one of them. */
export type Hour = {from: Micros; to: Micros; pattern: RegExp};

/** Gives the hour of the line that starts at an index, if it has a time where the samples do. */
export type HourFinder = (text: string, at: number) => Hour | undefined;

const hourMicros = 3_600_000_000;
const maxCachedHours = 20_000;

const escape = (text: string) => text.replaceAll(/[^\w ]/g, '\\$&');

/** A pattern for text like this, with any digits, words and sign. */
function shapeOf(text: string): string {
  return text.replaceAll(/\d+|[A-Za-z]+|[+-]|./gs, piece => {
    if (/\d/.test(piece)) return String.raw`\d+`;
    if (/[A-Za-z]/.test(piece)) return '[A-Za-z]+';
    return /[+-]/.test(piece) ? '[+-]' : escape(piece);
  });
}

/** A written time in three pieces. The middle one changes within an hour, and `zero` is its least value. */
type Pieces = {before: string; varying: string; zero: string; after: string; micros: Micros};

function piecesOf(written: string): Pieces | undefined {
  // Without a year, a time inside the message may take the place of this one.
  const [, before, after = ''] =
    /^(.*\d):\d\d:\d\d(?:[.,]\d+)?((?: ?[A-Za-z]+| ?[+-]\d\d:?\d*| \d{4})*)$/.exec(written) ?? [];
  if (before !== undefined && /\d{4}/.test(before + after)) {
    const varying = String.raw`:[0-5]\d:[0-5]\d(?:[.,]\d+)?`;
    return {before: shapeOf(before), varying, zero: ':00:00', after: shapeOf(after), micros: hourMicros};
  }
  const digits = /^(\d{10}|\d{13}|\d{16}|\d{19})(\.\d+)?$/.exec(written)?.[1]?.length;
  if (digits === undefined) return undefined;
  const varying = String.raw`\d{${digits - 7}}(?:\.\d+)?`;
  return {before: String.raw`\d{7}`, varying, zero: '0'.repeat(digits - 7), after: '', micros: 1_000_000_000};
}

/** Patterns for what may stand before the time, the most exact first, each with one for the rest of the line. */
function anchorsOf(head: string, delimiter: string | undefined): [before: string, rest: string][] {
  if (delimiter !== undefined) {
    const cell = `[^${escape(delimiter)}\\n"]*${escape(delimiter)}`;
    return [[`(?:${cell}){${head.split(delimiter).length - 1}}"?`, '']];
  }
  const key = /(?:"[^"]+": ?"?|\b[\w.@]+="?)$/.exec(head)?.[0];
  const start = head.startsWith('{') ? '\\{' : '';
  // A key that comes twice may be another object's.
  const byKey: [string, string][] = key ? [[`${start}[^\\n]*?${escape(key)}`, `(?![^\\n]*${escape(key)})`]] : [];
  const byBracket: [string, string][] = head.endsWith('[') ? [[String.raw`[^\s[]+ [^[\n]*\[`, '']] : [];
  return [[escape(head), ''], ...byKey, ...byBracket];
}

type Options = {parse(written: string): Micros | null; delimiter?: string};

function finderFor([before, rest]: [string, string], pieces: Pieces, {parse}: Options): HourFinder {
  // A zone or more digits after the time would be part of it.
  const end = String.raw`(?![\w:+.-]|,\d{3}\b| ?[+-]\d{2}| (?:[AP]M|UTC|GMT|[A-Z]{1,3}[SD]?T)\b)${rest}`;
  const anyHour = new RegExp(`${before}(${pieces.before})${pieces.varying}(${pieces.after})${end}`, 'y');
  const hours = new Map<string, Hour | undefined>();
  return (text, at) => {
    anyHour.lastIndex = at;
    const [, head, tail = ''] = anyHour.exec(text) ?? [];
    if (head === undefined) return undefined;
    const written = head + pieces.zero + tail;
    if (hours.size > maxCachedHours) hours.clear();
    if (!hours.has(written)) {
      const from = parse(written);
      const pattern = new RegExp(`${before}${escape(head)}${pieces.varying}${escape(tail)}${end}`, 'y');
      hours.set(written, from === null ? undefined : {from, to: from + pieces.micros, pattern});
    }
    return hours.get(written);
  };
}

export function learnHours(samples: readonly TimeSample[], options: Options): HourFinder | undefined {
  const first = samples.find(({line, written}) => line.includes(written) && piecesOf(written));
  const pieces = first && piecesOf(first.written);
  if (!first || !pieces) return undefined;
  const anchors = anchorsOf(first.line.slice(0, first.line.indexOf(first.written)), options.delimiter);
  const scored = anchors.map(anchor => {
    const find = finderFor(anchor, pieces, options);
    const found = samples.flatMap(({line, time}) => {
      const hour = find(line, 0);
      return hour ? [hour.from <= time && time < hour.to] : [];
    });
    return {find, matches: found.every(Boolean) ? found.length : 0};
  });
  const [best] = scored.sort((a, b) => b.matches - a.matches);
  return best && best.matches > samples.length / 2 ? best.find : undefined;
}

/** Whether a line has anything that some reader could take for a time. */
export function mayHaveTime(line: string): boolean {
  return /\d:\d\d|\d{4}[-/.]\d|\d[-/.]\d{4}|\d[-/]\d\d?[-/]\d|\d{8}/.test(line);
}
