// The rules for messages that are said for the first time, and for scheduled ones that did not come.

import {levels} from '../../../query/levels.ts';
import {day, hour} from '../../../query/time/duration.ts';
import {median, sum} from '../../statistics/robust.ts';
import type {Candidate} from './candidate.ts';
import {lengthOf, peersOf, rangeOf} from './frame.ts';
import type {Frame, Round} from './frame.ts';
import type {Subjects} from './read.ts';
import {firstTime, isErrorPattern, lastTime, totalsIn} from './subjects.ts';
import type {Subject} from './subjects.ts';

/** The lines that a new pattern needs, from each level on. */
const minLines = [
  {level: 'fatal', lines: 1},
  {level: 'error', lines: 2},
  {level: 'warn', lines: 5},
  {level: 'trace', lines: 10},
] as const;
/** How many earlier rounds show how much is usually new. */
const noveltyRounds = 7;

const recentDays = 14;
/** The share of its days on which a scheduled message may have been missing. */
const maxMissedShare = 0.2;
/** The chance that a message at random times keeps to one hour so well. */
const maxChance = 1e-5;
/** A scheduled message counts as missed once it is this much later than usual. */
const maxLateness = hour;

function classOf({level = 0}: Subject) {
  return minLines.find(each => level >= levels.indexOf(each.level)) ?? minLines[3];
}

export function newPatterns(frame: Frame, {all, known}: Subjects): Candidate[] {
  const patterns = all.filter(({dimension, value}) => dimension === 'pattern' && !known.has(value));
  const firsts = new Map(patterns.map(subject => [subject, firstTime(subject)]));
  const newIn = (round: Round) => {
    const {from, to} = rangeOf({...frame, judged: round});
    return patterns
      .filter(subject => (firsts.get(subject) ?? 0) >= from && (firsts.get(subject) ?? 0) < to)
      .map(subject => ({subject, lines: sum(totalsIn(subject, round, 'rows'))}));
  };
  // At the start of a log everything is new.
  const recent = frame.earlier.slice(1).slice(-noveltyRounds).map(newIn);
  // In a short log, an error is new if the first half had none of it.
  const laterHalf = {slots: [...frame.slots.keys()].slice(frame.slots.length >> 1), wall: 0};
  const isError = ({subject}: {subject: Subject}) => isErrorPattern(subject);
  const found =
    frame.unit === 'day'
      ? newIn(frame.judged)
      : [...newIn(laterHalf).filter(isError), ...newIn(frame.judged).filter(each => !isError(each))];
  return found.flatMap(({subject, lines}): Candidate[] => {
    const own = classOf(subject);
    const largest = recent.map(earlier =>
      Math.max(0, ...earlier.filter(each => classOf(each.subject) === own).map(each => each.lines)),
    );
    // Where most days bring something new, it has to stand out among those.
    if (lines < own.lines || (largest.length >= 2 && lines < 2 * Math.min(median(largest), largest.at(-1) ?? 0)))
      return [];
    const range = {from: firstTime(subject), to: lastTime(subject, rangeOf(frame).to) + 1};
    return [{...range, change: 'new-pattern', subject, frame, observed: lines, expected: 0, size: 0, score: lines}];
  });
}

/** A message that comes in the same hour or two of nearly every day, or of this weekday, and has not come. */
export function missedPattern(frame: Frame, subject: Subject, rounds: readonly Round[]): Candidate[] {
  const peers = peersOf(frame, frame.judged, rounds);
  const today = totalsIn(subject, frame.judged, 'rows');
  const judged = rangeOf(frame);
  const earlierSlots = rounds.flatMap(round => round.slots);
  const chancePerSlot = earlierSlots.filter(slot => subject.totals.has(slot)).length / earlierSlots.length;
  const isDueToday = (at: number, width: number) => {
    const came = (round: Round) => round.slots.slice(at, at + width).some(slot => subject.totals.has(slot));
    const isKept = (days: readonly Round[]) =>
      days.filter(round => !came(round)).length <= maxMissedShare * days.length;
    const isScheduled = (days: readonly Round[]) =>
      isKept(days) && Math.min(1, width * chancePerSlot) ** days.filter(came).length <= maxChance;
    // It has to be due on days like this one, and to have come lately.
    return (
      isKept(peers.rounds) &&
      peers.rounds.slice(-2).some(came) &&
      [peers.rounds, rounds.slice(-recentDays)].some(isScheduled)
    );
  };

  for (const width of [1, 2]) {
    for (let at = 0; at + width <= today.length; at++) {
      // One that is early or late still came.
      if (sum(today.slice(Math.max(0, at - 1), at + width + 1)) > 0 || !isDueToday(at, width)) continue;
      const [start, end] = [
        frame.slots[frame.judged.slots[at] ?? 0],
        frame.slots[frame.judged.slots[at + width - 1] ?? 0],
      ];
      if (!start || !end || lengthOf(start) === 0 || start.from < judged.from) continue;
      const offsets = peers.rounds.flatMap(({slots}) => {
        const slot = slots.slice(at, at + width).find(index => subject.totals.has(index));
        return slot === undefined
          ? []
          : (subject.totals.get(slot)?.first ?? 0) - (frame.slots[slots[at] ?? 0]?.from ?? 0);
      });
      const due = start.from + Math.round(median(offsets));
      const usual = median(peers.rounds.map(round => sum(totalsIn(subject, round, 'rows'))));
      const isOverdue = judged.to >= Math.min(due + maxLateness, Math.max(end.to, judged.from + day - maxLateness));
      if (!isOverdue || sum(today) >= usual) continue;
      const sums = {observed: 0, expected: usual, size: peers.rounds.length, score: usual};
      return [{from: due, to: Math.max(end.to, due + 1), change: 'missed-pattern', subject, frame, ...sums}];
    }
  }
  return [];
}
