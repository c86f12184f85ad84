// Reads a measure per bucket, for some buckets and the weeks before them, and finds its anomalies in those buckets.

import type {Micros} from '../../query/dataset.ts';
import {allOf, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {bucketIndex, bucketsOver} from '../../query/time/buckets.ts';
import type {Bucket} from '../../query/time/buckets.ts';
import {parseDuration, roughLength} from '../../query/time/duration.ts';
import {toWall} from '../../query/time/zone.ts';
import {numberOrNull} from '../../query/value.ts';
import type {Context} from '../analysis.ts';
import type {Scope} from '../scope.ts';
import {measureSource} from '../shared/measure.ts';
import type {Measure} from '../shared/measure.ts';
import {sum} from '../statistics/robust.ts';
import type {Basis} from './expected.ts';
import {coverageOf, historyStart} from './history.ts';
import {outliers} from './outliers.ts';
import type {Noise, Point} from './outliers.ts';

/** The buckets from `from` up to `to`. Totals are over all of them; any other figure is that of the furthest off. */
export type Anomaly = {from: number; to: number; value: number; expected: number; score: number};

/** `bases` says for each bucket what it was compared with; undefined if it could not be judged. */
export type Anomalies = {anomalies: Anomaly[]; bases: (Basis | undefined)[]};

/** Short buckets look back over fewer weeks. */
const maxEarlierBuckets = 15_000;
/** A bucket that the log covers less than this share of is partial. */
const minCovered = 0.9;

function noiseOf({name, kind}: Measure): Noise {
  if (kind === 'count' || kind === 'percent') return kind;
  return name.startsWith('sum:') ? 'total' : 'other';
}

/** Selects the bucket's index, its rows and the measure. */
function pointsQuery(scope: Scope, measure: Measure, buckets: readonly Bucket[]): Sql {
  const bucket = bucketIndex(sql`_time`, buckets);
  if (measure.name === 'count') {
    const counts = scope.timeCounts(buckets.flatMap(({from, to}) => [from, to]));
    return sql`SELECT _bucket, SUM(_rows), SUM(_rows) FROM (SELECT ${bucket} AS _bucket, _rows FROM ${counts}) GROUP BY _bucket`;
  }
  return sql`SELECT _bucket, COUNT(*), ${measure.aggregate} FROM (
    SELECT *, ${bucket} AS _bucket FROM ${measureSource(measure, scope, [])} WHERE ${measure.uses?.where ?? allOf([])})
    GROUP BY _bucket`;
}

/** The buckets before `end`, in step with those from `end` on. */
function earlierBuckets({log}: Context, every: string, start: Micros, end: Micros): Bucket[] {
  if (start >= end) return [];
  const buckets = bucketsOver({first: start, last: end - 1}, every, log.clock);
  // Lengths such as 7h have no fixed edges, so the last may reach past `end`.
  return buckets.map(bucket => ({...bucket, to: Math.min(bucket.to, end)}));
}

export async function anomaliesIn(
  context: Context,
  measure: Measure,
  {every, buckets}: {every: string; buckets: Bucket[]},
  looksBack = true,
): Promise<Anomalies> {
  const {db, log, scope} = context;
  const coverage = await coverageOf(db, log, scope.period);
  const [first, last] = [buckets[0], buckets.at(-1)];
  if (!coverage || !first || !last) return {anomalies: [], bases: []};
  const length = roughLength(parseDuration(every, '--every'));
  const reach = Math.max(historyStart(first.from, log.clock), first.from - maxEarlierBuckets * length, coverage.from);
  const earlier = looksBack ? earlierBuckets(context, every, reach, first.from) : [];
  const all = [...earlier, ...buckets];
  const from = earlier[0]?.from ?? Math.max(first.from, scope.period.from);
  const to = Math.min(last.to, scope.period.to);

  const [start, end] = [Math.max(from, coverage.from), Math.min(to, coverage.to)];
  const noise = noiseOf(measure);
  const isTotal = noise === 'count' || noise === 'total';
  const points = all.map((bucket): Point => {
    const covered = Math.min(bucket.to, end) - Math.max(bucket.from, start);
    const isPartial = isTotal && covered < minCovered * length;
    return {wall: toWall(bucket.from, log.clock.zone), value: covered > 0 ? measure.empty : null, rows: 0, isPartial};
  });
  const found = await db.query(pointsQuery(scope.withPeriod({...scope.period, from, to}), measure, all));
  for (const [at, rows, value] of found) {
    Object.assign(points[Number(at)] ?? {}, {rows: Number(rows), value: numberOrNull(value)});
  }

  const {stretches, expected, bases} = outliers(points, length, noise);
  const anomalies = stretches.flatMap(({peak, score, ...stretch}): Anomaly[] => {
    const shownFrom = Math.max(stretch.from, earlier.length);
    if (stretch.to <= shownFrom) return [];
    const worst = Math.max(peak, shownFrom);
    const [a, b] = isTotal ? [shownFrom, stretch.to] : [worst, worst + 1];
    return [
      {
        from: shownFrom - earlier.length,
        to: stretch.to - earlier.length,
        value: sum(points.slice(a, b).map(({value}) => value ?? 0)),
        expected: sum(expected.slice(a, b).map(value => value ?? 0)),
        score: Math.abs(score),
      },
    ];
  });
  return {anomalies, bases: bases.slice(earlier.length)};
}
