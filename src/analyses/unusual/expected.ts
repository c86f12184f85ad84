// The expected value of each bucket of a series: the median of its peers, corrected for growth. A bucket's peers are
// those at the same wall time in other weeks. With too few weeks they are those on other days, and with too few days
// its neighbours. Earlier peers come first, and later ones make up the number, so the start of a log can be judged too.

import {floorTo} from '../../query/time/calendar.ts';
import type {WallTime} from '../../query/time/calendar.ts';
import {day, week} from '../../query/time/duration.ts';
import {growthRate, median, sum} from '../statistics/robust.ts';
import {isWeekend, maxDays, maxWeeks, minWeeks} from './history.ts';

/** `value` is undefined where the bucket cannot serve as a peer. */
export type Sample = {wall: WallTime; value: number | undefined};

export type Basis = 'weeks' | 'days' | 'neighbours';

export type Expectation = {
  value: number;
  basis: Basis;
  /** Other values that would be no surprise, such as last week's when there are too few weeks for a median. */
  alternatives: number[];
};

const maxNeighbours = 24;
const minNeighbours = 5;
/** A new level is no longer unusual once it has held on most of this many days. */
const levelDays = 5;

/** The nearest values that `at` gives for steps back, and then for steps forward. */
function nearest(at: (steps: number) => number | undefined, wanted: number, reach: number): number[] {
  const found: number[] = [];
  for (const direction of [-1, 1]) {
    for (let steps = 1; steps <= reach && found.length < wanted; steps++) {
      const value = at(direction * steps);
      if (value !== undefined) found.push(value);
    }
  }
  return found;
}

/** The mean on each day, counted from `firstDay`; 0 where there is none. */
function dailyMeans(samples: readonly Sample[], firstDay: WallTime): number[] {
  const days: number[][] = [];
  for (const {wall, value} of samples) {
    if (value !== undefined) (days[Math.floor((wall - firstDay) / day)] ??= []).push(value);
  }
  return Array.from(days, (values = []) => sum(values) / (values.length || 1));
}

function memoized(compute: (key: number) => number): (key: number) => number {
  const known = new Map<number, number>();
  return key => known.get(key) ?? known.set(key, compute(key)).get(key) ?? 0;
}

/** Follows the series' own trend, which a median of earlier neighbours would lag behind. */
function fromNeighbours(samples: readonly Sample[], at: number): number | undefined {
  const around = (reach: number) =>
    samples.slice(Math.max(0, at - reach), at + reach + 1).flatMap(({value}) => value ?? []);
  const reach = Math.max(minNeighbours, Math.min(at, samples.length - 1 - at, maxNeighbours / 2));
  const values = around(reach);
  return values.length > minNeighbours ? median(values) : undefined;
}

export function expectations(samples: readonly Sample[], bucketLength: number): (Expectation | undefined)[] {
  const byWall = new Map(samples.map(({wall, value}) => [wall, value]));
  const firstDay = floorTo(samples[0]?.wall ?? 0, day);
  const dayOf = (wall: WallTime) => Math.floor((wall - firstDay) / day);
  const isSeasonal = bucketLength <= day;
  const means = isSeasonal ? dailyMeans(samples, firstDay) : [];
  const growthOn = memoized(index => {
    const from = Math.max(0, index - 7 * maxWeeks);
    return growthRate(means.slice(from, from + 7 * maxWeeks), means.length >= 14 ? 7 : 1);
  });

  const expected = samples.map(({wall}, at): Expectation | undefined => {
    const peer = (distance: number) => {
      const value = isSeasonal ? byWall.get(wall + distance) : undefined;
      return value && value * Math.exp((-growthOn(dayOf(wall)) * distance) / day);
    };
    const weeks = nearest(steps => peer(steps * week), maxWeeks, maxWeeks);
    if (weeks.length >= minWeeks) return {value: median(weeks), basis: 'weeks', alternatives: []};
    const days = nearest(steps => peer(steps * day), maxDays, maxDays);
    const isAlike = (steps: number) => isWeekend(wall + steps * day) === isWeekend(wall);
    const alike = nearest(steps => (isAlike(steps) ? peer(steps * day) : undefined), maxDays, 2 * maxDays);
    if (alike.length >= minWeeks) return {value: median(alike), basis: 'days', alternatives: weeks};
    if (days.length >= 2) return {value: median(days), basis: 'days', alternatives: days.length > 2 ? alike : days};
    const value = fromNeighbours(samples, at);
    return value === undefined ? undefined : {value, basis: 'neighbours', alternatives: days};
  });
  if (!isSeasonal) return expected;

  const expectedMeans = dailyMeans(
    samples.map(({wall, value}, at) => ({wall, value: value === undefined ? undefined : expected[at]?.value})),
    firstDay,
  );
  const recentLevel = memoized(index => {
    const ratios = Array.from({length: levelDays}, (_, back) => {
      const [mean = 0, expectedMean = 0] = [means[index - 1 - back], expectedMeans[index - 1 - back]];
      return mean > 0 && expectedMean > 0 ? mean / expectedMean : 1;
    });
    return median(ratios);
  });
  return expected.map((each, at) => {
    const level = recentLevel(dayOf(samples[at]?.wall ?? 0));
    return each && {...each, alternatives: [...each.alternatives, each.value * level]};
  });
}
