import {call, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Context} from '../analysis.ts';
import type {Option} from '../option.ts';
import {problemRows} from './runs.ts';

export const timeNames = ['time_first', 'time_min', 'time_max', 'time_mean', 'time_median', 'time_final'];

export const timesOption: Option = {
  name: 'times',
  placeholder: 'ROWS',
  help: "whether a problem's times are over all its rows or only its answers",
  default: 'all',
  takes: {type: 'choice', choices: ['all', 'answers']},
};

/** The condition for the `problemRows` that count towards their problem's times. */
export function isTimed({options}: Context): Sql {
  return sql`_seconds IS NOT NULL ${options.text('times') === 'answers' ? sql`AND _action = 'Answer'` : sql``}`;
}

/** A row for each problem, with `_user`, `_run`, `_name`, `_outcome`, `_attempts` and the `timeNames`. */
export function problemTimes(context: Context): Sql {
  const ifTimed = (value: Sql): Sql => sql`CASE WHEN ${isTimed(context)} THEN ${value} END`;
  const timed = sql`(SELECT *, ${ifTimed(call('real', sql`_seconds`))} AS _taken,
    MIN(${ifTimed(sql`_place`)}) OVER (PARTITION BY _user, _run) AS _first,
    MAX(${ifTimed(sql`_place`)}) OVER (PARTITION BY _user, _run) AS _final
    FROM ${problemRows(context.scope)})`;
  return call(
    'kept',
    sql`(SELECT _user, _run, MAX(_name) AS _name, MAX(_outcome) AS _outcome, MAX(_attempts) AS _attempts,
      MAX(CASE WHEN _place = _first THEN _taken END) AS time_first, MIN(_taken) AS time_min, MAX(_taken) AS time_max,
      AVG(_taken) AS time_mean, ${call('percentile', sql`_taken`, 0.5)} AS time_median,
      MAX(CASE WHEN _place = _final THEN _taken END) AS time_final
    FROM ${timed} GROUP BY _user, _run)`,
  );
}
