import {withoutColourCodes} from '../text/lines.ts';
import {findLevel, levelName, levelPattern, timestampPattern} from './entry-parts.ts';
import {shareOf, unindented} from './format.ts';
import type {TextFormat} from './format.ts';
import {multilineParser} from './line-records.ts';
import type {FieldPairs} from './line-records.ts';

/** Before the time there may be a level, a Ruby logger's initial, or Redis's process and role. */
const beforeTime = String.raw`\[?(${levelPattern}) *\]?[ :|-]+(?:\[[^\]]{1,60}\] +)?|[DIWEF], |\d+:[MSCX] `;
const recordStart = new RegExp(
  String.raw`^(?:${beforeTime})?\[?(${timestampPattern})(?: #\d+(?=\]))?\]?(?![^\s,:|\[-])`,
  'i',
);
/** Kubernetes and other users of glog: `E0501 10:00:00.123456   1 main.go:7] text`. */
const glogStart = /^([IWEF])(\d{4} \d\d:\d\d:\d\d\.\d+)(?= )/;

/** Logback's default has a clock but no day, and Python's `WARNING:root:text` no time at all. */
const undatedStart = new RegExp(
  String.raw`^(?:\[?(\d\d:\d\d:\d\d(?:[.,]\d+)?)\]? +(?=(?:\[[^\]]{1,80}\] +)?\[?(?:${levelPattern})\b)|(${levelPattern}):(?=[\w.]+:))`,
);

const separators = /^(?:[\s,:|]|-+(?=\s)){1,80}/;

function startOf(rawText: string): {level?: string; time?: string; rest: string} | undefined {
  const text = withoutColourCodes(rawText);
  const start = recordStart.exec(text) ?? glogStart.exec(text);
  if (start) return {level: start[1], time: start[2], rest: text.slice(start[0].length)};
  const undated = undatedStart.exec(text);
  return undated ? {level: undated[2], time: undated[1], rest: text.slice(undated[0].length)} : undefined;
}

/** The message is all of the line but its time and level. */
function levelAndMessage(rest: string): {level?: string; message: string} {
  const found = findLevel(rest);
  if (found === undefined) return {message: rest.replace(separators, '')};
  const before = rest
    .slice(0, found.start)
    .replace(separators, '')
    .replace(/[\s|-]+$/, '');
  const after = rest.slice(found.end).replace(separators, '');
  return {level: found.level, message: before === '' ? after : `${before} ${after}`};
}

function startRecord(text: string): FieldPairs | undefined {
  const start = startOf(text);
  if (start === undefined) return undefined;
  const {level, message} = start.level
    ? {...start, message: start.rest.replace(separators, '')}
    : levelAndMessage(start.rest);
  return [
    ['time', start.time ?? null],
    ['level', levelName(level)],
    ['message', message || null],
  ];
}

/** The level of a line that starts with a time of its own. */
export function levelOfLogLine(text: string): string | undefined {
  const start = startOf(text);
  return start && (start.level ?? findLevel(start.rest)?.level);
}

/** Whether a line is surely a log entry and not a row of cells that starts with a time. */
export function startsLikeLogLine(text: string): boolean {
  const rest = startOf(text)?.rest;
  if (rest === undefined) return false;
  if (undatedStart.test(text)) return true;
  return /^ +[^\s,;|]/.test(rest) || (!/^,\S/.test(rest) && findLevel(rest)?.start === 0);
}

export const log4j: TextFormat = {
  name: 'log4j',
  recognises({texts}) {
    const starts = unindented(texts)
      .map(startOf)
      .filter(start => start !== undefined);
    if (starts.length > 1 && shareOf(unindented(texts), text => startOf(text) !== undefined) >= 0.2) return true;
    // One dated line does not make the rest its continuation, unless it is an entry in full.
    const [first = ''] = texts;
    return (texts.length === 1 ? startOf(first) : levelOfLogLine(first)) !== undefined;
  },
  prepare: () => ({parser: builder => multilineParser(builder, {start: startRecord, messageFields: ['message']})}),
};
