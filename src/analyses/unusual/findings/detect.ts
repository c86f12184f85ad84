// Applies the rules to the subjects that they suit.

import {levels} from '../../../query/levels.ts';
import {day, hour, minute} from '../../../query/time/duration.ts';
import {sum} from '../../statistics/robust.ts';
import {minWeeks} from '../history.ts';
import type {Candidate, Change} from './candidate.ts';
import {lengthOf, peersOf, rangeOf} from './frame.ts';
import type {Frame, Round} from './frame.ts';
import {missedPattern, newPatterns} from './patterns.ts';
import type {Subjects} from './read.ts';
import {
  expectedRows,
  fewerConversions,
  fewerRows,
  moreErrors,
  moreRows,
  moreUnread,
  noRows,
  noRowsOverTheHour,
  slower,
} from './rules.ts';
import {isSteady, minScoreAmong, unusualStretch} from './stretch.ts';
import type {Rule} from './stretch.ts';
import {firstTime, gapAfter, lastTime, roundsSince, totalsIn} from './subjects.ts';
import type {Dimension, Subject} from './subjects.ts';

/** A subject that was silent for longer than this before the judged day counts as retired. It spans a weekend. */
const maxSilence = 3 * day;
/** A source with this share of the judged rows must have begun before the whole log's volume can be compared. */
const minMajorShare = 0.1;

/** For a silence that empties no whole hour. */
const minRoundsForGaps = 3;
const minGap = 10 * minute;
const minRowsInGap = 50;

const silenceDimensions: Dimension[] = ['log', 'source', 'host', 'service'];

type Test = (change: Change, subject: Subject, rule: Rule, rounds?: readonly Round[]) => Candidate[];

function testIn(frame: Frame, subjects: Subjects): Test {
  const minScore = minScoreAmong(subjects.all.length);
  return (change, subject, rule, rounds = roundsSince(frame, subject)) => {
    const stretch = unusualStretch(frame, rounds, rule, minScore);
    return stretch ? [{...stretch, ...rangeOf(frame, stretch.from, stretch.to), change, subject, frame}] : [];
  };
}

function totalOf(frame: Frame, subject: Subject, name: 'rows' | 'errors' | 'timed'): number {
  return sum(totalsIn(subject, frame.judged, name));
}

/** Whether another source or host began as this one stopped, and does its work, as when a container is replaced. */
function isReplaced({subject, frame, from, expected}: Candidate, {all}: Subjects): boolean {
  const successors = all.filter(
    other => other.dimension === subject.dimension && other !== subject && Math.abs(firstTime(other) - from) < hour,
  );
  return sum(successors.map(other => totalOf(frame, other, 'rows'))) >= expected / 4;
}

/** Widens a stretch without rows to the last row before it and the first after it. */
function asSilence(candidate: Candidate): Candidate[] {
  const {subject, frame, from, to} = candidate;
  const judged = rangeOf(frame);
  const last = lastTime(subject, from);
  if (last < judged.from - maxSilence) return [];
  return [{...candidate, from: last, to: Math.min(firstTime(subject, to), judged.to)}];
}

function shortSilence(frame: Frame, subject: Subject, rounds: readonly Round[], minScore: number): Candidate[] {
  const stretch =
    rounds.length >= minRoundsForGaps && unusualStretch(frame, rounds, noRowsOverTheHour(frame, subject), minScore);
  const gap = stretch && gapAfter(subject, frame.judged, stretch.from);
  const isLarge = stretch && gap && lengthOf(gap) >= minGap && stretch.expected >= minRowsInGap;
  return isLarge && isSteady(frame, rounds, noRows(frame, subject))
    ? [{...stretch, ...gap, change: 'silent', subject, frame}]
    : [];
}

function sinceMajorSourcesBegan(frame: Frame, {whole, all}: Subjects): Subject {
  const rows = totalOf(frame, whole, 'rows');
  const starts = all
    .filter(each => each.dimension === 'source' && totalOf(frame, each, 'rows') >= minMajorShare * rows)
    .map(each => firstTime(each))
    .filter(first => first < rangeOf(frame).from - day);
  return {...whole, since: Math.max(firstTime(whole), ...starts)};
}

