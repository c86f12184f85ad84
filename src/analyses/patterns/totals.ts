import {asPatternTotals} from '../../query/computed.ts';
import type {Micros} from '../../query/dataset.ts';
import {columnOf, textOf} from '../../query/fields.ts';
import {call, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {bucketIndex} from '../../query/time/buckets.ts';
import {isAllTime} from '../../query/time/period.ts';
import {patternField} from '../computed/fields.ts';
import type {Scope} from '../scope.ts';

/**
 * The scope's rows between some edges, which must ascend, counted by pattern, level and interval. It is a `from` with
 * `_pattern`, `_level`, `_bucket` (from 0), `_rows`, `_first` and `_last`. Rows without a time have no `_bucket`, and
 * count only if no dates are chosen. Without a filter, an engine on this machine reads no rows for it.
 */
export function patternTotals(scope: Scope, edges: readonly Micros[]): Sql {
  const {log, period} = scope;
  const pattern = patternField(log);
  const {level} = log.roles;
  const [from = 0, to = 0] = [edges[0], edges.at(-1)];
  const buckets = edges.slice(1).map((end, at) => ({from: edges[at] ?? 0, to: end, start: ''}));
  const withUntimed = isAllTime(period);
  const bucket =
    buckets.length > 0 ? sql`CASE WHEN _time IS NOT NULL THEN ${bucketIndex(sql`_time`, buckets)} END` : sql`NULL`;
  const rows = sql`SELECT ${pattern ? columnOf(pattern) : call('text', null)} AS _pattern,
      ${level ? textOf(level) : call('text', null)} AS _level, ${bucket} AS _bucket, _time
    FROM ${scope.from} WHERE ${scope.during({from, to})}${withUntimed ? sql` OR _time IS NULL` : sql``}`;
  const query = sql`(SELECT _pattern, _level, _bucket, COUNT(*) AS _rows, MIN(_time) AS _first, MAX(_time) AS _last
    FROM (${rows}) GROUP BY _pattern, _level, _bucket)`;
  if (!log.patternGroup || scope.isFiltered) return query;
  const within = edges.map(edge => Math.min(Math.max(edge, period.from), period.to));
  return asPatternTotals(query, {group: {...log.patternGroup, columns: {}}, edges: within, withUntimed});
}
