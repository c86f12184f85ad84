import {columnOf} from '../../query/fields.ts';
import {allOf, nullSafeEquals} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Analysis} from '../analysis.ts';
import {columns, figure, keyColumn} from '../shared/columns.ts';
import {roleOf} from '../log/log.ts';
import {rank} from '../shared/ranking.ts';

export const routes: Analysis = {
  id: 'routes',
  title: 'Routes',
  description: 'pairs of origin and destination by their flights',
  profile: 'flights',
  options: [],
  async run(context) {
    const [origin, dest] = [roleOf(context.log, 'origin'), roleOf(context.log, 'dest')];
    const ends = [columnOf(origin), columnOf(dest)];
    const {groups, distinct} = await rank(context, {from: context.scope.from, keys: ends});
    return {
      summary: [figure('distinct', 'count', distinct)],
      columns: [keyColumn('origin', 'value', origin), keyColumn('dest', 'value', dest), ...columns({count: 'count'})],
      rows: groups.map(({keys, count}) => [...keys, count]),
      total: distinct,
      chart: {type: 'bars', value: 'count'},
      select(at) {
        const {keys = [], count = 0} = groups[at] ?? {};
        return {
          label: `${counted(count, 'flight')} ${keys.map(airport => airport ?? '?').join(' → ')}`,
          where: allOf(ends.map((end, index) => nullSafeEquals(end, keys[index] ?? null))),
        };
      },
    };
  },
};
