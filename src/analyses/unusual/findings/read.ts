// Reads the totals of every subject: one query for sources, hosts, services, routes and events together, and one each
// for patterns, users and the lines that were not understood.

import type {Field} from '../../../query/dataset.ts';
import {answeringTo, columnOf, numberOf, sourceField} from '../../../query/fields.ts';
import {rankOf} from '../../../query/levels.ts';
import {call, countIf, integer, list, name, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {bucketIndex} from '../../../query/time/buckets.ts';
import type {Row, Value} from '../../../query/value.ts';
import type {Context} from '../../analysis.ts';
import {computedField} from '../../computed/fields.ts';
import {isError} from '../../log/errors.ts';
import type {Log} from '../../log/log.ts';
import {patternTotals} from '../../patterns/totals.ts';
import {badLinesIn} from '../../shared/bad-lines.ts';
import {messageField} from '../message-field.ts';
import {scopeIn} from './daily-totals.ts';
import type {TotalsQuery} from './daily-totals.ts';
import {lengthOf} from './frame.ts';
import type {Slot} from './frame.ts';
import {addTotals, newSubject} from './subjects.ts';
import type {Dimension, Subject} from './subjects.ts';

export type Subjects = {
  whole: Subject;
  /** The whole log too. */
  all: Subject[];
  /** The events of the profile's funnel, in order. */
  funnel: Subject[];
  /** For each source, its lines that were not understood. Those that gave no row count as `errors`. */
  unread: Subject[];
  /** The patterns that have a row outside the slots, before the judged time. */
  known: Set<Value>;
  /** Whether two subjects may count the same rows. */
  shareRows(a: Subject, b: Subject): boolean;
};

type Grouping = {dimension: Dimension; field: Field};

/** A route with fewer rows than this in a day counts only for its source. It bounds what is kept. */
const minGroupRows = 10;
const minGroupShare = 1 / 1000;
/** Durations count from this many milliseconds, since 0 has no logarithm. */
const minDurationMs = 0.5;

function firstNamed({fields}: Log, names: string): Field | undefined {
  return names
    .split(' ')
    .flatMap(each => answeringTo(each, fields))
    .find(({kind}) => kind === 'text');
}

export function durationField(log: Log): Field | undefined {
  return answeringTo('duration_ms', log.fields).find(({kind}) => kind !== 'empty');
}

/** The logarithm of a row's duration, or NULL. */
export function logDuration(log: Log): Sql {
  const field = durationField(log);
  if (!field) return call('real', sql`NULL`);
  const ms = call('real', numberOf(field));
  return sql`CASE WHEN ${ms} >= 0 THEN LN(CASE WHEN ${ms} > ${minDurationMs} THEN ${ms} ELSE ${minDurationMs} END) END`;
}

function isEventLog({profile, roles}: Log): boolean {
  return !['access', 'app'].includes(profile.name) && !roles.level && !roles.status;
}

function groupingsOf(log: Log): Grouping[] {
  const isRequestLog = log.roles.status !== undefined || durationField(log) !== undefined;
  const fields: [Dimension, Field | undefined][] = [
    // The files of a shop or a game are parts of one stream, and come and go.
    ['source', isEventLog(log) && log.profile.name !== 'generic' ? undefined : sourceField],
    ['host', firstNamed(log, 'host hostname')],
    ['service', firstNamed(log, 'service service.name program app')],
    ['route', isRequestLog ? computedField(log, 'route') : undefined],
    ['event', isEventLog(log) ? log.roles.event : undefined],
  ];
  return fields.flatMap(([dimension, field]) => (field ? {dimension, field} : []));
}

function groupTotals(log: Log, groupings: readonly Grouping[]): TotalsQuery {
  const keys = groupings.map((_, at) => name(`_key_${at}`));
  const error = isError(log) ?? sql`1 = 0`;
  const inDay = call('quotient', sql`_slot`, integer(24));
  const shown = groupings.map(({dimension}, at) => {
    const key = name(`_key_${at}`);
    if (dimension !== 'route') return key;
    const rows = sql`SUM(_rows) OVER (PARTITION BY ${inDay}, ${key})`;
    return sql`CASE WHEN ${rows} >= ${minGroupRows} AND ${rows} >= ${minGroupShare} * SUM(_rows) OVER (PARTITION BY ${inDay})
      THEN ${key} END AS ${key}`;
  });
  const by = list([sql`_slot`, ...keys]);
  const values = groupings.map(({field}, at) => sql`${columnOf(field)} AS ${name(`_key_${at}`)}`);
  return (from, slot) => sql`
    SELECT _slot, ${list([sql`SUM(_rows), SUM(_errors), SUM(_timed), SUM(_sum), SUM(_squares), MIN(_first), MAX(_last)`, ...keys])} FROM (
      SELECT ${list([sql`_slot, _rows, _errors, _timed, _sum, _squares, _first, _last`, ...shown])} FROM (
        SELECT ${by}, COUNT(*) AS _rows, COUNT(_error) AS _errors, COUNT(_log) AS _timed, SUM(_log) AS _sum,
          SUM(_log * _log) AS _squares, MIN(_time) AS _first, MAX(_time) AS _last
        FROM (
          SELECT ${list([sql`${slot} AS _slot, _time, CASE WHEN ${error} THEN 1 END AS _error, ${logDuration(log)} AS _log`, ...values])}
          FROM ${from})
        GROUP BY ${by}))
    GROUP BY ${by} ORDER BY ${by}`;
}

/** Finds or adds the subject for a value. */
function subjectsOf(dimension: Dimension, field?: Field) {
  const byValue = new Map<Value, Subject>();
  const subjectFor = (value: Value): Subject => {
    const subject = byValue.get(value) ?? newSubject(dimension, field, value);
    byValue.set(value, subject);
    return subject;
  };
  return {byValue, subjectFor};
}

async function readPatterns({db, log, scope}: Context, slots: readonly Slot[]) {
  const field = messageField(log);
  const known = new Set<Value>();
  const seen = new Map(slots.flatMap(({seen: range}, at) => (lengthOf(range) > 0 ? [[range.from, at] as const] : [])));
  if (!field) return {patterns: [], known};
  const ends = [...seen.values()].map(at => slots[at]?.seen.to ?? 0);
  const all = {from: Math.min(log.bounds.first, ...seen.keys()), to: Math.max(...ends)};
  const edges = [...new Set([all.from, ...seen.keys(), ...ends])].sort((a, b) => a - b);
  const found = await db.query(sql`
    SELECT _bucket, _pattern, _level, _rows, _first, _last FROM ${patternTotals(scopeIn(scope, all), edges)}
    WHERE _pattern IS NOT NULL ORDER BY _bucket, _pattern`);
  const {byValue, subjectFor} = subjectsOf('pattern', field);
  for (const [bucket, pattern = null, level, rows, first, last] of found) {
    const slot = seen.get(edges[Number(bucket)] ?? 0);
    if (slot === undefined) {
      known.add(pattern);
      continue;
    }
    const subject = subjectFor(pattern);
    subject.level = Math.max(subject.level ?? 0, rankOf(level) ?? 0);
    addTotals(subject, slot, {rows: Number(rows), first: Number(first), last: Number(last)});
  }
  return {patterns: [...byValue.values()], known};
}

async function readUnread({db, log}: Context, slots: readonly Slot[]): Promise<Subject[]> {
  const seen = slots.flatMap((slot, at) => (lengthOf(slot.seen) > 0 ? {...slot, at, start: ''} : []));
  const range = {from: seen[0]?.from ?? 0, to: seen.at(-1)?.to ?? 0};
  const lines = await badLinesIn(db, log, {...range, unit: 'second'});
  if (!lines) return [];
  const {byValue, subjectFor} = subjectsOf('source', sourceField);
  const found = await db.query(sql`
    SELECT _slot, file, COUNT(*), ${countIf(sql`cause <> 'unlevelled'`)}, MIN(_time), MAX(_time)
    FROM (SELECT ${bucketIndex(sql`_time`, seen)} AS _slot, file, cause, _time FROM ${lines} WHERE _time IS NOT NULL)
    GROUP BY _slot, file ORDER BY _slot, file`);
  for (const [at, file, rows, errors, first, last] of found) {
    const slot = seen[Number(at)];
    if (!slot || Number(last) < slot.seen.from || Number(first) >= slot.seen.to) continue;
    const totals = {rows: Number(rows), errors: Number(errors), first: Number(first), last: Number(last)};
    addTotals(subjectFor(log.sources.get(String(file)) ?? String(file)), slot.at, totals);
  }
  return [...byValue.values()];
}

async function readUsers({log}: Context, read: (query: TotalsQuery) => Promise<Row[]>): Promise<Subject[]> {
  const {user} = log.roles;
  if (!user || !isEventLog(log)) return [];
  const subject = newSubject('users');
  const found = await read(
    (from, slot) => sql`SELECT _slot, COUNT(DISTINCT _user), MIN(_time), MAX(_time)
      FROM (SELECT ${slot} AS _slot, ${columnOf(user)} AS _user, _time FROM ${from}) GROUP BY _slot`,
  );
  for (const [slot = 0, rows = 0, first = 0, last = 0] of found.map(row => row.map(Number)))
    addTotals(subject, slot, {rows, first, last});
  return [subject];
}

/** `read` runs a query over the slots, or recalls its rows. Slots from `judgedFrom` on are judged. */
export async function readSubjects(
  context: Context,
  slots: readonly Slot[],
  judgedFrom: number,
  read: (query: TotalsQuery) => Promise<Row[]>,
): Promise<Subjects> {
  const {log} = context;
  const groupings = groupingsOf(log);
  const whole = newSubject('log');
  const groups = groupings.map(({dimension, field}) => subjectsOf(dimension, field));
  const companions = new Map<Subject, Set<Subject>>();
  for (const row of await read(groupTotals(log, groupings))) {
    const [slot = 0, rows = 0, errors, timed, logSum, logSquares, first = 0, last = 0] = row.slice(0, 8).map(Number);
    const own = groups.flatMap(({subjectFor}, at) => (row[8 + at] === null ? [] : subjectFor(row[8 + at] ?? null)));
    for (const subject of [whole, ...own])
      addTotals(subject, slot, {rows, errors, timed, logSum, logSquares, first, last});
    if (last < judgedFrom && own.every(subject => companions.has(subject))) continue;
    for (const subject of own) companions.set(subject, new Set([...(companions.get(subject) ?? []), ...own]));
  }
  const grouped = groups.flatMap(({byValue}) => [...byValue.values()]);
  const {patterns, known} = await readPatterns(context, slots);
  // An only source, host or service is the whole log under another name, and would be named to no purpose.
  const rowsOf = ({totals}: Subject) => [...totals.values()].reduce((total, {rows}) => total + rows, 0);
  const parts = grouped.filter(subject => rowsOf(subject) < rowsOf(whole));
  const asGrouped = (subject: Subject) =>
    grouped.find(({dimension, value}) => dimension === subject.dimension && value === subject.value) ?? subject;
  return {
    whole,
    all: [whole, ...parts, ...patterns, ...(await readUsers(context, read))],
    funnel: (log.profile.funnel ?? []).flatMap(
      step => grouped.find(({dimension, value}) => dimension === 'event' && value === step) ?? [],
    ),
    unread: await readUnread(context, slots),
    known,
    shareRows(a, b) {
      if (a.dimension === b.dimension) return a.value === b.value;
      return (
        !companions.has(asGrouped(a)) ||
        !companions.has(asGrouped(b)) ||
        companions.get(asGrouped(a))?.has(asGrouped(b)) === true
      );
    },
  };
}
