import {withoutColourCodes} from '../text/lines.ts';
import {findLevel, levelPattern, rememberingLast, timestampPattern} from './entry-parts.ts';

/** Before the time there may be a level, a Ruby logger's initial, or Redis's process and role. */
const beforeTime = String.raw`\[?(${levelPattern}) *\]?[ :|-]+(?:\[[^\]]{1,60}\] +)?|[DIWEF], |\d+:[MSCX] `;
export const recordStart = new RegExp(
  String.raw`^(?:${beforeTime})?\[?(${timestampPattern})(?: #\d+(?=\]))?\]?(?![^\s,:|\[-])`,
  'i',
);
/** Kubernetes and other users of glog: `E0501 10:00:00.123456   1 main.go:7] text`. */
export const glogStart = /^([IWEF])(\d{4} \d\d:\d\d:\d\d\.\d+)(?= )/;

/** Logback's default has a clock but no day, and Python's `WARNING:root:text` no time at all. */
export const undatedStart = new RegExp(
  String.raw`^(?:\[?(\d\d:\d\d:\d\d(?:[.,]\d+)?)\]? +(?=(?:\[[^\]]{1,80}\] +)?\[?(?:${levelPattern})\b)|(${levelPattern}):(?=[\w.]+:))`,
);

export const separators = /^(?:[\s,:|]|-+(?=\s)){1,80}/;

export const startOf = rememberingLast(readStart);

function readStart(rawText: string): {level?: string; time?: string; rest: string} | undefined {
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

/** The level and message of a line that starts with its time. */
export function levelAndMessageOf(text: string): {level?: string; message: string} | undefined {
  const start = startOf(text);
  if (start === undefined) return undefined;
  return start.level ? {level: start.level, message: start.rest.replace(separators, '')} : levelAndMessage(start.rest);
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
  // The rest of a time as Go or JavaScript prints it, and then the next cell.
  if (/^ (?:[A-Z]{3,5}(?: m=[+-][\d.]+)?|GMT[+-]\d{4}(?: \([^)]*\))?)[,;\t]/.test(rest)) return false;
  return /^ +[^\s,;|]/.test(rest) || (!/^,\S/.test(rest) && findLevel(rest)?.start === 0);
}
