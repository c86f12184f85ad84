// Splits a span into time buckets. The edges are computed here, in the display zone, and SQL only maps a time to a
// bucket's index, so every engine agrees on months and daylight saving. Buckets of up to an hour follow elapsed time;
// longer ones follow wall time, so a day always starts at local midnight. Weeks start on Monday.

import type {Micros} from '../dataset.ts';
import {UsageError} from '../errors.ts';
import {piecewise} from '../piecewise.ts';
import type {Piece} from '../piecewise.ts';
import {call, integer, sql} from '../sql.ts';
import type {Sql} from '../sql.ts';
import {formatCount} from '../words.ts';
import {add, floorTo, monthNumber, monthStart} from './calendar.ts';
import type {WallTime} from './calendar.ts';
import {dayText, instantText} from './clock.ts';
import type {Clock} from './clock.ts';
import {day, hour, parseDuration, roughLength, week} from './duration.ts';
import type {Duration} from './duration.ts';
import type {Span} from './time-sql.ts';
import {toInstant, toWall} from './zone.ts';
import type {Zone} from './zone.ts';

export type Bucket = {
  from: Micros;
  to: Micros;
  /** A day, or an instant for buckets shorter than one. */
  start: string;
};

export const maxBuckets = 100_000;

/** Each change of length is a branch in SQL, and engines take minutes to plan tens of thousands. */
const maxLengthChanges = 4000;

const standardLengths = ['1s', '10s', '1m', '5m', '15m', '1h', '1d', '1w', '1mo', '1y', '10y', '100y'];

function bucketCount(every: string, {first, last}: Span): number {
  return Math.ceil((last - first + 1) / roughLength(parseDuration(every, '--every')));
}

/** The shortest standard length that covers a span in at most `maxCount` buckets. */
export function autoBucketLength(span: Span | undefined, maxCount: number): string {
  return span ? (standardLengths.find(every => bucketCount(every, span) <= maxCount) ?? '100y') : '1d';
}

function alignedStart(wall: WallTime, {months, micros}: Duration): WallTime {
  if (months > 0) return monthStart(floorTo(monthNumber(wall), months));
  const firstMonday = 4 * day;
  if (micros % week === 0) return floorTo(wall - firstMonday, week) + firstMonday;
  const midnight = floorTo(wall, day);
  return midnight + floorTo(wall - midnight, micros);
}

/** Up to an hour, buckets follow real time, so that an hour that occurs twice is listed twice. */
function* realTimeEdges(first: Micros, length: Duration, zone: Zone): Generator<Micros> {
  const wall = toWall(first, zone);
  let edge = first - (wall - alignedStart(wall, length));
  for (;;) {
    yield edge;
    edge += length.micros;
    // Clocks that move by half an hour would otherwise leave every later bucket off the hour.
    if (hour % length.micros === 0) edge -= toWall(edge, zone) - floorTo(toWall(edge, zone), length.micros);
  }
}

function* wallClockEdges(first: Micros, length: Duration, zone: Zone): Generator<Micros> {
  const origin = alignedStart(toWall(first, zone), length);
  for (let count = 0; ; count++) yield toInstant(add(origin, length, count), zone);
}

/** It names the dates, since the usual cause is one row with a stray time. */
function tooMany(every: string, span: Span, clock: Clock, limit: string): UsageError {
  const count = formatCount(bucketCount(every, span));
  const dates = `${dayText(span.first, clock)} to ${dayText(span.last, clock)}`;
  const isLonger = bucketCount(every, span) > maxBuckets && bucketCount('1d', span) <= maxBuckets;
  const longer = autoBucketLength(span, isLonger ? maxBuckets : maxLengthChanges);
  return new UsageError(
    `--every ${every} makes ${count} buckets, ${limit}. The dates run from ${dates}. Use --every ${longer} or longer, or choose fewer dates.`,
  );
}

/** The buckets that cover a span, in the display zone. */
export function bucketsOver(span: Span | undefined, every: string, clock: Clock): Bucket[] {
  const length = parseDuration(every, '--every');
  if (!span) return [];
  if (bucketCount(every, span) > maxBuckets) throw tooMany(every, span, clock, 'and the most is 100,000');
  const startText = length.micros % day === 0 ? dayText : instantText;
  const edges = (roughLength(length) <= hour ? realTimeEdges : wallClockEdges)(span.first, length, clock.zone);
  const buckets: Bucket[] = [];
  let from: Micros | undefined;
  let lengthChanges = 0;
  for (const to of edges) {
    if (from !== undefined && to > from) {
      if (to - from !== from - (buckets.at(-1)?.from ?? from)) lengthChanges++;
      buckets.push({from, to, start: startText(from, clock)});
    }
    if (lengthChanges > maxLengthChanges) throw tooMany(every, span, clock, 'which is too many of unequal length');
    if (to > span.last) break;
    from = Math.max(to, from ?? to);
  }
  return buckets;
}

/** The index of the bucket that contains a time. Each run of equal-length buckets needs one division. */
export function bucketIndex(time: Sql, buckets: readonly Bucket[]): Sql {
  const runs: Piece[] = [];
  let runLength = 0;
  for (const [at, {from, to}] of buckets.entries()) {
    if (to - from === runLength) continue;
    runLength = to - from;
    const inRun = call('quotient', sql`(${time} - ${integer(from)})`, integer(runLength));
    runs.push({from, value: at === 0 ? inRun : sql`${integer(at)} + ${inRun}`});
  }
  return sql`(${piecewise(time, runs)})`;
}
