import type {Field} from '../../query/dataset.ts';
import {UsageError} from '../../query/errors.ts';
import {textOf} from '../../query/fields.ts';
import {call, countIf, integer, nullSafeEquals, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {second} from '../../query/time/duration.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Context} from '../analysis.ts';
import {cellLabel, columns, figure, keyColumn} from '../shared/columns.ts';
import {leftOut} from '../shared/left-out.ts';
import {fieldFor, roleOf} from '../log/log.ts';
import type {Option} from '../option.ts';
import {rank} from '../shared/ranking.ts';
import {sessions} from '../shared/units.ts';
import {knownStatuses} from './status-counts.ts';

function statusOption(name: string, help: string, defaultValue: string): Option {
  const choices = knownStatuses.map(({status}) => status);
  return {name, placeholder: 'STATUS', help, default: defaultValue, takes: {type: 'choice', choices}};
}

const inOrder = sql`PARTITION BY _unit ORDER BY _time, _order`;

/** A wait's group, on the row that ends it. A consultation that starts in `common` has not picked a channel yet. */
function groupOf({scope}: Context, by: Field | undefined): Sql {
  if (!by) return scope.hour;
  if (by.name !== 'channel_id') return textOf(by);
  const atStart = sql`LAG(${textOf(by)}) OVER (${inOrder})`;
  return sql`CASE WHEN ${atStart} = 'common' THEN ${textOf(by)} ELSE ${atStart} END`;
}

/**
 * A row for each consultation that got to the end status, with `_unit`, `_group`, and `_wait` if it had a start.
 * Among the rows of the two statuses alone, the last start before the first end is simply the row before it.
 */
function firstEnds(context: Context, by: Field | undefined, start: string, end: string): Sql {
  const event = roleOf(context.log, 'event');
  const status = textOf(event);
  const rows = sessions(context.scope).rows({
    where: sql`_time IS NOT NULL AND ${status} IN (${start}, ${end})`,
    carry: by ? [event, by] : [event],
  });
  return sql`(SELECT _unit, _group, _wait FROM (
    SELECT _unit, ${status} AS _status, ${groupOf(context, by)} AS _group,
      ${call('real', sql`_time - LAG(_time) OVER (${inOrder})`)} / ${integer(second)} AS _wait,
      ${countIf(sql`${status} = ${end}`)} OVER (${inOrder} ROWS UNBOUNDED PRECEDING) AS _ends
    FROM ${rows}) WHERE _status = ${end} AND _ends = 1)`;
}

const [defaultStart, defaultEnd] = ['auto', 'ing'];

/** A row for each consultation that waited between the default statuses, with `_unit` and `_wait`. */
export function defaultWaits(context: Context): Sql {
  return sql`(SELECT * FROM ${firstEnds(context, undefined, defaultStart, defaultEnd)} WHERE _wait IS NOT NULL)`;
}

export const waitPercentile = (fraction: number): Sql => call('percentile', sql`_wait`, fraction);

export const waitTimes: Analysis = {
  id: 'wait-times',
  title: 'Wait times',
  description: 'how long consultations took from one status to another',
  profile: 'chat',
  options: [
    statusOption('start', 'the status that starts a wait', defaultStart),
    statusOption('end', 'the status that ends a wait', defaultEnd),
    {
      name: 'by',
      placeholder: 'FIELD',
      help: 'what to group the waits by',
      default: 'channel_id',
      takes: {type: 'choice', choices: ['channel_id', 'os', 'user_age', 'hour']},
    },
  ],
  needs: ['time', 'session', 'event'],
  async run(context) {
    const {db, log, scope, options} = context;
    const [start, end, by] = [options.required('start'), options.required('end'), options.required('by')];
    if (start === end) throw new UsageError(`--start and --end are both ${end}. A wait lies between two statuses.`);
    const field = by === 'hour' ? undefined : fieldFor(log, by, '--by');
    const unit = sessions(scope);
    const ends = call('kept', firstEnds(context, field, start, end));
    const waits = sql`(SELECT * FROM ${ends} WHERE _wait IS NOT NULL)`;

    const [reached, count, mean, median, max] = await db.row(sql`
      SELECT COUNT(*), COUNT(_wait), AVG(_wait), ${waitPercentile(0.5)}, MAX(_wait) FROM ${ends}`);
    const unstarted = Number(reached) - Number(count);
    const {groups, distinct} = await rank(context, {
      from: waits,
      keys: [sql`_group`],
      figures: [sql`AVG(_wait)`, waitPercentile(0.5), waitPercentile(0.95), sql`MAX(_wait)`],
    });
    return {
      title: `Waits from ${start} to ${end}`,
      summary: [
        figure('count', 'count', count),
        figure('mean', 'seconds', mean),
        figure('median', 'seconds', median),
        figure('max', 'seconds', max),
      ],
      columns: [
        keyColumn(by, 'value', field),
        ...columns({count: 'count', mean: 'seconds', median: 'seconds', p95: 'seconds', max: 'seconds'}),
      ],
      rows: groups.map(group => [...group.keys, group.count, ...group.figures]),
      total: distinct,
      chart: {type: 'bars', value: 'median'},
      notes: [
        ...(context.rows > 0 && Number(reached) === 0 ? [`No consultation got to ${end}.`] : []),
        ...(unstarted > 0 ? [`Left out: ${counted(unstarted, 'consultation')} with no ${start} before ${end}.`] : []),
        ...(await leftOut(context, sql`${unit.hasMember} AND _time IS NOT NULL`, `${unit.noun} or no time`)),
      ],
      select(at) {
        const {keys: [key = null] = [], count: size = 0} = groups[at] ?? {};
        return {
          label: `${counted(size, unit.noun)} that waited, ${cellLabel(by, key)}`,
          unit,
          where: unit.whereMemberIn(sql`SELECT _unit FROM ${waits} WHERE ${nullSafeEquals(sql`_group`, key)}`),
        };
      },
    };
  },
};