/** Whether a subject usually has enough rows for their lack to mean something. */
function isBusy(frame: Frame, subject: Subject, rounds: readonly Round[]): boolean {
  const peers = peersOf(frame, frame.judged, rounds);
  const expected = expectedRows(frame, subject, frame.judged, peers);
  if (sum(expected) < minScoreAmong(1)) return false;
  if (peers.basis !== 'any' || frame.unit !== 'day') return true;
  // A working day says nothing of a weekend, unless the subject writes all night too.
  const isSeen = (at: number) => lengthOf(rangeOf(frame, at, at + 1)) >= hour;
  return expected.every((rows, at) => rows > 0 || !isSeen(at));
}

function patternCandidates(frame: Frame, subject: Subject, {known}: Subjects, test: Test): Candidate[] {
  const mayHaveRisen = totalOf(frame, subject, 'rows') >= minScoreAmong(1);
  // Warnings that stop are no problem, and in a short log most messages come only during a part of it.
  const mayBeMissed =
    (subject.level ?? 0) < levels.indexOf('warn') && frame.unit === 'day' && subject.totals.size >= minWeeks;
  if (!mayHaveRisen && !mayBeMissed) return [];
  const rounds = known.has(subject.value) ? frame.earlier : roundsSince(frame, subject);
  if (rounds.length === 0) return [];
  const isKnown = known.has(subject.value) || firstTime(subject) < rangeOf(frame).from;
  const risen = mayHaveRisen && isKnown ? test('pattern', subject, moreRows(frame, subject), rounds) : [];
  if (!mayBeMissed) return risen;
  const stopped = isBusy(frame, subject, rounds)
    ? test('stopped-pattern', subject, noRows(frame, subject), rounds).flatMap(asSilence)
    : [];
  return [...risen, ...(stopped.length > 0 ? stopped : missedPattern(frame, subject, rounds))];
}

function volumeCandidates(frame: Frame, subject: Subject, subjects: Subjects, test: Test): Candidate[] {
  const rounds = roundsSince(frame, subject);
  if (rounds.length === 0) return [];
  const rises = test('rise', subject, moreRows(frame, subject), rounds);
  if (!isBusy(frame, subject, rounds)) return rises;
  const falls = test('fall', subject, fewerRows(frame, subject), rounds).filter(
    fall => !isReplaced({...fall, from: lastTime(subject, Infinity)}, subjects),
  );
  if (!silenceDimensions.includes(subject.dimension)) return [...rises, ...falls];
  const silences = test('silent', subject, noRows(frame, subject), rounds)
    .flatMap(asSilence)
    .filter(silence => !isReplaced(silence, subjects));
  return [...rises, ...falls, ...silences, ...shortSilence(frame, subject, rounds, minScoreAmong(subjects.all.length))];
}

/** Changes in how many rows there are. */
export function countCandidates(frame: Frame, subjects: Subjects): Candidate[] {
  const test = testIn(frame, subjects);
  const found = subjects.all.flatMap(subject => {
    if (subject.dimension === 'route') return [];
    if (subject.dimension === 'pattern') return patternCandidates(frame, subject, subjects, test);
    return volumeCandidates(
      frame,
      subject === subjects.whole ? sinceMajorSourcesBegan(frame, subjects) : subject,
      subjects,
      test,
    );
  });
  const conversions = subjects.funnel.flatMap((step, at) => {
    const before = subjects.funnel[at - 1];
    return before ? test('conversion', step, fewerConversions(frame, step, before)) : [];
  });
  return [...found, ...conversions, ...newPatterns(frame, subjects)];
}

/** Changes in the share of rows that fail, are slow or are not understood. */
export function rateCandidates(frame: Frame, subjects: Subjects): Candidate[] {
  const test = testIn(frame, subjects);
  const {all, whole, unread} = subjects;
  const sourceOf = ({value}: Subject) => all.find(each => each.dimension === 'source' && each.value === value) ?? whole;
  return [
    ...all.flatMap(subject => [
      ...(totalOf(frame, subject, 'errors') > 0
        ? test('errors', subject, moreErrors(frame, subject, whole), frame.earlier)
        : []),
      ...(totalOf(frame, subject, 'timed') > 0 ? test('latency', subject, slower(frame, subject)) : []),
    ]),
    ...unread.flatMap(subject => test('unread', subject, moreUnread(frame, subject, sourceOf(subject)), frame.earlier)),
  ];
}
