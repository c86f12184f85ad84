import type {Field} from '../../query/dataset.ts';
import {columnOf, numberOf, textOf} from '../../query/fields.ts';
import {call, countIf, nullSafeEquals, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {percent} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import type {Analysis} from '../analysis.ts';
import {columns, figure, keyColumn} from '../shared/columns.ts';
import {roleOf} from '../log/log.ts';
import {rank} from '../shared/ranking.ts';

/** The BTS writes 1.00, and pandas writes True. */
export function isSet(flag: Field): Sql {
  return sql`(${numberOf(flag)} = 1 OR LOWER(${textOf(flag)}) IN ('true', 'yes', 'y'))`;
}

export const carriers: Analysis = {
  id: 'carriers',
  title: 'Carriers',
  description: 'airlines by their flights, with cancellations and mean arrival delay',
  profile: 'flights',
  options: [],
  async run(context) {
    const {log, scope, rows} = context;
    const carrier = roleOf(log, 'carrier');
    const {cancelled, arrivalDelay} = log.roles;
    const {groups, distinct} = await rank(context, {
      from: scope.from,
      keys: [columnOf(carrier)],
      figures: [
        cancelled ? sql`100 * ${call('real', countIf(isSet(cancelled)))} / COUNT(*)` : sql`NULL`,
        arrivalDelay ? sql`AVG(${call('real', numberOf(arrivalDelay))})` : sql`NULL`,
      ],
    });
    return {
      summary: [figure('distinct', 'count', distinct)],
      columns: [
        keyColumn('carrier', 'value', carrier),
        ...columns({count: 'count', percent: 'percent', cancelled_percent: 'percent', mean_arrival_delay: 'number'}),
      ],
      rows: groups.map(({keys, count, figures}) => [...keys, count, percent(count, rows), ...figures]),
      total: distinct,
      chart: {type: 'bars', value: 'count'},
      notes: [
        ...(cancelled ? [] : ['The log does not say which flights were cancelled.']),
        ...(arrivalDelay ? [] : ['The log has no arrival delays.']),
      ],
      select(at) {
        const {keys: [name = null] = [], count = 0} = groups[at] ?? {};
        return {
          label: `${counted(count, 'flight')} of ${name ?? 'no carrier'}`,
          where: nullSafeEquals(columnOf(carrier), name),
        };
      },
    };
  },
};
