// A log is stored oldest first. Sorted newest first without an index, each row displaces one of the best so far, which
// takes ten times as long as a scan. The counts per quarter hour say how far back the wanted rows can lie.

import type {Database} from '../../query/database.ts';
import type {Micros} from '../../query/dataset.ts';
import {integer, sql} from '../../query/sql.ts';
import {quarterHour} from '../../query/time/duration.ts';
import type {Scope} from '../scope.ts';

/** Fewer are sorted in no time. */
const minRows = 20_000;
/** Under a filter, this many rows are tried for each that is wanted. One that keeps fewer leaves little to sort. */
const rowsTriedPerMatch = 50;

/** A part of a scope that has its latest `count` rows before a time, and all those without a time. */
export async function aroundLatest(
  db: Database,
  scope: Scope,
  count: number,
  before: Micros = Infinity,
): Promise<Scope> {
  const {table, converted} = scope.log;
  const needed = scope.isFiltered ? rowsTriedPerMatch * count : count;
  if (!table.quarters || converted || table.rows < minRows || needed >= table.rows) return scope;
  const wholeQuarters = scope.during({
    from: scope.period.from,
    to: Math.min(before, scope.period.to) - quarterHour + 1,
  });
  const quarters = await db.query(
    sql`SELECT _time, _rows FROM ${table.quarters} WHERE ${wholeQuarters} ORDER BY _time DESC LIMIT ${integer(needed)}`,
  );
  let found = 0;
  const [start] = quarters.find(([, rows]) => (found += Number(rows)) >= needed) ?? [];
  if (start === undefined) return scope;
  const isLate = sql`_time >= ${integer(Number(start))}`;
  if (scope.isFiltered) {
    const late = scope.narrowed(isLate, scope.during({from: -Infinity, to: before}));
    const matches = await db.count(sql`SELECT COUNT(*) FROM (SELECT 1 FROM ${late.from} LIMIT ${integer(count)})`);
    if (matches < count) return scope;
  }
  return scope.narrowed(table.untimed > 0 ? sql`(${isLate} OR _time IS NULL)` : isLate);
}
