// What counts as a change in volume, errors or duration. docs/findings.md states these limits for users.

import {day} from '../../../query/time/duration.ts';
import {median, sum} from '../../statistics/robust.ts';
import {binomialScore, poissonScore} from '../../statistics/significance.ts';
import type {Frame, Peers, Round} from './frame.ts';
import type {Rule, Sums} from './stretch.ts';
import {gapAfter, isErrorPattern, rowsDuring, rowsIn, totalsIn} from './subjects.ts';
import type {Subject} from './subjects.ts';

/** Volume must change by this factor. Days that are less alike differ by more for no reason. */
const minVolumeRatio = {weekday: 2, 'day type': 3, any: 4};
const minExtraRows = 50;
const minPatternRatio = 5;
const minExtraLines = 20;
const minExtraLinesPerHour = 5;
const minErrorRatio = 3;
const minExtraErrorShare = 0.01;
const minErrors = 5;
const minDurationRatio = 2;
const minExtraMs = 25;
const minTimedRows = 10;
const maxConversionRatio = 0.6;
const maxJobShift = 2;
const minUnreadShare = 0.05;
const minUnreadLines = 5;

/** What is expected is itself an estimate, so significance is judged against this much more, or less. */
const tolerance = 1.25;
/** A floor for the expected count, since an expectation of 0 would make any row infinitely significant. */
const minExpected = 0.3;
const minExpectedShare = 0.002;
/** A floor for the variance of log durations, since requests at one moment are not independent samples. */
const minLogVariance = 0.25;

function mediansOf(rounds: readonly number[][]): number[] {
  return (rounds[0] ?? []).map((_, at) => median(rounds.map(values => values[at] ?? 0)));
}

function peerRows(frame: Frame, subject: Subject, round: Round, peers: Peers): number[][] {
  return peers.rounds.map(peer => {
    const growth = Math.exp((frame.growth * (round.wall - peer.wall)) / day);
    return rowsIn(frame, subject, peer).map(rows => rows * growth);
  });
}

/** The rows that each slot of a round should have. */
export function expectedRows(frame: Frame, subject: Subject, round: Round, peers: Peers): number[] {
  return mediansOf(peerRows(frame, subject, round, peers));
}

/** The medians of small counts add up to too little, so the rest of the usual total is spread as the means are. */
function expectedInAll(frame: Frame, subject: Subject, round: Round, peers: Peers): number[] {
  const rounds = peerRows(frame, subject, round, peers);
  const medians = mediansOf(rounds);
  const lacking = Math.max(0, median(rounds.map(sum)) - sum(medians));
  const means = medians.map((_, at) => sum(rounds.map(rows => rows[at] ?? 0)));
  return medians.map((rows, at) => rows + (lacking * (means[at] ?? 0)) / (sum(means) || 1));
}

function rowSums(frame: Frame, subject: Subject, expect = expectedRows): Rule['sums'] {
  return (round, peers) => {
    const expected = expect(frame, subject, round, peers);
    return rowsIn(frame, subject, round).map((observed, at) => ({observed, expected: expected[at] ?? 0, size: 1}));
  };
}

/** For falls. A job that is expected in one hour, and came up to two hours earlier or later, is not missing. */
function sumsWithJobsMoved(frame: Frame, subject: Subject): Rule['sums'] {
  const sums = rowSums(frame, subject);
  return (round, peers) =>
    sums(round, peers).map((slot, at, all) => {
      const lacking = slot.expected - slot.observed;
      const tookItsPlace = ({observed, expected}: Sums) =>
        expected <= slot.expected / 2 && observed - expected >= 0.75 * lacking;
      const isMoved = lacking > 0 && all.slice(Math.max(0, at - maxJobShift), at + maxJobShift + 1).some(tookItsPlace);
      return isMoved ? {...slot, expected: slot.observed} : slot;
    });
}

function riseScore(observed: number, expected: number): number {
  const limit = tolerance * Math.max(expected, minExpected);
  return observed > limit ? poissonScore(observed, limit) : 0;
}

function fallScore(observed: number, expected: number): number {
  return observed < expected / tolerance ? poissonScore(observed, expected / tolerance) : 0;
}

export function moreRows(frame: Frame, subject: Subject): Rule {
  const isPattern = subject.dimension === 'pattern';
  const sums = rowSums(frame, subject, expectedInAll);
  return {
    becomesUsual: true,
    countsRows: true,
    sums(round, peers) {
      // Until there are three weeks, a weekly job shows only in the one or two same weekdays.
      const weekly = peers.rounds.filter(({wall}) => frame.unit === 'day' && (round.wall - wall) % (7 * day) === 0);
      if (peers.basis === 'weekday' || weekly.length === 0) return sums(round, peers);
      const onWeekday = sums(round, {...peers, rounds: weekly});
      return sums(round, peers).map((own, at) => ({
        ...own,
        expected: Math.max(own.expected, onWeekday[at]?.expected ?? 0),
      }));
    },
    score({observed, expected, size: slots}, {basis}) {
      const extraLines = Math.max(minExtraLines, isErrorPattern(subject) ? 0 : minExtraLinesPerHour * slots);
      const [ratio, extra] = isPattern ? [minPatternRatio, extraLines] : [minVolumeRatio[basis], minExtraRows];
      return observed >= ratio * expected && observed >= expected + extra ? riseScore(observed, expected) : 0;
    },
  };
}

