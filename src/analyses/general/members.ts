import {UsageError} from '../../query/errors.ts';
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

export const members: Analysis = {
  id: 'members',
  title: 'Members',
  description: 'the users or sessions behind a figure',
  options: [],
  unlisted: true,
  async run(context) {
    const {db, log, limit} = context;
    const {unit, rows} = membersIn(context);
    const found = await db.query(sql`
      SELECT *, COUNT(*) OVER () FROM (
        SELECT _unit, MIN(_time) AS _start, MAX(_time) AS _end, COUNT(*) AS _events FROM ${rows} GROUP BY _unit)
      ORDER BY _start NULLS LAST, _unit ${limitClause(Math.max(limit, 1))}`);
    const total = Number(found[0]?.at(-1) ?? 0);
    return {
      title: context.origin?.selection.label ?? `All ${unit.noun}s`,
      summary: [figure('members', 'count', total)],
      columns: [keyColumn(unit.name, 'value', unit.field), ...columns({start: 'time', end: 'time', events: 'count'})],
      rows: found.map(([id = null, start, end, events = null]) => [
        id,
        timeCell(start, log.clock),
        timeCell(end, log.clock),
        events,
      ]),
      total,
      select(at) {
        const member = memberSelection(unit, found[at]);
        return member && {...member, sort: context.origin?.selection.sort};
      },
    };
  },
};
