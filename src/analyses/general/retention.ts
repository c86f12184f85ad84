import {UsageError} from '../../query/errors.ts';
import {integer, sql} from '../../query/sql.ts';
import {bucketIndex, maxBuckets} from '../../query/time/buckets.ts';
import {percent} from '../../query/value.ts';
import {counted, formatCount} from '../../query/words.ts';
import type {Analysis} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {leftOut, untimedLeftOut} from '../shared/left-out.ts';
import {bucketLabel, chosenBuckets, everyInWords, everyOption} from '../shared/time-buckets.ts';
import {users} from '../shared/units.ts';

const maxCohortsByDefault = 31;

export const retention: Analysis = {
  id: 'retention',
  title: 'Retention',
  description: 'users by when they first appeared, and how many came back',
  options: [everyOption],
  needs: ['time', 'user'],
  async run(context) {
    const {every, buckets} = await chosenBuckets(context, maxCohortsByDefault);
    const unit = users(context.scope);
    const visits = sql`(
      SELECT _unit, _bucket, MIN(_bucket) OVER (PARTITION BY _unit) AS _cohort FROM (
        SELECT DISTINCT _unit, ${bucketIndex(sql`_time`, buckets)} AS _bucket
        FROM ${unit.rows({where: sql`_time IS NOT NULL`})}))`;
    const query = sql`SELECT _cohort, _bucket, COUNT(*) FROM ${visits} GROUP BY _cohort, _bucket`;
    const found = buckets.length > 0 ? await context.db.query(query) : [];
    const counts = new Map(found.map(([cohort, bucket, count]) => [`${cohort} ${bucket}`, Number(count)]));
    const active = (cohort: number, period: number): number => counts.get(`${cohort} ${cohort + period}`) ?? 0;

    const cohorts = [...buckets.entries()].filter(([cohort]) => active(cohort, 0) > 0);
    const size = cohorts.reduce((sum, [cohort]) => sum + buckets.length - cohort, 0);
    if (size > maxBuckets) {
      const problem = `--every ${every} makes a triangle of ${formatCount(size)} cells, and the most is 100,000.`;
      throw new UsageError(`${problem} Use a longer --every, or choose fewer dates.`);
    }
    const cells = cohorts.flatMap(([cohort, bucket]) =>
      Array.from({length: buckets.length - cohort}, (_, period) => ({
        cohort,
        bucket,
        period,
        users: active(cohort, period),
      })),
    );

    return {
      title: `Retention per ${everyInWords(every)}`,
      columns: [keyColumn('cohort', 'time'), keyColumn('period'), ...columns({users: 'count', percent: 'percent'})],
      rows: cells.map(cell => [
        cell.bucket.start,
        cell.period,
        cell.users,
        percent(cell.users, active(cell.cohort, 0)),
      ]),
      chart: {type: 'triangle', row: 'cohort', column: 'period', value: 'percent'},
      options: {every},
      notes: [...(await untimedLeftOut(context)), ...(await leftOut(context, unit.hasMember, 'user'))],
      select(at) {
        const cell = cells[at];
        if (!cell) return undefined;
        const isCell = sql`_cohort = ${integer(cell.cohort)} AND _bucket = ${integer(cell.cohort + cell.period)}`;
        return {
          label: `${counted(cell.users, 'user')} of ${bucketLabel(cell.bucket)} active in period ${cell.period}`,
          where: unit.whereMemberIn(sql`SELECT _unit FROM ${visits} WHERE ${isCell}`),
          unit,
        };
      },
    };
  },
};
