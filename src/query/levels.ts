// The one scale of levels. A field keeps the word that its logger wrote, in lower case; comparing, sorting and
// counting errors go by the word's rank on this scale. Levels written as numbers are first turned into words, in
// `analyses/log/level-numbers.ts`.

import {call, integer, list, literal, sql} from './sql.ts';
import type {Sql} from './sql.ts';
import type {Value} from './value.ts';

/** From least to most severe. A level's rank is its index. */
export const levels = ['trace', 'debug', 'info', 'notice', 'warn', 'error', 'fatal'] as const;

export type Level = (typeof levels)[number];

/** The commonest levels come first, since SQL tries them in this order. */
const otherSpellings: Record<Level, string> = {
  info: 'information informational inf i log success config http note system',
  debug: 'dbg dbug debu d fine',
  warn: 'warning wrn warng w',
  error: 'err eror erro e severe',
  trace: 'trc trce trac t verbose vrb verb v finer finest silly',
  notice: 'noti ntc n',
  fatal: 'ftl fata f crit critical crt alert alrt emerg emergency emer panic pani dpanic dpan assert wtf',
};

const spellings = Object.entries(otherSpellings).flatMap(([level, others]) =>
  [level, ...others.split(' ')].map(word => [word, levels.findIndex(each => each === level)] as const),
);
const ranks = new Map(spellings);
const commonestFirst = ['info', 'debug', 'warn', 'error'] as const;

/** What may follow the word: `ERROR+2` in Go, `WARN3` in OpenTelemetry, `trace5` in Apache, or padding. */
const suffixCharacters = '0123456789+-: ';

/** The names that a level's field goes by, best first. CloudNativePG writes `level: info` around every record of PostgreSQL. */
export const levelFieldNames =
  `record.error_severity level severity levelname log.level loglevel lvl severity_text @level
  levelno severity_number syslog.severity`.split(/\s+/);

/** Whether finding a log's levels and statuses may read a field of this name. */
export const mayNameLevel = (field: string) => /level|lvl|sever|prio|status|response/i.test(field);

/** A level's place on the scale, however it is spelled; undefined for any other value. */
export function rankOf(value: Value | undefined): number | undefined {
  if (typeof value !== 'string') return undefined;
  let end = value.length;
  while (end > 0 && suffixCharacters.includes(value.charAt(end - 1))) end--;
  return ranks.get(value.slice(0, end).toLowerCase());
}

/** The scale's own name for a level: `warn` for `WARNING`. */
export function levelOf(value: Value | undefined): Level | undefined {
  return levels[rankOf(value) ?? -1];
}

export function isLevelName(fieldName: string): boolean {
  const name = fieldName.toLowerCase();
  return levelFieldNames.some(each => name === each || name.replaceAll('_', '') === each.replaceAll('_', ''));
}

/**
 * Whether `level = WORD` means every spelling of that level. It does for the scale's own names; `crit` and `panic`
 * stand only for themselves.
 */
export function namesWholeLevel(word: string): boolean {
  return [...levels, 'warning'].includes(word.toLowerCase());
}

function wordOf(text: Sql): Sql {
  return call('trimEnd', sql`LOWER(${text})`, literal(suffixCharacters));
}

/** `rankOf` in SQL. It binds no values, so it can be grouped by. */
export function rankSql(text: Sql): Sql {
  const cases = spellings.map(([word, rank]) => sql`WHEN ${literal(word)} THEN ${integer(rank)}`);
  return sql`(CASE ${wordOf(text)} ${list(cases, ' ')} END)`;
}

/** The condition that a text is a level whose rank passes a test. It is quicker than comparing `rankSql`. */
export function hasRank(text: Sql, passes: (rank: number) => boolean = () => true): Sql {
  const words = spellings.filter(([, rank]) => passes(rank)).map(([word]) => literal(word));
  if (words.length === 0) return sql`1 = 0`;
  // Trimming costs more than all the rest, and most rows have one of the scale's own names.
  const usual = commonestFirst.map(
    level => sql`WHEN ${literal(level)} THEN ${passes(levels.indexOf(level)) ? sql`TRUE` : sql`FALSE`}`,
  );
  return sql`(CASE ${text} ${list(usual, ' ')} ELSE ${wordOf(text)} IN (${list(words)}) END)`;
}
