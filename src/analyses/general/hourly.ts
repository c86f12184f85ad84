import {integer, sql} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Analysis} from '../analysis.ts';
import {columns, figure, keyColumn} from '../shared/columns.ts';
import {untimedLeftOut} from '../shared/left-out.ts';

export const hourly: Analysis = {
  id: 'hourly',
  title: 'Hourly',
  description: 'rows in each hour of the day',
  options: [],
  needs: ['time'],
  async run(context) {
    const {db, scope} = context;
    const found = await db.query(sql`
      SELECT _hour, SUM(_rows) FROM (SELECT ${scope.hour} AS _hour, _rows FROM ${scope.timeCounts()}) GROUP BY _hour`);
    const counts = Array.from({length: 24}, (_, hour) => Number(found.find(([at]) => at === hour)?.[1] ?? 0));
    const maxCount = Math.max(...counts);
    return {
      title: 'Rows by hour of the day',
      summary: [figure('busiest_hour', 'value', maxCount > 0 ? counts.indexOf(maxCount) : null)],
      columns: [keyColumn('hour'), ...columns({count: 'count'})],
      rows: counts.map((count, hour) => [hour, count]),
      chart: {type: 'line', x: 'hour', y: 'count'},
      notes: await untimedLeftOut(context),
      select: hour => ({
        label: `${counted(counts[hour] ?? 0, 'row')} in hour ${hour}`,
        where: sql`${scope.hour} = ${integer(hour)}`,
      }),
    };
  },
};