export function fewerRows(frame: Frame, subject: Subject): Rule {
  return {
    becomesUsual: true,
    countsRows: true,
    sums: sumsWithJobsMoved(frame, subject),
    score({observed, expected}, {basis}) {
      // A weekend beside working days, or a night beside a day, is many times quieter.
      const ratio = basis === 'any' ? 5 * minVolumeRatio.any : minVolumeRatio[basis];
      return ratio * observed <= expected && observed + minExtraRows <= expected ? fallScore(observed, expected) : 0;
    },
  };
}

export function noRows(frame: Frame, subject: Subject): Rule {
  return {
    countsRows: true,
    sums: sumsWithJobsMoved(frame, subject),
    score: ({observed, expected}) => (observed === 0 ? fallScore(0, expected) : 0),
  };
}

/** A silence that spans the end of an hour, and so empties neither that hour nor the next. */
export function noRowsOverTheHour({slots}: Frame, subject: Subject): Rule {
  const startOf = (round: Round, at: number) => slots[round.slots[at] ?? 0]?.from ?? 0;
  return {
    sums: (round, peers) =>
      round.slots.map((_, at) => {
        const gap = gapAfter(subject, round, at);
        if (!gap) return {observed: 0, expected: 0, size: 1};
        const rowsOf = (peer: Round) =>
          [at, at + 1].map(place => {
            const totals = subject.totals.get(peer.slots[place] ?? -1);
            return totals ? rowsDuring(totals, gap, startOf(round, place) - startOf(peer, place)) : 0;
          });
        return {observed: 0, expected: median(peers.rounds.map(peer => sum(rowsOf(peer)))), size: 1};
      }),
    score: ({expected, size}) => (size === 1 ? fallScore(0, expected) : 0),
  };
}

/** The usual share of `part` in `whole` for each slot: that of whole rounds, or the slot's own if that is higher. */
function usualShares(
  peers: Peers,
  part: (round: Round) => number[],
  whole: (round: Round) => number[],
): number[] | undefined {
  const rounds = peers.rounds
    .map(round => ({parts: part(round), wholes: whole(round)}))
    .filter(({wholes}) => sum(wholes) > 0);
  const [first] = rounds;
  if (!first) return undefined;
  const overall = median(rounds.map(({parts, wholes}) => sum(parts) / sum(wholes)));
  const own = mediansOf(rounds.map(({parts, wholes}) => parts.map((count, at) => count / (wholes[at] || 1))));
  return own.map(share => Math.max(share, overall));
}

/** Every shifted round includes the incident, which would raise the overall share. */
function sharesFor(frame: Frame, peers: Peers, part: (round: Round) => number[], whole: (round: Round) => number[]) {
  if (frame.unit !== 'shift') return usualShares(peers, part, whole);
  const [parts, wholes] = [part(frame.judged), whole(frame.judged)];
  const slots = parts.map((count, at) => ({count, rows: wholes[at] ?? 0})).filter(({rows}) => rows > 0);
  // The worst quarter of the slots is set aside.
  const ordinary = slots.sort((a, b) => a.count / a.rows - b.count / b.rows).slice(0, Math.ceil(0.75 * slots.length));
  const share = sum(ordinary.map(({count}) => count)) / sum(ordinary.map(({rows}) => rows));
  return slots.length >= 4 ? parts.map(() => share) : undefined;
}

export function errorScore({observed, expected, size}: Sums): number {
  // Where a third of the rows are errors anyway, halfway to all of them is enough.
  const limit = Math.min(minErrorRatio * expected, (expected + size) / 2);
  const isLarge = observed >= minErrors && observed >= limit && observed - expected >= minExtraErrorShare * size;
  return isLarge ? riseScore(observed, Math.max(expected, minExpectedShare * size)) : 0;
}

/** For telling where errors begin and end. Unlike `errorScore`, it falls with each good row that a stretch takes in. */
export function errorRateScore(sums: Sums): number {
  const {observed, expected, size} = sums;
  return errorScore(sums) > 0 ? binomialScore(observed, Math.max(expected, minExpectedShare * size), size) : 0;
}

