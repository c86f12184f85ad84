// Finds the stretches in which a series left its usual range.
//
// Each bucket's distance from its expected value is measured in units of the series' own typical distance.
// A bucket with few rows is further held to what chance alone would explain. Neighbouring buckets
// that are off in one direction form a stretch, whose score grows with both size and length. Real series have bursts
// far beyond what their typical distance suggests, so the score to beat also rises with the scores of ordinary days.

import {day} from '../../query/time/duration.ts';
import {median, quantile, spread, sum} from '../statistics/robust.ts';
import {poissonScore} from '../statistics/significance.ts';
import {expectations} from './expected.ts';
import type {Basis, Expectation} from './expected.ts';

export type Point = {
  wall: number;
  /** Null where there is no value, or the log does not reach. */
  value: number | null;
  /** The rows that the value was worked out from. */
  rows: number;
  /** The log covers only part of the bucket, so a low total means nothing. */
  isPartial: boolean;
};

/** How chance moves a value: a count of things, a total of their numbers, a percentage of rows, or any other figure. */
export type Noise = 'count' | 'total' | 'percent' | 'other';

/** Buckets `from` up to `to`, of which `peak` is the furthest off. `score` is negative for a fall. */
export type Outlier = {from: number; to: number; peak: number; score: number};

export type Outliers = {stretches: Outlier[]; expected: (number | undefined)[]; bases: (Basis | undefined)[]};

const minScore = 6;
/** A bucket joins a stretch from this distance on. */
const minDistance = 2.5;
/** A value nearer than this factor to the expected one is no anomaly, however steady the series. */
const minRatio = 1.5;
/** The score to beat is this multiple of what the worst stretch of a day reaches on one day in four. */
const burstFactor = 3;
const minBurstDays = 4;

/** Anscombe's transform, under which counts are nearly normal. */
const root = (value: number) => Math.sign(value) * Math.abs(value) ** (2 / 3);

/** The distance that chance would have to cover, in standard deviations; infinite where there is no such limit. */
function chanceDistance({value, rows}: Point, expected: number, noise: Noise, rowsAtOne: number): number {
  if (noise === 'other') return rows < 3 && rowsAtOne >= 3 ? 0 : Infinity;
  const scale = noise === 'percent' ? rows / 100 : noise === 'total' ? rowsAtOne : 1;
  const count = (value ?? 0) * scale;
  if (count < 0 || expected < 0) return Infinity;
  return Math.sqrt(2 * poissonScore(count, Math.max(expected * scale, Math.min(count, 0.5))));
}

/** Each bucket's signed distance from the nearest value that would have been no surprise. */
function distances(points: readonly Point[], expected: readonly (Expectation | undefined)[], noise: Noise): number[] {
  const judged = points.flatMap(({value, rows, isPartial}, at) => {
    const usual = expected[at]?.value;
    return value === null || usual === undefined || isPartial ? [] : {value, rows, usual};
  });
  const typicalRows = median(judged.map(({rows}) => rows));
  const weightOf = (rows: number) => (noise === 'other' ? Math.sqrt(Math.min(1, rows / typicalRows)) : 1);
  const errors = judged.map(({value, usual, rows}) => Math.abs(root(value) - root(usual)) * weightOf(rows));
  // Four in five normal values lie within 1.28 standard deviations. The median would be 0 for a sparse series.
  const unit = quantile(errors, 0.8) / 1.28;
  const totalRows = sum(judged.map(({rows}) => rows));
  const rowsAtOne = noise === 'total' ? totalRows / (sum(judged.map(({value}) => Math.abs(value))) || 1) : typicalRows;
  // A log with rows at fixed intervals holds measurements, so Poisson noise does not apply.
  const isSampled = noise === 'total' && typicalRows > 0 && spread(judged.map(({rows}) => rows)) === 0;

  return points.map((point, at) => {
    const {value, rows, isPartial} = point;
    const expectation = expected[at];
    if (value === null || !expectation) return 0;
    const candidates = [expectation.value, ...expectation.alternatives];
    const nearest = Math.min(Math.max(value, Math.min(...candidates)), Math.max(...candidates));
    const isNear = value === nearest || (value / nearest > 1 / minRatio && value / nearest < minRatio);
    if (isNear || (isPartial && value < nearest)) return 0;
    const floor = Math.abs(root(nearest)) / 100 || Math.abs(root(value)) / 100;
    const distance = (Math.abs(root(value) - root(nearest)) * weightOf(rows)) / Math.max(unit || 0, floor);
    const limit = isSampled ? Infinity : chanceDistance(point, nearest, noise, rowsAtOne);
    // An outage at night is small beside the day's variation, but must still be reported.
    const isOutage = noise === 'count' && value < nearest / 10;
    return Math.sign(value - nearest) * Math.min(Math.max(distance, isOutage ? minScore : 0), limit);
  });
}

function stretchOf(all: readonly number[], start: number, end: number): Outlier {
  const size = (at: number) => Math.abs(all[at] ?? 0);
  let [from, to, peak] = [start, end, start];
  for (let at = start; at < end; at++) if (size(at) > size(peak)) peak = at;
  // Noise beside a sharp incident is no part of it.
  const minEdge = Math.min(minScore, size(peak) / 3);
  while (size(from) < minEdge) from++;
  while (size(to - 1) < minEdge) to--;
  // Neighbours are not independent, so length counts for less than it would in a sum of squares.
  const score = Math.cbrt(sum(all.slice(from, to).map(distance => Math.abs(distance) ** 3)));
  return {from, to, peak, score: Math.sign(all[peak] ?? 0) * score};
}

function stretchesOf(all: readonly number[]): Outlier[] {
  const side = (at: number) => (Math.abs(all[at] ?? 0) >= minDistance ? Math.sign(all[at] ?? 0) : 0);
  const found: Outlier[] = [];
  for (let from = 0, to = 1; from < all.length; from = to++) {
    while (to < all.length && side(to) === side(from)) to++;
    if (side(from) !== 0) found.push(stretchOf(all, from, to));
  }
  return found;
}

function scoreToBeat(stretches: readonly Outlier[], points: readonly Point[], sign: number, length: number): number {
  const dayOf = (at: number) => Math.floor((points[at]?.wall ?? 0) / Math.max(day, length));
  const worst = new Map(points.flatMap(({value}, at) => (value === null ? [] : [[dayOf(at), 0] as [number, number]])));
  for (const {peak, score} of stretches) worst.set(dayOf(peak), Math.max(worst.get(dayOf(peak)) ?? 0, sign * score));
  if (worst.size < minBurstDays) return minScore;
  // Not interpolated, so that one incident in a few days does not raise its own threshold.
  const ordinary = [...worst.values()].sort((a, b) => b - a)[Math.ceil(worst.size / 4)] ?? 0;
  return Math.max(minScore, burstFactor * ordinary);
}

export function outliers(points: readonly Point[], bucketLength: number, noise: Noise): Outliers {
  const samples = points.map(({wall, value, isPartial}) => ({
    wall,
    value: isPartial ? undefined : (value ?? undefined),
  }));
  const expected = expectations(samples, bucketLength);
  const all = stretchesOf(distances(points, expected, noise));
  const [rise = 0, fall = 0] = [1, -1].map(sign => scoreToBeat(all, points, sign, bucketLength));
  return {
    stretches: all.filter(({score}) => score >= rise || -score >= fall),
    expected: expected.map(each => each?.value),
    bases: expected.map(each => each?.basis),
  };
}
