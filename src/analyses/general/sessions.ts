// Lists the longest sessions; `shared/units.ts` defines what a session is. One query groups the rows by session, and
// window functions put the totals on every row, so at least one row is read even with a limit of 0.

import {cellOf, columnOf} from '../../query/fields.ts';
import {limitClause, sql} from '../../query/sql.ts';
import {parseMicros, second} from '../../query/time/duration.ts';
import type {Analysis} from '../analysis.ts';
import {columns, figure, keyColumn, timeCell} from '../shared/columns.ts';
import {leftOutNote} from '../shared/left-out.ts';
import {memberSelection} from '../shared/member-selection.ts';
import {sessions as sessionsOf} from '../shared/units.ts';

const defaultGap = '30m';

export const sessions: Analysis = {
  id: 'sessions',
  title: 'Sessions',
  description: 'the longest sessions',
  options: [
    {
      name: 'gap',
      placeholder: 'LENGTH',
      help: 'in a log without a session field, a longer pause than this ends a session',
      default: defaultGap,
      takes: {type: 'text', examples: ['5m', '15m', '30m', '1h', '4h']},
    },
  ],
  needs: ['time', ['session', 'user']],
  defaultLimit: 10,
  async run({db, log, scope, options, limit, rows: rowCount}) {
    const {user} = log.roles;
    const gap = options.required('gap');
    const unit = sessionsOf(scope, parseMicros(gap, '--gap'));
    const rows = unit.rows({carry: user ? [user] : []});
    const userColumn = user ? columnOf(user) : sql`NULL`;
    const longestFirst = sql`ORDER BY _end - _start DESC NULLS LAST, _unit`;
    const longest = sql`
      SELECT *, COUNT(*) OVER () AS _sessions, SUM(_events) OVER () AS _used FROM (
        SELECT _unit, MIN(_time) AS _start, MAX(_time) AS _end, COUNT(*) AS _events, MIN(${userColumn}) AS _user
        FROM ${rows} GROUP BY _unit)
      ${longestFirst} ${limitClause(Math.max(limit, 1))}`;
    // A session field's session may pass from one user to another, and then its first row decides.
    const withFirstUser = sql`
      WITH _longest AS (${longest})
      SELECT _unit, _start, _end, _events, _first_user, _sessions, _used FROM _longest JOIN (
        SELECT _unit AS _session, ${userColumn} AS _first_user,
          ROW_NUMBER() OVER (PARTITION BY _unit ORDER BY _time NULLS LAST, _order) AS _place
        FROM ${rows} WHERE _unit IN (SELECT _unit FROM _longest)) AS _firsts ON _session = _unit AND _place = 1
      ${longestFirst}`;
    const found = await db.query(user && unit.field ? withFirstUser : longest);
    const [total = 0, used = 0] = found[0]?.slice(-2).map(Number) ?? [];

    return {
      title: `Longest ${unit.noun}s${unit.field ? '' : `, ending after ${gap} idle`}`,
      summary: [figure('sessions', 'count', total)],
      columns: [
        {name: 'user', kind: 'value', field: user?.name},
        keyColumn('session', 'value', unit.field),
        ...columns({start: 'time', end: 'time', seconds: 'seconds', events: 'count'}),
      ],
      leading: ['session', 'seconds', 'events', 'start', 'end'],
      rows: found.map(([id = null, start, end, events = null, firstUser]) => [
        user ? cellOf(user, firstUser) : null,
        id,
        timeCell(start, log.clock),
        timeCell(end, log.clock),
        start === null ? null : (Number(end) - Number(start)) / second,
        events,
      ]),
      total,
      notes: [
        ...leftOutNote(rowCount - used, unit.field ? unit.noun : 'user or no time'),
        ...(unit.field && gap !== defaultGap
          ? [`--gap has no effect: sessions are the values of ${unit.field.name}.`]
          : []),
      ],
      select: at => memberSelection(unit, found[at]),
    };
  },
};
