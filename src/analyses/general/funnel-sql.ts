import type {Field, Micros} from '../../query/dataset.ts';
import {call, integer, list, name, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Unit} from '../shared/units.ts';

export type Funnel = {
  unit: Unit;
  /** The rows that take part. */
  where: Sql;
  /** The fields that the steps' conditions use. */
  carry: readonly Field[];
  /** The condition for each step; there are at least two. */
  steps: readonly [Sql, Sql, ...Sql[]];
  window: Micros | undefined;
  strict: boolean;
};

const matched = (step: number): Sql => name(`_matched_${step}`);
const carried = (step: number): Sql => name(`_carried_${step}`);

/**
 * How many steps each unit reaches, as `_unit` and `_depth`, for the units that have a row for the second step.
 *
 * In order and per unit, a row for the first step carries its own time. A row for a later step carries the greatest
 * time that the step before carried on earlier rows: the latest start from which it can be reached. So the work
 * is linear however many starts a unit has.
 */
export function depthsOf({unit, where, carry, steps, window, strict}: Funnel): Sql {
  const all = unit.rows({where, carry});
  const flags = steps.map((condition, at) => sql`CASE WHEN ${condition} THEN 1 END AS ${matched(at)}`);
  const takesPart = strict ? sql`1 = 1` : sql`COALESCE(${list(steps.map((_, at) => matched(at)))}) = 1`;
  // Most units never get past the first step, and leaving them out spares the windows most of the rows.
  const goesOn = sql`_unit IN (SELECT _unit FROM ${all} WHERE ${steps[1]})`;
  let rows = sql`(
    SELECT *, CASE WHEN ${matched(0)} = 1 THEN COALESCE(_time, 0) END AS ${carried(0)}
    FROM (SELECT _unit, _time, _order, ${list(flags)} FROM ${all} WHERE ${goesOn})
    WHERE ${takesPart})`;

  const inOrder = sql`PARTITION BY _unit ORDER BY _time, _order`;
  for (let at = 1; at < steps.length; at++) {
    const start = strict
      ? sql`LAG(${carried(at - 1)}) OVER (${inOrder})`
      : sql`MAX(${carried(at - 1)}) OVER (${inOrder} ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)`;
    rows = sql`(SELECT *, CASE WHEN ${matched(at)} = 1 THEN ${start} END AS ${carried(at)} FROM ${rows})`;
  }

  const reaches = (at: number): Sql =>
    window === undefined ? sql`${carried(at)} IS NOT NULL` : sql`_time - ${carried(at)} <= ${integer(window)}`;
  const deepestFirst = steps.map((_, at) => sql`WHEN ${reaches(at)} THEN ${integer(at + 1)}`).reverse();
  return call(
    'kept',
    sql`(SELECT _unit, MAX(CASE ${list(deepestFirst, ' ')} ELSE 0 END) AS _depth FROM ${rows} GROUP BY _unit)`,
  );
}

/** The query for the units that reach a step, counted from 0. */
export function reaching(funnel: Funnel, step: number): Sql {
  const {unit, where, carry, steps} = funnel;
  if (step === 0) return sql`SELECT DISTINCT _unit FROM ${unit.rows({where, carry})} WHERE ${steps[0]}`;
  return sql`SELECT _unit FROM ${depthsOf(funnel)} WHERE _depth > ${integer(step)}`;
}

/** The query for the units that reach the step before, and not this one. */
export function droppingAt(funnel: Funnel, step: number): Sql {
  return sql`${reaching(funnel, Math.max(step - 1, 0))} EXCEPT ${reaching(funnel, step)}`;
}
