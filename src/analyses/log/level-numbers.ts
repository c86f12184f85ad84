// Turns levels that are written as numbers into words. Loggers disagree: 40 is a warning to pino and an error to
// Python, and 3 is an error to syslog and a trace to OpenTelemetry. So a sample of rows is grouped by file and by the
// keys that give a logger away, and each group gets the scale that fits its numbers. A number outside its group's
// scale, or in a row that the sample missed, takes the usual scale for a number of its size.

import type {Database} from '../../query/database.ts';
import type {Field} from '../../query/dataset.ts';
import {columnOf, isNumericField, normalizeName, plainNumberOf} from '../../query/fields.ts';
import {allOf, anyOf, integer, list, literal, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {fieldsMatching} from './derive.ts';
import {countsIn, headOf, sampleOf} from './sample.ts';
import type {SampledLog} from './sample.ts';

type Scale = {
  name: string;
  /** Each word's least number. A custom level between two takes the word below it. */
  from: Record<string, number>;
  /** The first number beyond the scale. */
  end: number;
};

const syslog: Scale = {
  name: 'syslog',
  from: {emerg: 0, alert: 1, crit: 2, error: 3, warn: 4, notice: 5, info: 6, debug: 7},
  end: 8,
};
const openTelemetry: Scale = {
  name: 'OpenTelemetry',
  from: {trace: 1, debug: 5, info: 9, warn: 13, error: 17, fatal: 21},
  end: 25,
};
const pino: Scale = {name: 'pino', from: {trace: 10, debug: 20, info: 30, warn: 40, error: 50, fatal: 60}, end: 100};
const python: Scale = {name: 'Python', from: {trace: 1, debug: 10, info: 20, warn: 30, error: 40, fatal: 50}, end: 100};
const monolog: Scale = {
  name: 'Monolog',
  from: {debug: 100, info: 200, notice: 250, warn: 300, error: 400, crit: 500, alert: 550, emerg: 600},
  end: 601,
};
const javaLogging: Scale = {
  name: 'java.util.logging',
  from: {trace: 300, debug: 500, info: 700, warn: 900, error: 1000},
  end: 1001,
};
const log4j: Scale = {
  name: 'Log4j',
  from: {trace: 5000, debug: 10_000, info: 20_000, warn: 30_000, error: 40_000, fatal: 50_000},
  end: 50_001,
};
const slog: Scale = {name: "Go's slog", from: {trace: -8, debug: -4, info: 0, warn: 4, error: 8}, end: 13};

/** Where two overlap, the earlier one has the number. */
const usualScales = [syslog, pino, openTelemetry, monolog, javaLogging, log4j];

const scalesByField: Record<string, Scale> = {priority: syslog, levelno: python, severitynumber: openTelemetry};

/** Keys that a logger writes in every record. Each inner list is enough. */
const loggerKeys: [Scale, string[][]][] = [
  [python, [['funcName'], ['lineno'], ['asctime'], ['pathname'], ['levelno'], ['processName'], ['relativeCreated']]],
  [pino, [['pid', 'hostname'], ['v']]],
];

/** The rows of one file that have the keys of one logger, or of none. */
type Group = {file: string; logger: number; counts: Map<number, number>; hasMessage: boolean; hasMsg: boolean};

function hasAny(names: string[], {fields}: SampledLog): Sql {
  return anyOf(fieldsMatching(names, fields).map(field => sql`${columnOf(field)} IS NOT NULL`));
}

/** A row's index in `loggerKeys`, or -1. */
function loggerOf(log: SampledLog): Sql {
  const cases = loggerKeys.map(([, keySets], at) => {
    const hasKeys = anyOf(keySets.map(keys => allOf(keys.map(key => hasAny([key], log)))));
    return sql`WHEN ${hasKeys} THEN ${integer(at)}`;
  });
  return sql`CASE ${list(cases, ' ')} ELSE -1 END`;
}

async function groupsOf(db: Database, log: SampledLog, field: Field): Promise<Group[]> {
  if (!isNumericField(field) && field.kind !== 'mixed') {
    const numbers = sql`SELECT 1 FROM ${headOf(log, field)} WHERE ${plainNumberOf(field)} IS NOT NULL LIMIT 1`;
    if ((await db.query(numbers)).length === 0) return [];
  }
  const has = (names: string[]): Sql => sql`CASE WHEN ${hasAny(names, log)} THEN 1 ELSE 0 END`;
  const keys = [sql`_file`, loggerOf(log), plainNumberOf(field), has(['message', 'msg', 'body']), has(['msg'])];
  const groups = new Map<string, Group>();
  for (const [file, logger, number, hasMessage, hasMsg, count] of await countsIn(db, sampleOf(log, field), keys)) {
    if (number === null) continue;
    const key = `${logger} ${file}`;
    const group = groups.get(key) ?? {
      file: String(file),
      logger: Number(logger),
      counts: new Map<number, number>(),
      hasMessage: false,
      hasMsg: false,
    };
    group.counts.set(Number(number), (group.counts.get(Number(number)) ?? 0) + Number(count));
    group.hasMessage ||= hasMessage === 1;
    group.hasMsg ||= hasMsg === 1;
    groups.set(key, group);
  }
  return [...groups.values()];
}

/** Python's and pino's numbers are the same, a step apart. Most rows of most logs are `info`, which settles it. */
function pinoOrPython({logger, counts, hasMsg}: Group): Scale {
  const byKeys = loggerKeys[logger]?.[0];
  if (byKeys) return byKeys;
  if (hasMsg || counts.has(60)) return pino;
  const count = (number: number): number => counts.get(number) ?? 0;
  return count(20) > 0 && count(20) >= count(30) ? python : pino;
}

function scaleOf(group: Group, field: Field): Scale {
  const byName = scalesByField[normalizeName(field.name)];
  if (byName) return byName;
  const numbers = [...group.counts.keys()];
  const greatest = numbers.reduce((a, b) => Math.max(a, b));
  if (greatest >= 5000) return log4j;
  if (greatest >= 100) return greatest >= monolog.end ? javaLogging : monolog;
  if (numbers.every(number => number % 4 === 0) && (group.counts.has(-4) || greatest === 8)) return slog;
  if (greatest < syslog.end) return syslog;
  const inFives = numbers.every(number => number % 5 === 0);
  return greatest < openTelemetry.end && !inFives ? openTelemetry : pinoOrPython(group);
}

function casesOf({from, end}: Scale, number: Sql): Sql[] {
  const steps = Object.entries(from);
  return steps.map(([word, least], at) => {
    const next = steps[at + 1]?.[1] ?? end;
    return sql`WHEN ${number} >= ${integer(least)} AND ${number} < ${integer(next)} THEN ${literal(word)}`;
  });
}

function wordBy(scale: Scale | undefined, number: Sql): Sql {
  const scales = new Set([...(scale ? [scale] : []), ...usualScales]);
  const cases = [...scales].flatMap(each => casesOf(each, number));
  return sql`CASE ${list(cases, ' ')} END`;
}

function rowsOf(groups: readonly Group[], log: SampledLog): Sql {
  const loggers = [...new Set(groups.map(({logger}) => logger))];
  return anyOf(
    loggers.map(logger => {
      const files = groups.filter(group => group.logger === logger).map(({file}) => file);
      return sql`(${loggerOf(log)} = ${integer(logger)} AND _file IN (${list(files)}))`;
    }),
  );
}

function noteOn({name, from}: Scale, field: Field): string {
  return `The numbers in ${field.name} are read as the levels of ${name}: ${from.info} is info and ${from.error} is error.`;
}

export type NumberedLevels = {
  /** The word for a row's number, or NULL. */
  word: Sql;
  /** One for each scale that was found. */
  notes: string[];
};

/**
 * The words for a field's numbers. Outside an application log they count only in files that have messages or a
 * logger's keys, since a game has levels too.
 */
export async function numberedLevels(db: Database, log: SampledLog, field: Field): Promise<NumberedLevels> {
  const number = plainNumberOf(field);
  const isOneLog = log.profile.name === 'app' && log.dataset.files.length === 1;
  const groups = await groupsOf(db, log, field);
  const filesOfLogs = new Set(groups.filter(group => group.hasMessage || group.logger >= 0).map(({file}) => file));
  const byScale = new Map<Scale | undefined, Group[]>();
  for (const group of groups) {
    const isLog = isOneLog || filesOfLogs.has(group.file) || normalizeName(field.name) in scalesByField;
    const scale = isLog ? scaleOf(group, field) : undefined;
    byScale.set(scale, [...(byScale.get(scale) ?? []), group]);
  }
  // The scale of most files needs no list of them.
  const [commonest, ...others] = [...byScale].sort(([, a], [, b]) => b.length - a.length);
  const wordIn = (scale: Scale | undefined): Sql => (scale ? wordBy(scale, number) : sql`NULL`);
  const cases = others.map(([scale, own]) => sql`WHEN ${rowsOf(own, log)} THEN ${wordIn(scale)}`);
  const otherwise = commonest ? wordIn(commonest[0]) : wordBy(scalesByField[normalizeName(field.name)], number);
  return {
    word: sql`CASE WHEN ${number} IS NULL THEN NULL ${list(cases, ' ')} ELSE ${otherwise} END`,
    notes: [...byScale.keys()].flatMap(scale => (scale ? [noteOn(scale, field)] : [])),
  };
}
