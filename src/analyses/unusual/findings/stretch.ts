// The test that all rules share. A rule gives, for each slot of a round, what was observed and what was expected, and
// scores the sums of those over a stretch of slots. The best stretch must score more than chance would among all that is
// tested. Real logs vary far more than chance, so it must also score well above what the same rule finds on the
// subject's ordinary days. That is what keeps a crawler that comes at any hour, or a service that often has bursts of
// errors, from being a finding every day.

import {median, sum} from '../../statistics/robust.ts';
import {peersOf} from './frame.ts';
import type {Frame, Peers, Round} from './frame.ts';

/** For a slot or a stretch. `size` is what the other two are out of: rows for a rate, and slots for a count. */
export type Sums = {observed: number; expected: number; size: number};

/** The slots from `from` up to `to`. */
export type Stretch = Sums & {from: number; to: number; score: number};

export type Rule = {
  sums(round: Round, peers: Peers): Sums[];
  /** A log-likelihood ratio, or 0 if the difference is too small to matter. */
  score(sums: Sums, peers: Peers): number;
  /** It stops being a finding once it has been so on two of the last three days. */
  becomesUsual?: boolean;
  /** It counts rows, which may come in bursts. */
  countsRows?: boolean;
};

/** For one subject. Chance reaches this score about once in 3,000 days, given its hundreds of overlapping stretches. */
const minScoreAlone = 12;
/** The share of earlier rounds that are set aside as incidents. */
const incidentShare = 0.15;
/** A finding scores this many times the worst of the other rounds. */
const minFactor = 2;
/** Or else its change is this many times as large as theirs. */
const minExcessFactor = 3;
/** A steady subject's hours vary by up to this share. */
const steadyVariation = 0.3;

export function minScoreAmong(subjects: number): number {
  return minScoreAlone + Math.log(Math.max(1, subjects));
}

export function bestStretch(slots: readonly Sums[], score: (sums: Sums) => number): Stretch | undefined {
  let best: Stretch | undefined;
  for (let from = 0; from < slots.length; from++) {
    if (!slots[from]?.observed && !slots[from]?.expected) continue;
    const sums = {observed: 0, expected: 0, size: 0};
    for (let to = from + 1; to <= slots.length; to++) {
      sums.observed += slots[to - 1]?.observed ?? 0;
      sums.expected += slots[to - 1]?.expected ?? 0;
      sums.size += slots[to - 1]?.size ?? 0;
      const scored = score(sums);
      const isShorter = best !== undefined && scored === best.score && to - from < best.to - best.from;
      if (scored > (best?.score ?? 0) || isShorter) best = {...sums, from, to, score: scored};
    }
  }
  return best;
}

/** How much more, or less, there was than expected. */
export function excessOf({observed, expected}: Sums): number {
  return Math.abs(observed - expected);
}

/** How many times more some counts vary than those of a steady subject. Roughly, the rows in one of its bursts. */
function dispersion(slots: readonly Sums[]): number {
  const means = slots.map(({observed, expected}) => (observed + expected) / 2);
  return sum(slots.map(slot => excessOf(slot) ** 2)) / sum(means.map(mean => mean + (steadyVariation * mean) ** 2));
}

/** The dispersion in the stretch's own hours if most rounds have rows then, since a crawl at night says nothing of noon. */
function burstSize({unit}: Frame, rounds: readonly Sums[][], {from, to}: Stretch): number {
  const hasRows = (slots: readonly Sums[]) => slots.some(({observed}) => observed > 0);
  const own = rounds.map(slots => slots.slice(from, to)).filter(hasRows);
  const isLocal = rounds.length > 2 && own.length > rounds.length / 2;
  const active = unit === 'slot' ? [rounds.flat()] : isLocal ? own : rounds.filter(hasRows);
  return Math.max(1, median(active.map(dispersion)) || 1);
}

/** Whether the rows that a rule counts came evenly, and not in bursts, on most of the earlier rounds. */
export function isSteady(frame: Frame, earlier: readonly Round[], rule: Rule): boolean {
  const dispersions = earlier.map(round => dispersion(rule.sums(round, peersOf(frame, round, earlier))));
  return median(dispersions.filter(Number.isFinite)) <= 1;
}

/** A single day has no baseline, so its hours are compared with their mean. */
function againstMean(slots: readonly Sums[]): Sums[] {
  const mean = sum(slots.map(({observed}) => observed)) / slots.length;
  return slots.map(slot => ({...slot, expected: mean}));
}

/** The judged round's best stretch, if it is unusual beside the `earlier` rounds. */
export function unusualStretch(
  frame: Frame,
  earlier: readonly Round[],
  rule: Rule,
  minScore: number,
): Stretch | undefined {
  const test = (round: Round) => {
    const peers = peersOf(frame, round, earlier);
    if (peers.rounds.length === 0) return {slots: againstMean(rule.sums(round, {...peers, rounds: [round]}))};
    const slots = rule.sums(round, peers);
    return {slots, best: bestStretch(slots, sums => rule.score(sums, peers))};
  };
  const {best} = test(frame.judged);
  if (!best || best.score < minScore) return undefined;
  // Shifted rounds hold the same slots as the judged one, so they are no independent baseline.
  if (frame.unit === 'shift') return best;
  const tests = earlier.map(test);
  // The rows of a burst are one event.
  if (
    rule.countsRows &&
    best.score <
      minScore *
        burstSize(
          frame,
          tests.map(({slots}) => slots),
          best,
        )
  )
    return undefined;
  const exceeds = (sizeOf: (stretch: Stretch) => number, factor: number) => {
    const sizes = tests.map(each => (each.best ? sizeOf(each.best) : 0));
    const ordinary = sizes.toSorted((a, b) => b - a)[Math.ceil(incidentShare * sizes.length)] ?? 0;
    const recent = rule.becomesUsual && frame.unit === 'day' && sizes.length >= 3 ? median(sizes.slice(-3)) : 0;
    return sizeOf(best) >= factor * Math.max(ordinary, recent);
  };
  return exceeds(({score}) => score, minFactor) || exceeds(excessOf, minExcessFactor) ? best : undefined;
}
