import type {Field} from '../../query/dataset.ts';
import {UsageError} from '../../query/errors.ts';
import {cellOf, columnOf} from '../../query/fields.ts';
import {allOf, limitClause, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Analysis, Context} from '../analysis.ts';
import {columns, figure, keyColumn, timeCell} from '../shared/columns.ts';
import {stepConditions} from '../shared/conditions.ts';
import {memberSelection} from '../shared/member-selection.ts';
import {sessions, users} from '../shared/units.ts';
import type {Unit} from '../shared/units.ts';

/** What the drilled figure counts, or else the users or sessions of its rows. */
function membersIn({origin, scope, log, step}: Context): {unit: Unit; rows: Sql} {
  const {unit, where = allOf([])} = origin?.selection ?? {};
  if (unit) return {unit, rows: unit.rows({where: allOf([where, ...stepConditions(step, log)])})};
  const defaultUnit = log.roles.user ? users(scope) : log.roles.session && sessions(scope);
  if (defaultUnit) return {unit: defaultUnit, rows: defaultUnit.rows()};
  throw new UsageError('--members needs a user or session field, and the log has neither. Name one with --user FIELD.');
}

/** Adds the user of each session's first row, since a session may pass from one user to another. */
function withFirstUser(listed: Sql, unit: Unit, user: Field): Sql {
  return sql`
    WITH _listed AS (${listed})
    SELECT _unit, _start, _end, _events, _members, _user FROM _listed JOIN (
      SELECT _unit AS _session, ${columnOf(user)} AS _user,
        ROW_NUMBER() OVER (PARTITION BY _unit ORDER BY _time NULLS LAST, _order) AS _place
      FROM ${unit.rows({carry: [user]})} WHERE _unit IN (SELECT _unit FROM _listed)) AS _firsts
    ON _session = _unit AND _place = 1 ORDER BY _start NULLS LAST, _unit`;
}

export const members: Analysis = {
  id: 'members',
  title: 'Members',
  description: 'the users or sessions behind a figure',
  options: [],
  unlisted: true,
  async run(context) {
    const {db, log, limit} = context;
    const {unit, rows} = membersIn(context);
    const user = unit.name === 'session' ? log.roles.user : undefined;
    const listed = sql`
      SELECT *, COUNT(*) OVER () AS _members FROM (
        SELECT _unit, MIN(_time) AS _start, MAX(_time) AS _end, COUNT(*) AS _events FROM ${rows} GROUP BY _unit)
      ORDER BY _start NULLS LAST, _unit ${limitClause(Math.max(limit, 1))}`;
    const found = await db.query(user ? withFirstUser(listed, unit, user) : listed);
    const total = Number(found[0]?.[4] ?? 0);
    return {
      title: context.origin?.selection.label ?? `All ${unit.noun}s`,
      summary: [figure('members', 'count', total)],
      columns: [
        keyColumn(unit.name, 'value', unit.field),
        ...columns({start: 'time', end: 'time', events: 'count'}),
        ...(user ? [{name: 'user', kind: 'value' as const, field: user.name}] : []),
      ],
      rows: found.map(([id = null, start, end, events = null, , firstUser]) => [
        id,
        timeCell(start, log.clock),
        timeCell(end, log.clock),
        events,
        ...(user ? [cellOf(user, firstUser)] : []),
      ]),
      leading: user && [unit.name, 'user', 'start', 'events'],
      total,
      select(at) {
        const member = memberSelection(unit, found[at]);
        return member && {...member, sort: context.origin?.selection.sort};
      },
    };
  },
};
