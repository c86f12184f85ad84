import type {Row} from '../../query/value.ts';
import type {Analysis} from '../analysis.ts';
import {figure} from '../shared/columns.ts';
import {measureNamed} from '../shared/measure.ts';
import {everyInWords, everyOption} from '../shared/time-buckets.ts';
import {overTime} from './timeline.ts';

export const activeUsers: Analysis = {
  id: 'active-users',
  title: 'Active users',
  description: 'distinct users over time, and their peak',
  options: [everyOption],
  needs: ['time', 'user'],
  async run(context) {
    const output = await overTime(context, measureNamed('users', context.scope), 'users');
    const [peak, peakUsers] = output.rows.reduce<Row>(
      (best, row) => (Number(row[1]) > Number(best[1]) ? row : best),
      [null, 0],
    );
    return {
      ...output,
      title: `Active users per ${everyInWords(String(output.options?.every))}`,
      summary: [figure('peak', 'time', peak), figure('peak_users', 'count', peakUsers)],
    };
  },
};
