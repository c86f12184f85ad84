// The times and levels that text logs write, as parts for regular expressions.
import {zoneNames} from '../time/calendar.ts';

const clock = String.raw`\d\d?:\d\d:\d\d(?:[.,:]\d{1,9}(?![\d,;]))?(?: [AP]M\b)?`;
const zone = String.raw`(?:Z| ?[+-]\d\d:?\d\d\b|[+-]\d\d\b| (?:${zoneNames.join('|')})\b)?`;
const month = '(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)';
const weekday = '(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? )?';

export const timestampPattern = [
  String.raw`\d{1,4}[-/.] ?\d\d?[-/.] ?\d{1,4}\.?(?:[T_]|,? +| - )${clock}${zone}`,
  String.raw`\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?!:)${zone}`,
  String.raw`${weekday}\d\d?[-/ ]${month}[-/ ]\d{4}[ :]${clock}${zone}`,
  String.raw`${weekday}${month} +\d\d?,? (?:\d{4} )?${clock}(?: (?:19|20)\d\d\b)?`,
  // Android, and old Hadoop.
  String.raw`[01]\d-[0-3]\d ${clock}`,
  String.raw`\d\d[01]\d[0-3]\d [0-2]\d[0-5]\d[0-5]\d`,
].join('|');

export const levelPattern =
  'TRACE|DEBUG|INFO|INFORMATION|NOTICE|WARN|WARNING|ERROR|SEVERE|FATAL|CRITICAL|CRIT|ALERT|EMERG|PANIC|' +
  'FINEST|FINER|FINE|VERBOSE|SUCCESS|LOG|TRC|VRB|DBG|INF|WRN|ERR|FTL';

export const fullNames: Record<string, string> = {
  trc: 'trace',
  vrb: 'verbose',
  dbg: 'debug',
  inf: 'info',
  wrn: 'warn',
  err: 'error',
  ftl: 'fatal',
  i: 'info',
  w: 'warn',
  e: 'error',
  f: 'fatal',
};

const shortNames = new Map(Object.entries(fullNames));
const usualNames = new Map(levelPattern.split('|').map(name => [name, name.toLowerCase()]));

export function levelName(text: string | undefined): string | null {
  if (text === undefined) return null;
  const name = usualNames.get(text) ?? text.toLowerCase();
  return shortNames.get(name) ?? name;
}

/** A level in capitals, or in any case where brackets, a colon or its place at the start set it apart. */
export const levelMatchers = [
  new RegExp(String.raw`^[\s,:|-]*(?:[\[<(] *)?(${levelPattern})(?: *[\]>):|]|\t|  | - | *$)`, 'i'),
  new RegExp(String.raw`(?:^|[\s|\[<(,]|(?<=\w)\.)(${levelPattern})(?: *[\]>)]|(?=[\s:|/,]|$))`),
  new RegExp(String.raw`(?:\[(?:\w*:)?|\blevel=)(${levelPattern})(?: *\]|(?= ))`, 'i'),
  /^[\s,:|-]*(trace|debug|info|warn|warning|error|fatal) /,
];
export const maxLevelSearchCharacters = 160;

/** Threads and loggers may stand before the level, but not the words of a message. */
function isPreamble(text: string): boolean {
  if (text === '') return true;
  const words = text.replaceAll(/\[[^\]]*\]|\([^)]*\)/g, ' ').match(/(?<!\S)\p{L}+(?!\S)/gu) ?? [];
  return words.length <= 2;
}

/** A line is read once for its `message` and again for its `body`. */
export function rememberingLast<Result>(read: (text: string) => Result): (text: string) => Result {
  let last: {text: string; result: Result} | undefined;
  return text => (last?.text === text ? last : (last = {text, result: read(text)})).result;
}

/** The level near the start of a text, and the stretch that it takes up with its brackets. */
export const findLevel = rememberingLast(searchLevel);

function searchLevel(text: string): {level: string; start: number; end: number} | undefined {
  const head = text.slice(0, maxLevelSearchCharacters);
  for (const matcher of levelMatchers) {
    const found = matcher.exec(head);
    if (found && isPreamble(text.slice(0, found.index))) {
      return {level: found[1]!, start: found.index, end: found.index + found[0].length};
    }
  }
  return undefined;
}