/** A subject with no history of its own, such as a new route, is held to the error rate of the `whole` log. */
export function moreErrors(frame: Frame, subject: Subject, whole: Subject): Rule {
  const sharesOf = (of: Subject, peers: Peers) =>
    sharesFor(
      frame,
      peers,
      round => totalsIn(of, round, 'errors'),
      round => totalsIn(of, round, 'rows'),
    );
  return {
    sums(round, peers) {
      const shares = sharesOf(subject, peers) ?? sharesOf(whole, peers);
      const usualRows = frame.unit === 'day' ? expectedRows(frame, subject, round, peers) : [];
      const errors = totalsIn(subject, round, 'errors');
      return totalsIn(subject, round, 'rows').map((size, at) => {
        const [observed = 0, share = 1] = [errors[at], shares?.[at]];
        // As many errors as ever, among fewer rows, are no rise.
        return {observed, expected: Math.max(size * share, Math.min(observed, (usualRows[at] ?? 0) * share)), size};
      });
    },
    score: errorScore,
  };
}

/** `observed` and `expected` are sums of the logarithms of `size` durations. */
export function durationScore({observed, expected, size}: Sums, variance = minLogVariance): number {
  const rise = (observed - expected) / size;
  if (size < minTimedRows || rise < Math.log(minDurationRatio)) return 0;
  if (Math.exp(observed / size) - Math.exp(expected / size) < minExtraMs) return 0;
  return (size * (rise - Math.log(tolerance)) ** 2) / (2 * variance);
}

export function slower(frame: Frame, subject: Subject): Rule {
  const all = [...subject.totals.values()].filter(({timed}) => timed > 0);
  const squares = sum(all.map(({timed, logSum, logSquares}) => logSquares - logSum ** 2 / timed));
  const variance = Math.max(minLogVariance, squares / Math.max(1, sum(all.map(({timed}) => timed - 1))));
  const meansOf = (round: Round) => {
    const timed = totalsIn(subject, round, 'timed');
    const logSums = totalsIn(subject, round, 'logSum');
    return {overall: sum(logSums) / sum(timed), own: logSums.map((total, at) => total / (timed[at] ?? 0))};
  };
  const medianOf = (values: number[]) => median(values.filter(Number.isFinite));
  return {
    sums(round, peers) {
      const means = peers.rounds.map(meansOf);
      const overall = frame.unit === 'shift' ? -Infinity : medianOf(means.map(each => each.overall));
      const logSums = totalsIn(subject, round, 'logSum');
      return totalsIn(subject, round, 'timed').map((size, at) => {
        const own = medianOf(means.map(each => each.own[at] ?? Number.NaN));
        const usual = Number.isNaN(own) ? overall : Math.max(own, overall);
        return Number.isFinite(usual)
          ? {observed: logSums[at] ?? 0, expected: size * usual, size}
          : {observed: 0, expected: 0, size: 0};
      });
    },
    score: sums => durationScore(sums, variance),
  };
}

/** Fewer rows of a funnel's step for each row of the step `before` it. */
export function fewerConversions(frame: Frame, step: Subject, before: Subject): Rule {
  const [part, whole] = [step, before].map(subject => (round: Round) => sum(totalsIn(subject, round, 'rows')));
  return {
    sums(round, peers) {
      const share =
        median(peers.rounds.map(peer => (part?.(peer) ?? 0) / (whole?.(peer) ?? 0)).filter(Number.isFinite)) || 0;
      const usual = expectedInAll(frame, step, round, peers);
      const observed = totalsIn(step, round, 'rows');
      // A rise in the step before, as from a crawler, is no fall in conversions.
      return totalsIn(before, round, 'rows').map((size, at) => ({
        observed: observed[at] ?? 0,
        expected: Math.min(size * share, tolerance * (usual[at] ?? 0)),
        size,
      }));
    },
    score: ({observed, expected}) => (observed <= maxConversionRatio * expected ? fallScore(observed, expected) : 0),
  };
}

/** `unread` counts a source's lines that were not understood, and `source` its rows. */
export function moreUnread(frame: Frame, unread: Subject, source: Subject | undefined): Rule {
  const part = (round: Round) => totalsIn(unread, round, 'rows');
  // A line that gave a row all the same is among the source's rows already; `errors` counts those that gave none.
  const whole = (round: Round) =>
    totalsIn(unread, round, 'errors').map((lines, at) => lines + (source?.totals.get(round.slots[at] ?? 0)?.rows ?? 0));
  return {
    sums(round, peers) {
      const shares = sharesFor(frame, peers, part, whole);
      const lines = whole(round);
      return part(round).map((observed, at) => {
        const size = Math.max(observed, lines[at] ?? 0);
        return {observed, expected: size * (shares?.[at] ?? 0), size};
      });
    },
    score: sums => (sums.observed >= Math.max(minUnreadLines, minUnreadShare * sums.size) ? errorScore(sums) : 0),
  };
}
