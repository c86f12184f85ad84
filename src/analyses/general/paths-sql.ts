// A unit's path as SQL. One pass over its rows in order drops the repeats of an event and all that lies on the wrong
// side of the anchor, the first row with the event of `--after` or `--before`. A second numbers what is left, outwards
// from the anchor, and the first few become the columns of one row.

import type {Field} from '../../query/dataset.ts';
import {call, countIf, integer, list, name, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Unit} from '../shared/units.ts';

export type Paths = {
  unit: Unit;
  /** A row's event, as text. */
  event: Sql;
  /** The rows that take part. All of them have an event. */
  where: Sql;
  /** The fields that the event and the anchor use. */
  carry: readonly Field[];
  /** Without one, a path begins with the unit's first event. */
  anchor: {where: Sql; backwards: boolean} | undefined;
  depth: number;
};

/** The column for an event of the path, counted from 0 at the anchor's side. It is NULL once the events run out. */
export const eventAt = (at: number): Sql => name(`_event_${at}`);

const inOrder = sql`PARTITION BY _unit ORDER BY _time, _order`;

/** The anchor, and one row for each run of an event beyond it. */
function changesOf({unit, event, where, carry, anchor}: Paths): Sql {
  const all = unit.rows({where, carry});
  const upToHere = sql`OVER (${inOrder} ROWS UNBOUNDED PRECEDING)`;
  const neighbour = sql`${anchor?.backwards ? sql`LEAD` : sql`LAG`}(${event}) OVER (${inOrder})`;
  const columns = sql`_unit, _time, _order, ${event} AS _event, ${neighbour} AS _neighbour`;
  if (!anchor)
    return sql`(SELECT * FROM (SELECT ${columns} FROM ${all}) WHERE _neighbour IS NULL OR _neighbour <> _event)`;
  const isBeyond = anchor.backwards ? sql`_anchors = 0` : sql`_anchors > 0`;
  return sql`(SELECT * FROM (
      SELECT ${columns}, CASE WHEN ${anchor.where} THEN 1 END AS _matches, ${countIf(anchor.where)} ${upToHere} AS _anchors
      FROM ${all} WHERE _unit IN (SELECT _unit FROM ${all} WHERE ${anchor.where}))
    WHERE (_matches = 1 AND _anchors = 1) OR (${isBeyond} AND _neighbour <> _event))`;
}

/** A row for each unit that has a path: `_unit`, and a column for each event. */
export function pathsOf(paths: Paths): Sql {
  const {anchor, depth} = paths;
  const outwards = anchor?.backwards ? sql`PARTITION BY _unit ORDER BY _time DESC, _order DESC` : inOrder;
  const firstPlace = anchor ? 2 : 1;
  const events = Array.from(
    {length: depth},
    (_, at) => sql`MAX(CASE WHEN _place = ${integer(firstPlace + at)} THEN _event END) AS ${eventAt(at)}`,
  );
  return call(
    'kept',
    sql`(SELECT _unit, ${list(events)}
      FROM (SELECT _unit, _event, ROW_NUMBER() OVER (${outwards}) AS _place FROM ${changesOf(paths)})
      WHERE _place < ${integer(firstPlace + depth)} GROUP BY _unit)`,
  );
}
