// A log is stored oldest first. Sorted newest first without an index, each row displaces one of the best so far, which
// takes ten times as long as a scan. The counts per quarter hour say how far back the wanted rows can lie.

import type {Database} from '../../query/database.ts';
import type {Micros} from '../../query/dataset.ts';
import {integer, sql} from '../../query/sql.ts';
import {quarterHour} from '../scope.ts';
import type {Scope} from '../scope.ts';

/** Fewer are sorted in no time. */
const minRows = 20_000;

/** A part of a scope that has its latest `count` rows before a time, and all those without a time. */
export async function aroundLatest(
  db: Database,
  scope: Scope,
  count: number,
  before: Micros = Infinity,
): Promise<Scope> {
  const {table, converted} = scope.log;
  if (!table.quarters || converted || scope.isFiltered || table.rows < minRows || count >= table.rows) return scope;
  const wholeQuarters = scope.during({
    from: scope.period.from,
    to: Math.min(before, scope.period.to) - quarterHour + 1,
  });
  const quarters = await db.query(
    sql`SELECT _time, _rows FROM ${table.quarters} WHERE ${wholeQuarters} ORDER BY _time DESC LIMIT ${integer(count)}`,
  );
  let found = 0;
  const [start] = quarters.find(([, rows]) => (found += Number(rows)) >= count) ?? [];
  if (start === undefined) return scope;
  const isLate = sql`_time >= ${integer(Number(start))}`;
  return scope.narrowed(table.untimed > 0 ? sql`(${isLate} OR _time IS NULL)` : isLate);
}
