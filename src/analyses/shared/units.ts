// Users and sessions as SQL. A `Unit` labels rows with a member's id, `_unit`, and turns members back into conditions
// on rows, for drilling. Usually the id is a field's value. Without a session field, sessions come from gaps: LAG marks
// each row that follows a long pause or is a user's first, and a running sum of the marks numbers the sessions, as
// `USER#N`. Those ids depend on the scope, so a session's rows are found by user and time range, or by `_order`.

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
  /** The condition for rows that belong to any member. */
  hasMember: Sql;
  /** A `from` of the members' rows that meet `where`, with `_unit`, `_time`, `_order` and the `carry` fields. */
  rows(options?: {where?: Sql; carry?: readonly Field[]}): Sql;
  /** The condition for the rows of one member. */
  whereMember(member: Member): Sql;
  /** The condition for all rows of the members that a query lists. */
  whereMemberIn(members: Sql): Sql;
};

const defaultGap = 30 * minute;

function carriedColumns(fields: readonly Field[]): Sql {
  const columns = new Map(fields.map(field => [field.column, columnOf(field)]));
  columns.delete('_time');
  return list([sql`_time, _order`, ...columns.values()]);
}

/** `column IN (values)`. The engine may keep the subquery's rows, since every page of rows repeats it. */
export function inSubquery(column: Sql, values: Sql): Sql {
  return sql`${column} IN (SELECT * FROM ${call('kept', sql`(${values})`)})`;
}

/** The unit whose members are the values of a field. */
export function unitOfField(scope: Scope, field: Field, name: string, noun = name): Unit {
  const hasMember = sql`${columnOf(field)} IS NOT NULL`;
  return {
    name,
    noun,
    field,
    hasMember,
    rows: ({where = allOf([]), carry = []} = {}) =>
      sql`(SELECT ${columnOf(field)} AS _unit, ${carriedColumns(carry)} FROM ${scope.from} WHERE ${hasMember} AND ${where})`,
    whereMember: ({id}) => sql`${columnOf(field)} = ${id}`,
    whereMemberIn: members => inSubquery(columnOf(field), members),
  };
}

export function users(scope: Scope): Unit {
  return unitOfField(scope, roleOf(scope.log, 'user'), 'user');
}

function startsSession(user: Field, gap: Micros): Sql {
  const previous = sql`LAG(_time) OVER (PARTITION BY ${columnOf(user)} ORDER BY _time, _order)`;
  return sql`CASE WHEN _time - ${previous} <= ${integer(gap)} THEN 0 ELSE 1 END`;
}

/** A user's session ends after more than the gap without a row. They are numbered before any `where` applies. */
function sessionsByGap(scope: Scope, gap: Micros): Unit {
  const user = roleOf(scope.log, 'user');
  const hasMember = sql`(${columnOf(user)} IS NOT NULL AND _time IS NOT NULL)`;
  const number = sql`SUM(_opens) OVER (PARTITION BY ${columnOf(user)} ORDER BY _time, _order ROWS UNBOUNDED PRECEDING)`;
  const rows: Unit['rows'] = ({where = allOf([]), carry = []} = {}) => sql`(SELECT * FROM (
    SELECT *, ${textOf(user)} || '#' || ${call('text', number)} AS _unit FROM (
      SELECT ${carriedColumns([user, ...carry])}, ${startsSession(user, gap)} AS _opens, CASE WHEN ${where} THEN 1 END AS _wanted
      FROM ${scope.from} WHERE ${hasMember})) WHERE _wanted = 1)`;
  return {
    name: 'session',
    noun: 'session',
    hasMember,
    rows,
    whereMember: ({id, start, end}) =>
      allOf([sql`${textOf(user)} = ${String(id).replace(/#\d+$/, '')}`, scope.during({from: start, to: end + 1})]),
    whereMemberIn: members => inSubquery(sql`_order`, sql`SELECT _order FROM ${rows()} WHERE _unit IN (${members})`),
  };
}

/** The values of the session field, or else each user's runs of activity. */
export function sessions(scope: Scope, gap = defaultGap): Unit {
  const field = scope.log.roles.session;
  if (!field) return sessionsByGap(scope, gap);
  return unitOfField(scope, field, 'session', scope.log.profile.sessionNoun);
}

/** The query for the number of sessions; undefined if the log has none. It skips building their ids, which is slow. */
export function sessionCount(scope: Scope): Sql | undefined {
  const {session, user} = scope.log.roles;
  if (session) return sql`SELECT COUNT(DISTINCT ${columnOf(session)}) FROM ${scope.from}`;
  if (!user || !hasTimes(scope.log)) return undefined;
  return sql`SELECT ${countIf(sql`_opens = 1`)}
    FROM (SELECT ${startsSession(user, defaultGap)} AS _opens FROM ${scope.from} WHERE ${sessions(scope).hasMember})`;
}
