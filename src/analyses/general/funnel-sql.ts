import type {Field, Micros} from '../../query/dataset.ts';
import {columnOf} from '../../query/fields.ts';
import {call, integer, list, name, nullSafeEquals, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row, Value} from '../../query/value.ts';
import type {Database} from '../../query/database.ts';
import {second} from '../../query/time/duration.ts';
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
  /** The field that splits it. */
  by: Field | undefined;
};

/** The units with one value of `by`, or all of them. The lists have an item for each step. */
export type Segment = {value: Value; counts: number[]; medianSeconds: (number | null)[]};

const matched = (step: number): Sql => name(`_matched_${step}`);
const carried = (step: number): Sql => name(`_carried_${step}`);
const reached = (step: number): Sql => name(`_reached_${step}`);
const took = (step: number): Sql => name(`_took_${step}`);

const inOrder = sql`PARTITION BY _unit ORDER BY _time, _order`;
/** A log without times still has an order. */
const time = sql`COALESCE(_time, 0)`;

const laterSteps = ({steps}: Funnel): number[] => [...steps.keys()].slice(1);

/**
 * The rows of the units that have a row for the second step, each with the start that it carries for every step.
 *
 * In order and per unit, a row for the first step carries its own time. A row for a later step carries the greatest
 * time that the step before carried on earlier rows: the latest start from which it can be reached. So the work
 * is linear however many starts a unit has.
 */
function withStarts(funnel: Funnel): Sql {
  const {unit, where, carry, steps, strict} = funnel;
  const all = unit.rows({where, carry});
  const flags = steps.map((condition, at) => sql`CASE WHEN ${condition} THEN 1 END AS ${matched(at)}`);
  const takesPart = strict ? sql`1 = 1` : sql`COALESCE(${list(steps.map((_, at) => matched(at)))}) = 1`;
  // Most units never get past the first step, and leaving them out spares the windows most of the rows.
  const goesOn = sql`_unit IN (SELECT _unit FROM ${all} WHERE ${steps[1]})`;
  let rows = sql`(
    SELECT *, CASE WHEN ${matched(0)} = 1 THEN ${time} END AS ${carried(0)}
    FROM (SELECT _unit, _time, _order, ${list(flags)} FROM ${all} WHERE ${goesOn})
    WHERE ${takesPart})`;
  for (const at of laterSteps(funnel)) {
    const start = strict
      ? sql`LAG(${carried(at - 1)}) OVER (${inOrder})`
      : sql`MAX(${carried(at - 1)}) OVER (${inOrder} ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)`;
    rows = sql`(SELECT *, CASE WHEN ${matched(at)} = 1 THEN ${start} END AS ${carried(at)} FROM ${rows})`;
  }
  return rows;
}

/**
 * A row for each of those units: `_unit`, and for each later step the microseconds that it took to get there, or NULL
 * if it never did. They end at the first row that reaches the step, and begin at the earliest start that the window
 * allows. Any start before the carried one reaches that row too, unless the order is strict.
 */
function progressOf(funnel: Funnel): Sql {
  const {window, strict} = funnel;
  const reaches = (at: number): Sql =>
    window === undefined ? sql`${carried(at)} IS NOT NULL` : sql`_time - ${carried(at)} <= ${integer(window)}`;
  const end = (at: number): Sql => sql`MIN(CASE WHEN ${reaches(at)} THEN ${time} END)`;
  const start = (at: number): Sql => {
    if (window === undefined) return sql`MIN(${carried(0)})`;
    if (strict) return sql`MIN(CASE WHEN ${reaches(at)} THEN ${carried(at)} END)`;
    return sql`MIN(CASE WHEN ${reached(at)} - _time <= ${integer(window)} THEN ${carried(0)} END)`;
  };
  const ends = laterSteps(funnel).map(at => sql`${end(at)} OVER (PARTITION BY _unit) AS ${reached(at)}`);
  const rows =
    window === undefined || strict ? withStarts(funnel) : sql`(SELECT *, ${list(ends)} FROM ${withStarts(funnel)})`;
  const times = laterSteps(funnel).map(at => sql`${end(at)} - ${start(at)} AS ${took(at)}`);
  return call('kept', sql`(SELECT _unit, ${list(times)} FROM ${rows} GROUP BY _unit)`);
}

/** A row for each unit that has the first step: `_unit`, and the `_value` of `by` in its first such row. */
function startersOf({unit, where, carry, steps, by}: Funnel): Sql {
  if (!by) return sql`(SELECT DISTINCT _unit FROM ${unit.rows({where, carry})} WHERE ${steps[0]})`;
  return call(
    'kept',
    sql`(SELECT _unit, _value FROM (
      SELECT _unit, ${columnOf(by)} AS _value, ROW_NUMBER() OVER (${inOrder}) AS _place
      FROM ${unit.rows({where, carry: [...carry, by]})} WHERE ${steps[0]}) WHERE _place = 1)`,
  );
}

function segmentOf([value = null, started, ...later]: Row): Segment {
  const medians = later.filter((_, at) => at % 2 === 1);
  return {
    value,
    counts: [started, ...later.filter((_, at) => at % 2 === 0)].map(Number),
    medianSeconds: [started ? 0 : null, ...medians.map(micros => (micros === null ? null : Number(micros) / second))],
  };
}

/** The figures of each value of `by`, the largest first. Without `by` there is one segment. */
export async function segmentsOf(db: Database, funnel: Funnel): Promise<Segment[]> {
  const figures = list(
    laterSteps(funnel).map(at => sql`COUNT(${took(at)}), ${call('percentile', call('real', took(at)), 0.5)}`),
  );
  if (!funnel.by) {
    const started = await db.count(sql`SELECT COUNT(*) FROM ${startersOf(funnel)}`);
    return [segmentOf([null, started, ...(await db.row(sql`SELECT ${figures} FROM ${progressOf(funnel)}`))])];
  }
  const rows = await db.query(sql`
    SELECT _value, COUNT(*) AS _started, ${figures}
    FROM ${startersOf(funnel)} AS _starters LEFT JOIN ${progressOf(funnel)} AS _progress USING (_unit)
    GROUP BY _value ORDER BY _started DESC, _value NULLS LAST`);
  return rows.map(segmentOf);
}

/** The query for the units of a segment that reach a step, counted from 0. */
export function reaching(funnel: Funnel, {value}: Segment, step: number): Sql {
  const ofValue = funnel.by ? sql`WHERE ${nullSafeEquals(sql`_value`, value)}` : sql``;
  const starters = sql`SELECT _unit FROM ${startersOf(funnel)} ${ofValue}`;
  if (step === 0) return starters;
  const inSegment = funnel.by ? sql`AND _unit IN (${starters})` : sql``;
  return sql`SELECT _unit FROM ${progressOf(funnel)} WHERE ${took(step)} IS NOT NULL ${inSegment}`;
}

/** The query for those that reach the step before, and not this one. */
export function droppingAt(funnel: Funnel, segment: Segment, step: number): Sql {
  return sql`${reaching(funnel, segment, Math.max(step - 1, 0))} EXCEPT ${reaching(funnel, segment, step)}`;
}
