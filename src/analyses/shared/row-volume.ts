import type {Database} from '../../query/database.ts';
import type {Volume, VolumeRequest} from '../../query/pager.ts';
import {call, countIf, integer, sql} from '../../query/sql.ts';
import {day} from '../../query/time/duration.ts';
import type {Span} from '../../query/time/time-sql.ts';
import {isError} from '../log/errors.ts';
import type {Scope} from '../scope.ts';
import {isWarning} from './log-lines.ts';

function queryCount({log}: Scope, {first, last}: Span, {maxRowsPerQuery}: VolumeRequest): number {
  const share = (last - first + 1) / (log.bounds.last - log.bounds.first + 1);
  const wanted = Math.ceil((log.table.rows * share) / maxRowsPerQuery);
  // A query on converted times reads a day more on either side, so shorter ranges would save nothing.
  return Math.max(1, log.converted ? Math.min(wanted, Math.floor((last - first) / (2 * day))) : wanted);
}

/** Counts rows, errors and warnings from the start of a span to its end, a range of buckets at a time. */
export async function* volumeOver(db: Database, scope: Scope, span: Span, request: VolumeRequest) {
  const length = Math.ceil((span.last - span.first + 1) / request.buckets);
  const buckets = Math.floor((span.last - span.first) / length) + 1;
  const perQuery = Math.ceil(buckets / queryCount(scope, span, request));
  const bucket = call('quotient', sql`(_time - ${integer(span.first)})`, integer(length));
  const severity = sql`CASE WHEN ${isError(scope.log) ?? sql`1 = 0`} THEN 2 WHEN ${isWarning(scope.log)} THEN 1 ELSE 0 END`;
  const [rows, errors, warnings]: [number[], number[], number[]] = [[], [], []];
  for (let start = 0; start < buckets; start += perQuery) {
    const end = Math.min(buckets, start + perQuery);
    const during = scope.during({from: span.first + start * length, to: span.first + end * length});
    const counted = await db.query(sql`
      SELECT _bucket, COUNT(*), ${countIf(sql`_severity = 2`)}, ${countIf(sql`_severity = 1`)}
      FROM (SELECT ${bucket} AS _bucket, ${severity} AS _severity FROM ${scope.from} WHERE ${during}) GROUP BY _bucket`);
    for (let at = start; at < end; at++) rows[at] = errors[at] = warnings[at] = 0;
    for (const [at, count, errorCount, warningCount] of counted) {
      rows[Number(at)] = Number(count);
      errors[Number(at)] = Number(errorCount);
      warnings[Number(at)] = Number(warningCount);
    }
    yield {...span, length, buckets, rows: [...rows], errors: [...errors], warnings: [...warnings]} satisfies Volume;
  }
}
