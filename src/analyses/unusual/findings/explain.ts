// Goes back to the rows for the few candidates that are shown: to find the minute at which each began, and its likely
// cause. A cause is a notable difference between the rows in question and the others, of that time and of a usual day.

import type {Field} from '../../../query/dataset.ts';
import {cellOf, columnOf, fileField, sourceField} from '../../../query/fields.ts';
import {conditionFor} from '../../../query/filter/compile.ts';
import {cellFilter, quoteField} from '../../../query/filter/write.ts';
import {allOf, anyOf, call, countIf, integer, list, not, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {floorTo} from '../../../query/time/calendar.ts';
import {hour, minute} from '../../../query/time/duration.ts';
import type {Value} from '../../../query/value.ts';
import type {Context} from '../../analysis.ts';
import {computedField} from '../../computed/fields.ts';
import {funnel} from '../../general/funnel.ts';
import {isError} from '../../log/errors.ts';
import {categoryFields} from '../../log/field-selection.ts';
import type {Log} from '../../log/log.ts';
import {OptionValues} from '../../option-values.ts';
import {median} from '../../statistics/robust.ts';
import {poissonScore} from '../../statistics/significance.ts';
import {contrast} from '../contrast.ts';
import {messageField} from '../message-field.ts';
import type {Candidate} from './candidate.ts';
import {scopeIn} from './daily-totals.ts';
import {lengthOf, movedTo, overlap, peersOf, rangeOf} from './frame.ts';
import type {Range} from './frame.ts';
import {durationField, logDuration} from './read.ts';
import {durationScore, errorRateScore} from './rules.ts';
import {bestStretch, excessOf} from './stretch.ts';
import type {Sums} from './stretch.ts';
import {firstTime, roundsSince, rowsIn} from './subjects.ts';

/** `share` is of the rows in question, from 0 to 1. */
export type Cause = {field: Field; value: Value; share: number};

export type Finding = Candidate & {
  /** When it began. It may be more exact than `from`, which the figures count from. */
  start: number;
  cause?: Cause;
  /** For a funnel: the step before, and the percentage that went on from it, now and usually. */
  conversion?: {before: Value; percent: number; usual: number};
  /** Filters for the rows behind it. */
  filters: string[];
};

const maxFieldsTried = 12;
/** A cause holds at least this share of the change. */
const minCauseShare = 0.5;
const minCauseGap = 0.3;
/** Fields that repeat the message, or say only that a row is an error. */
const notCauses = ['body', 'message', 'msg', 'level', 'request', 'protocol'];

function subjectFilters({subject: {field, value}}: Candidate): string[] {
  return field ? [cellFilter(field.name, cellOf(field, value), true)] : [];
}

function subjectCondition({subject: {field, value}}: Candidate): Sql {
  return field ? sql`${columnOf(field)} = ${value}` : allOf([]);
}

function errorFilter({roles: {status, level}}: Log, {subject}: Candidate): string {
  const nameOf = (field: Field, role: string) => quoteField(field.merges ? role : field.name);
  const byStatus = status ? [`${nameOf(status, 'status')} >= 500`] : [];
  const byLevel = level ? [`${nameOf(level, 'level')} >= error`] : [];
  return [...byStatus, ...byLevel].join(' or ') || String(subject.value);
}

/** Twice the usual duration, to two digits. */
function slowLimit({expected, size}: Sums): number {
  return Number((2 * Math.exp(expected / size)).toPrecision(2));
}

/** Runs the candidate's rule again by the minute, on its hours and one either side. */
async function toTheMinute({db, log, scope}: Context, candidate: Candidate): Promise<Partial<Finding>> {
  const {change, expected, size, frame} = candidate;
  const around = overlap({from: candidate.from - hour, to: candidate.to + hour}, rangeOf(frame));
  const start = floorTo(around.from, minute);
  const index = call('quotient', sql`(_time - ${integer(start)})`, integer(minute));
  const found = await db.query(sql`
    SELECT _minute, COUNT(*), COUNT(_error), COUNT(_log), SUM(_log) FROM (
      SELECT ${index} AS _minute, CASE WHEN ${isError(log) ?? anyOf([])} THEN 1 END AS _error, ${logDuration(log)} AS _log
      FROM ${scopeIn(scope, around).narrowed(subjectCondition(candidate)).from})
    GROUP BY _minute`);
  const byMinute = new Map(found.map(([at, ...totals]) => [Number(at), totals.map(Number)]));
  const minutes = Array.from({length: Math.ceil((around.to - start) / minute)}, (_, at): Sums => {
    const [rows = 0, errors = 0, timed = 0, logSum = 0] = byMinute.get(at) ?? [];
    if (change === 'errors') return {observed: errors, expected: (rows * expected) / size, size: rows};
    if (change === 'latency') return {observed: logSum, expected: (timed * expected) / size, size: timed};
    return {observed: rows, expected: (expected * minute) / lengthOf(candidate), size: 0};
  });
  const countScore = (sums: Sums) => {
    const limit = Math.max(sums.expected, 0.3);
    return (change === 'fall' ? sums.observed < sums.expected : sums.observed > limit)
      ? poissonScore(sums.observed, limit)
      : 0;
  };
  const best = bestStretch(
    minutes,
    change === 'errors' ? errorRateScore : change === 'latency' ? durationScore : countScore,
  );
  if (!best) return {};
  const range = overlap({from: start + best.from * minute, to: start + best.to * minute}, around);
  // Usual counts are known only by the hour, so their figures stay those of whole hours.
  if (change !== 'errors' && change !== 'latency')
    return Math.abs(range.from - candidate.from) < hour ? {start: range.from} : {};
  return {...range, start: range.from, observed: best.observed, expected: best.expected, size: best.size};
}

/** The same time in the earlier rounds that are most like the judged one, the most typical first. */
function usualRanges({frame, subject, from, to}: Candidate): Range[] {
  const {rounds} = peersOf(frame, frame.judged, roundsSince(frame, subject));
  if (frame.unit === 'shift') return [rangeOf(frame)];
  const sizes = rounds.map(round => ({round, rows: rowsIn(frame, subject, round).reduce((a, b) => a + b, 0)}));
  const usual = median(sizes.map(({rows}) => rows));
  return sizes
    .reverse()
    .sort((a, b) => Math.abs(a.rows - usual) - Math.abs(b.rows - usual))
    .map(({round}) => movedTo(frame, round, {from, to}));
}

function causeFields(log: Log, {subject, change}: Candidate): Field[] {
  const route = log.roles.status ? computedField(log, 'route') : undefined;
  const isVolume = change === 'rise' || change === 'fall';
  const fields = [log.roles.user, log.sources.size > 1 ? sourceField : undefined, route, ...categoryFields(log)].filter(
    (field): field is Field =>
      field !== undefined &&
      field !== fileField &&
      field.column !== subject.field?.column &&
      field !== log.roles.level &&
      (field !== log.roles.status || isVolume) &&
      !notCauses.includes(field.name) &&
      // A message always comes from the same logger.
      !(field.name === 'logger' && subject.dimension === 'pattern') &&
      !(route && field.name === 'path'),
  );
  const pattern = subject.dimension === 'pattern' ? undefined : messageField(log);
  return [...[...new Set(fields)].slice(0, maxFieldsTried), ...(pattern ? [pattern] : [])];
}

/** The one user or address behind a rise. `contrast` passes over a field in which most values differ. */
async function topUser(
  {db}: Context,
  user: Field,
  from: Sql,
  excess: number,
  rows: number,
): Promise<Cause | undefined> {
  const [value = null, extra, own] = await db.row(sql`
    SELECT * FROM (
      SELECT ${columnOf(user)} AS _user, 2 * COUNT(_chosen) - COUNT(*) AS _extra, COUNT(_chosen)
      FROM ${from} WHERE ${columnOf(user)} IS NOT NULL GROUP BY ${columnOf(user)})
    ORDER BY _extra DESC, _user LIMIT 1`);
  return Number(extra) >= minCauseShare * excess ? {field: user, value, share: Number(own) / rows} : undefined;
}

async function causeOf(context: Context, candidate: Candidate, focus: Sql): Promise<Cause | undefined> {
  const {db, log, scope} = context;
  const {change, subject} = candidate;
  const fields = causeFields(log, candidate);
  const [usual] = usualRanges(candidate);
  if (!usual || fields.length === 0) return undefined;
  const isNow = scope.during(candidate);
  // For a fall, the focus is a usual day's rows. A pattern is compared with all other messages.
  const chosen = change === 'fall' ? not(isNow) : allOf([isNow, focus]);
  const within = subject.dimension === 'pattern' ? allOf([]) : subjectCondition(candidate);
  const select = (range: Range, more: Sql) => sql`
    SELECT ${list(fields.map(columnOf))}, CASE WHEN ${chosen} THEN 1 END AS _chosen
    FROM ${scopeIn(scope, range).narrowed(within, more).from}`;
  const from = call('kept', sql`(${select(candidate, allOf([]))} UNION ALL ${select(usual, not(isNow))})`);
  const [all = 0, focusRows = 0] = (await db.row(sql`SELECT COUNT(*), ${countIf(sql`_chosen = 1`)} FROM ${from}`)).map(
    Number,
  );

  const {user} = log.roles;
  const top =
    change === 'rise' && user && subject.dimension !== 'users'
      ? await topUser(context, user, from, excessOf(candidate), focusRows)
      : undefined;
  if (top) return top;
  const sides = {from, where: sql`_chosen = 1`, focusRows, restRows: all - focusRows};
  const causes = (await contrast(db, sides, fields)).filter(
    ({isNotable, value, gap, inFocus}) =>
      isNotable && value !== null && gap >= minCauseGap && inFocus >= minCauseShare * focusRows,
  );
  // Of those that do nearly as well as the best, the first field is named: a version says more than a message.
  const [best] = causes
    .filter(({gap}) => gap >= (causes[0]?.gap ?? 0) - 0.05)
    .sort((a, b) => fields.indexOf(a.field) - fields.indexOf(b.field));
  return best && {field: best.field, value: best.value, share: best.inFocus / focusRows};
}

/** The funnel's own figures, which count sessions or users where the rule counted rows. */
async function conversionOf(context: Context, candidate: Candidate): Promise<Finding['conversion']> {
  const {log, scope} = context;
  const at = log.profile.funnel?.indexOf(String(candidate.subject.value)) ?? 0;
  const percentIn = async (range: Range) => {
    const {rows, columns} = await funnel.run({
      ...context,
      scope: scopeIn(scope, range),
      options: new OptionValues(funnel, {}, log),
    });
    return Number(rows[at]?.[columns.findIndex(({name}) => name === 'percent_of_previous')] ?? Number.NaN);
  };
  const usual = [];
  for (const range of usualRanges(candidate).slice(0, 3)) usual.push(await percentIn(range));
  const figures = {percent: await percentIn(candidate), usual: median(usual.filter(Number.isFinite))};
  return figures.percent < figures.usual ? {before: log.profile.funnel?.[at - 1] ?? null, ...figures} : undefined;
}

export async function explain(context: Context, given: Candidate): Promise<Finding> {
  const {log} = context;
  const {change, subject} = given;
  const plain: Finding = {...given, start: given.from, filters: subjectFilters(given)};
  if (change === 'conversion') {
    const conversion = await conversionOf(context, given);
    return {
      ...plain,
      conversion,
      filters: conversion && subject.field ? [cellFilter(subject.field.name, conversion.before, true)] : [],
    };
  }
  if (change === 'unread') return {...plain, start: Math.min(given.to, firstTime(subject, given.from))};
  if (['silent', 'stopped-pattern', 'missed-pattern'].includes(change)) return plain;

  const isExact = change === 'new-pattern' || subject.dimension === 'users' || given.from < rangeOf(given.frame).from;
  const finding = {...plain, ...(isExact ? {} : await toTheMinute(context, given))};
  const duration = durationField(log);
  const own = [
    ...(change === 'errors' ? [errorFilter(log, finding)] : []),
    ...(change === 'latency' && duration ? [`${quoteField(duration.name)} > ${slowLimit(finding)}`] : []),
  ];
  const focus = allOf([subjectCondition(finding), ...own.map(filter => conditionFor(filter, 'A finding', log))]);
  const cause = await causeOf(context, finding, focus);
  const byCause = change === 'rise' && cause ? [cellFilter(cause.field.name, cause.value, true)] : [];
  return {...finding, cause, filters: [...finding.filters, ...own, ...byCause]};
}
