import type {Field, Micros} from '../../query/dataset.ts';
import {columnOf, textOf} from '../../query/fields.ts';
import {allOf, call, countIf, integer, list, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {minute} from '../../query/time/duration.ts';
import type {Value} from '../../query/value.ts';
import {hasTimes, roleOf} from '../log/log.ts';
import type {Scope} from '../scope.ts';

export type Member = {id: Exclude<Value, null>; start: Micros; end: Micros};

/** What rows belong to: users, sessions, consultations. A figure that counts them drills to them first. */
export type Unit = {
  /** The column that lists its members. */
  name: string;
  noun: string;
  /** The field whose values the members are, if there is one. */
  field?: Field;
  /** Holds on the rows that belong to any member. */
  belongs: Sql;
  /** A `from` of those of them that meet a condition, with `_unit`, `_time`, `_order` and the carried fields. */
  rows(options?: {where?: Sql; carry?: readonly Field[]}): Sql;
  /** The condition for the rows of one member. */
  holds(member: Member): Sql;
  /** The condition for all rows of the members that a query lists. */
  among(members: Sql): Sql;
};

const usualGap = 30 * minute;

function carried(fields: readonly Field[]): Sql {
  const columns = new Map(fields.map(field => [field.column, columnOf(field)]));
  columns.delete('_time');
  return list([sql`_time, _order`, ...columns.values()]);
}

/** Whether a column's value is among those of a costly query, which pages of rows will ask again and again. */
export function isAmong(column: Sql, values: Sql): Sql {
  return sql`${column} IN (SELECT * FROM ${call('kept', sql`(${values})`)})`;
}

/** The unit whose members are the values of a field. */
export function unitOfField(scope: Scope, field: Field, name: string, noun = name): Unit {
  const belongs = sql`${columnOf(field)} IS NOT NULL`;
  return {
    name,
    noun,
    field,
    belongs,
    rows: ({where = allOf([]), carry = []} = {}) =>
      sql`(SELECT ${columnOf(field)} AS _unit, ${carried(carry)} FROM ${scope.from} WHERE ${belongs} AND ${where})`,
    holds: ({id}) => sql`${columnOf(field)} = ${id}`,
    among: members => isAmong(columnOf(field), members),
  };
}

export function users(scope: Scope): Unit {
  return unitOfField(scope, roleOf(scope.log, 'user'), 'user');
}

function opensSession(user: Field, gap: Micros): Sql {
  const previous = sql`LAG(_time) OVER (PARTITION BY ${columnOf(user)} ORDER BY _time, _order)`;
  return sql`CASE WHEN _time - ${previous} <= ${integer(gap)} THEN 0 ELSE 1 END`;
}

/** A user's session ends after more than the gap without a row. They are numbered before any `where` applies. */
function sessionsByGap(scope: Scope, gap: Micros): Unit {
  const user = roleOf(scope.log, 'user');
  const belongs = sql`(${columnOf(user)} IS NOT NULL AND _time IS NOT NULL)`;
  const number = sql`SUM(_opens) OVER (PARTITION BY ${columnOf(user)} ORDER BY _time, _order ROWS UNBOUNDED PRECEDING)`;
  const rows: Unit['rows'] = ({where = allOf([]), carry = []} = {}) => sql`(SELECT * FROM (
    SELECT *, ${textOf(user)} || '#' || ${call('text', number)} AS _unit FROM (
      SELECT ${carried([user, ...carry])}, ${opensSession(user, gap)} AS _opens, CASE WHEN ${where} THEN 1 END AS _wanted
      FROM ${scope.from} WHERE ${belongs})) WHERE _wanted = 1)`;
  return {
    name: 'session',
    noun: 'session',
    belongs,
    rows,
    holds: ({id, start, end}) =>
      allOf([sql`${textOf(user)} = ${String(id).replace(/#\d+$/, '')}`, scope.during({from: start, to: end + 1})]),
    among: members => isAmong(sql`_order`, sql`SELECT _order FROM ${rows()} WHERE _unit IN (${members})`),
  };
}

/** The values of the session field, or else each user's runs of activity. */
export function sessions(scope: Scope, gap = usualGap): Unit {
  const field = scope.log.roles.session;
  if (!field) return sessionsByGap(scope, gap);
  return unitOfField(scope, field, 'session', scope.log.profile.sessionNoun);
}

/** The query for the number of sessions; undefined if the log has none. Counting needs no names, so it is cheaper. */
export function sessionCount(scope: Scope): Sql | undefined {
  const {session, user} = scope.log.roles;
  if (session) return sql`SELECT COUNT(DISTINCT ${columnOf(session)}) FROM ${scope.from}`;
  if (!user || !hasTimes(scope.log)) return undefined;
  return sql`SELECT ${countIf(sql`_opens = 1`)}
    FROM (SELECT ${opensSession(user, usualGap)} AS _opens FROM ${scope.from} WHERE ${sessions(scope).belongs})`;
}
