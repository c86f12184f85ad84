import {columnOf} from '../../query/fields.ts';
import {countIf, limitClause, list, name, not, sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Context, Selection} from '../analysis.ts';
import {columns, figure, keyColumn} from '../shared/columns.ts';
import {leftOut} from '../shared/left-out.ts';
import {roleOf} from '../log/log.ts';
import {isTimed, problemTimes, timeNames, timesOption} from './problem-times.ts';
import {isAction, selectActions} from './runs.ts';

function selectProblem(context: Context, found: Row, column: string | undefined): Selection {
  const [run = null, user = null, problem, , attempts] = found;
  const own = sql`_user = ${user} AND _run = ${run}`;
  const label = `${problem ?? 'a problem'} of ${user}`;
  if (column === 'attempts') {
    return selectActions(
      context.scope,
      `${counted(Number(attempts), 'answer')} to ${label}`,
      sql`${own} AND _action = 'Answer'`,
    );
  }
  return selectActions(
    context.scope,
    label,
    timeNames.includes(column ?? '') ? sql`${own} AND ${isTimed(context)}` : own,
  );
}

export const problems: Analysis = {
  id: 'problems',
  title: 'Problems',
  description: 'each problem that was solved or quit, with its attempts and times',
  profile: 'game',
  options: [timesOption],
  async run(context) {
    const {db, log, scope, limit} = context;
    const user = roleOf(log, 'user');
    const from = problemTimes(context);
    const counts = await db.row(sql`SELECT COUNT(*), ${countIf(sql`_outcome = 'solve'`)} FROM ${from}`);
    const [total = 0, solved = 0] = counts.map(Number);
    const found = await db.query(sql`
      SELECT _run, _user, _name, _outcome, _attempts, ${list(timeNames.map(name))}
      FROM ${from} ORDER BY _user, _run ${limitClause(limit)}`);
    return {
      summary: [
        figure('problems', 'count', total),
        figure('solved', 'count', solved),
        figure('quit', 'count', total - solved),
      ],
      columns: [
        keyColumn('user', 'value', user),
        keyColumn('problem'),
        ...columns({outcome: 'value', attempts: 'count'}),
        ...timeNames.map(time => ({name: time, kind: 'number' as const})),
      ],
      leading: ['problem', 'outcome', 'attempts'],
      rows: found.map(row => row.slice(1)),
      total,
      notes: [
        ...(total === 0 && context.rows > 0 ? ['No problem was solved or quit in these rows.'] : []),
        ...(await leftOut(context, isAction(scope), 'action')),
        ...(await leftOut(context, sql`${not(isAction(scope))} OR ${columnOf(user)} IS NOT NULL`, 'user')),
      ],
      select: (at, column) => found[at] && selectProblem(context, found[at], column),
    };
  },
};
