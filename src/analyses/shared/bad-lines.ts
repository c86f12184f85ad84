// Finds the lines that were not understood. The engine lists those that it met at load, each with the time of the record
// before it. Rows that lack the level or status of their neighbours are found here, since roles are known only at query
// time. A line with no timed neighbour counts for any dates that its file may hold.

import type {Database} from '../../query/database.ts';
import type {FileSummary} from '../../query/dataset.ts';
import {NotLoadedError} from '../../query/errors.ts';
import {textOf} from '../../query/fields.ts';
import {allOf, anyOf, coalesce, countIf, list, not, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {day} from '../../query/time/duration.ts';
import {isAllTime} from '../../query/time/period.ts';
import type {Period} from '../../query/time/period.ts';
import {hasLevelOrStatus} from '../log/errors.ts';
import {hasTimes} from '../log/log.ts';
import type {Log} from '../log/log.ts';
import {withTimes} from '../log/times.ts';
import {Scope} from '../scope.ts';

/** A file that starts with this many rows that have a level is taken to have levels. */
const minLeadingRows = 3;
/** Formats and kinds in which each program, or each sort of message, chooses whether to write a level. */
const mixedKinds = 'syslog journal journalctl heroku kernel cloudwatch docker cri compose sshd haproxy'.split(' ');

/** False only if the file was last written more than a day before the period. The day allows for zones. */
export function mayHoldPeriod({modifiedMs}: Pick<FileSummary, 'modifiedMs'>, {from}: Period): boolean {
  return modifiedMs === undefined || modifiedMs * 1000 >= from - day;
}

const isAmong = (column: Sql, files: readonly FileSummary[]) =>
  files.length === 0 ? anyOf([]) : sql`${column} IN (${list(files.map(({path}) => path))})`;

/** The lines that the engine listed, in a period: `file`, `line`, `reason`, `text`, `cause`, `_time` and `_order`. */
export function listedBadLines({dataset, table, clock}: Log, period: Period): Sql {
  const columns = ['reason', 'text', 'cause'].map(name => ({name, column: name, kind: 'text' as const}));
  const written = sql`(SELECT *, file AS _file, line AS _line FROM ${dataset.badLines.from})`;
  const {from} = withTimes({...table, from: written, fields: columns}, clock);
  const all = sql`SELECT _file AS file, _line AS line, reason, text, cause, _time, _order FROM ${from}`;
  if (isAllTime(period)) return sql`(${all})`;
  const startsInPeriod = (file: FileSummary) =>
    file.span ? file.span.first >= period.from && file.span.first < period.to : mayHoldPeriod(file, period);
  const undated = dataset.files.filter(file => file.rejected > 0 && startsInPeriod(file));
  const inPeriod = allOf([
    ...(Number.isFinite(period.from) ? [sql`_time >= ${period.from}`] : []),
    ...(Number.isFinite(period.to) ? [sql`_time < ${period.to}`] : []),
  ]);
  return sql`(${all} WHERE ${inPeriod} OR (_time IS NULL AND ${isAmong(sql`_file`, undated)}))`;
}

/** Files that have no levels at all, although an earlier rotation of the same log had them. */
function filesThatLostLevels({dataset, sources}: Log): FileSummary[] {
  const startOfLevels = new Map<string | undefined, number>();
  for (const {path, levels, span} of dataset.files) {
    const source = sources.get(path);
    if (levels === 'all' && span)
      startOfLevels.set(source, Math.min(span.first, startOfLevels.get(source) ?? Infinity));
  }
  return dataset.files.filter(
    ({path, levels, span}) =>
      levels !== 'all' && span && span.first > (startOfLevels.get(sources.get(path)) ?? Infinity),
  );
}

/** The condition for rows without the level or status that their file had until then, if the scope has any. */
async function lackingLevel(db: Database, scope: Scope): Promise<Sql | undefined> {
  const {log} = scope;
  const has = hasLevelOrStatus(log);
  if (!has) return undefined;
  const isUniform = ({format, kind = format, rows}: FileSummary) =>
    rows > 0 && !mixedKinds.includes(format) && !mixedKinds.includes(kind);
  const lost = filesThatLostLevels(log).filter(isUniform);
  const unknown = log.dataset.files.filter(file => isUniform(file) && file.levels === undefined);
  if (lost.length + unknown.length === 0) return undefined;
  const candidates = allOf([not(has), isAmong(sql`_file`, [...lost, ...unknown])]);
  const files = await db.query(sql`SELECT DISTINCT _file FROM ${scope.narrowed(candidates).from} ORDER BY _file`);

  if (files.length > 0 && log.table.hasWeights) throw new NotLoadedError('Grouped rows have no order to judge by.');

  const conditions: Sql[] = [];
  for (const [path = null] of files) {
    const ofFile = sql`_file = ${path}`;
    if (lost.some(file => file.path === path)) {
      conditions.push(ofFile);
      continue;
    }
    const rows = sql`(SELECT _order, ${coalesce([has, sql`FALSE`])} AS _has FROM ${log.from} WHERE ${ofFile})`;
    const [first = null, last = null] = await db.row(sql`SELECT MIN(_order), MAX(_order) FROM ${rows} WHERE _has`);
    if (first === null) continue;
    const [firstLacking = null, having, lacking] = await db.row(sql`
      SELECT MIN(CASE WHEN NOT _has THEN _order END), ${countIf(sql`_has`)}, ${countIf(sql`NOT _has AND _order < ${last}`)}
      FROM ${rows} WHERE _order >= ${first}`);
    if (firstLacking === null) continue;
    const startsWithLevels = Number(firstLacking) - Number(first) >= minLeadingRows;
    const [before] = await db.row(sql`SELECT COUNT(*) FROM ${rows} WHERE _order < ${first}`);
    const mostlyHasLevels = Number(having) > Number(lacking) + Number(before);
    if (mostlyHasLevels || (startsWithLevels && Number(before) < Number(having))) {
      conditions.push(allOf([ofFile, sql`_order > ${first}`]));
    }
  }
  return conditions.length > 0 ? allOf([not(has), anyOf(conditions)]) : undefined;
}

function rowsAsBadLines({log, from}: Scope, cause: string, reason: string): Sql {
  const message = log.fields.find(({name}) => name === 'message');
  return sql`SELECT _file AS file, _line AS line, ${reason} AS reason, ${message ? textOf(message) : ''} AS text,
    ${cause} AS cause, _time, _order FROM ${from}`;
}

/**
 * Every line of a period that was not understood, with the columns of `listedBadLines`; nothing if there can be none.
 * A row without a level has the cause `unlevelled`.
 */
export async function badLinesIn(db: Database, log: Log, period: Period): Promise<Sql | undefined> {
  const scope = new Scope(log, period);
  const untimedFiles = log.dataset.files.filter(file => file.unlistedUntimed && mayHoldPeriod(file, period));
  const untimed = new Scope(log).narrowed(sql`_time IS NULL`, isAmong(sql`_file`, untimedFiles));
  const lacking = await lackingLevel(db, scope);
  const unlevelled = lacking && scope.narrowed(lacking, hasTimes(log) ? sql`_time IS NOT NULL` : allOf([]));
  const parts = [
    ...(log.dataset.badLines.rows > 0 ? [sql`SELECT * FROM ${listedBadLines(log, period)}`] : []),
    ...(hasTimes(log) && untimedFiles.length > 0 ? [rowsAsBadLines(untimed, 'untimed', 'the record has no time')] : []),
    ...(unlevelled
      ? [rowsAsBadLines(unlevelled, 'unlevelled', 'the record lacks the level or status of those before it')]
      : []),
  ];
  return parts.length > 0 ? sql`(${list(parts, ' UNION ALL ')})` : undefined;
}

/** How many lines of a scope's dates were rejected. */
export async function rejectedCount(db: Database, {log, period}: Scope): Promise<number> {
  const {rows} = log.dataset.rejects;
  if (rows === 0 || isAllTime(period)) return rows;
  return db.count(sql`SELECT COUNT(*) FROM ${listedBadLines(log, period)} WHERE cause = 'rejected'`);
}
