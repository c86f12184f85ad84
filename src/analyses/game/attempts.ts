import {call, sql} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Analysis} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {clipOption, clipped} from '../statistics/clip.ts';
import {problemRows, selectProblems} from './runs.ts';

export const attempts: Analysis = {
  id: 'attempts',
  title: 'Attempts',
  description: 'solved problems by the number of answers they took',
  profile: 'game',
  options: [clipOption('none')],
  async run({db, scope, options, rows}) {
    const solved = sql`(SELECT DISTINCT _user, _run, _attempts FROM ${problemRows(scope)} WHERE _outcome = 'solve')`;
    const clip = options.text('clip') === 'iqr';
    const [taken = sql`_attempts`] = clip ? await clipped(db, solved, [call('real', sql`_attempts`)]) : [];
    const found = await db.query(sql`
      SELECT _taken, COUNT(*) FROM (SELECT ${taken} AS _taken FROM ${solved}) GROUP BY _taken ORDER BY _taken`);
    return {
      title: `Solved problems by attempts${clip ? ', clipped' : ''}`,
      columns: [keyColumn('attempts'), ...columns({count: 'count'})],
      rows: found,
      chart: {type: 'bars', value: 'count'},
      notes: found.length === 0 && rows > 0 ? ['No problem was solved in these rows.'] : [],
      select(at) {
        const [value = 0, count = 0] = found[at]?.map(Number) ?? [];
        const label = `${counted(count, 'problem')} solved in ${counted(value, 'attempt')}`;
        return selectProblems(scope, label, sql`_outcome = 'solve' AND ${taken} = ${value}`);
      },
    };
  },
};
