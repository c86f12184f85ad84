// Decides what is compared with what. A slot is a time bucket, normally an hour. A round is one seasonal cycle of slots,
// normally a day. A frame is the round under test (`judged`) and the earlier ones, and a round's peers are those that
// make its baseline. A log with no earlier day is cut into hours or less, and then each of those is a round.

import type {Micros} from '../../../query/dataset.ts';
import {floorTo} from '../../../query/time/calendar.ts';
import type {Clock} from '../../../query/time/clock.ts';
import {day, hour, minute, second, week} from '../../../query/time/duration.ts';
import {toInstant, toWall} from '../../../query/time/zone.ts';
import {growthRate} from '../../statistics/robust.ts';
import {isWeekend, maxWeeks, minWeeks} from '../history.ts';

export type Range = {from: Micros; to: Micros};

/** `seen` is the part that was looked at. It is less where the chosen dates or the log end inside the bucket. */
export type Slot = Range & {seen: Range};

/** `first` is the index of its first hour among the slots of all days. */
export type Day = Range & {wall: number; first: number; slots: Slot[]; rows: number};

/** The index of each of its slots. */
export type Round = {slots: number[]; wall: number};

export type Frame = {
  slots: readonly Slot[];
  judged: Round;
  /** Oldest first. */
  earlier: Round[];
  /** What the rounds are: days, the single slots of a short log, or circular shifts of all its slots. */
  unit: 'day' | 'slot' | 'shift';
  /** The logarithm of the factor by which the log's rows grow each day. */
  growth: number;
};

/** The rounds that say what is usual for another, and how alike they are. */
export type Peers = {rounds: Round[]; basis: 'weekday' | 'day type' | 'any'};

const maxPeerDays = 10;
/** So many empty days in a row are missing files, not a quiet time. */
const minMissingDays = 4;
const shortLengths = [hour, 15 * minute, 5 * minute, minute, 10 * second];
const minShortSlots = 5;
const maxShortSlots = 48;

export function lengthOf({from, to}: Range): Micros {
  return Math.max(0, to - from);
}

export function overlap(a: Range, b: Range): Range {
  const from = Math.max(a.from, b.from);
  return {from, to: Math.max(from, Math.min(a.to, b.to))};
}

/** The days that a range touches, in hours of the wall clock. Of the day on which `judged` starts, the rest is unseen. */
export function daysOver(all: Range, judged: Range, {zone}: Clock): Day[] {
  const start = floorTo(toWall(all.from, zone), day);
  return Array.from({length: Math.floor((toWall(all.to - 1, zone) - start) / day) + 1}, (_, index) => {
    const wall = start + index * day;
    const edge = (hours: number) => toInstant(wall + hours * hour, zone);
    const slots = Array.from({length: 24}, (__, at) => {
      const slot = {from: edge(at), to: edge(at + 1)};
      return {...slot, seen: edge(24) > judged.from ? overlap(slot, judged) : slot};
    });
    return {from: edge(0), to: edge(24), wall, first: 24 * index, slots, rows: 0};
  });
}

function roundOf({first, wall}: Day): Round {
  return {slots: Array.from({length: 24}, (_, at) => first + at), wall};
}

function isMissing(days: readonly Day[], at: number): boolean {
  const after = days.findIndex(({rows}, index) => index >= at && rows > 0);
  const before = days.findLastIndex(({rows}, index) => index <= at && rows > 0);
  return (after < 0 ? days.length : after) - before > minMissingDays;
}

/** The frame for one of the days; undefined if no whole day comes before it. Days before `firstWhole` are partial. */
export function dayFrame(days: readonly Day[], judged: Day, firstWhole: Micros): Frame | undefined {
  const before = days.slice(Math.max(0, days.indexOf(judged) - 7 * maxWeeks), days.indexOf(judged));
  const isWhole = ({from, slots}: Day) =>
    from >= firstWhole && slots.every(slot => lengthOf(slot.seen) === lengthOf(slot));
  const earlier = before.filter((each, at) => isWhole(each) && !isMissing(before, at));
  if (!earlier.some(({rows}) => rows > 0)) return undefined;
  const growth = growthRate(
    before.map(each => (earlier.includes(each) ? each.rows : 0)),
    7,
  );
  const slots = days.flatMap(each => each.slots);
  return {slots, judged: roundOf(judged), earlier: earlier.map(roundOf), unit: 'day', growth};
}

/**
 * Two frames for a log with no earlier day. `last` judges its last slot by the others. `each` judges every slot by the
 * others, which suits only rates, since counts follow the time of day.
 */
export function shortFrames(span: Range): {last: Frame; each: Frame} | undefined {
  const length = shortLengths.find(each => lengthOf(span) >= minShortSlots * each);
  if (length === undefined) return undefined;
  const count = Math.min(maxShortSlots, Math.floor(lengthOf(span) / length));
  const slots = Array.from({length: count}, (_, at) => {
    const range = {from: span.to - (count - at) * length, to: span.to - (count - at - 1) * length};
    return {...range, seen: range};
  });
  const single = (at: number): Round => ({slots: [at], wall: 0});
  const shifted = (by: number): Round => ({slots: slots.map((_, at) => (at + by) % count), wall: 0});
  const others = [...slots.keys()].slice(0, -1);
  return {
    last: {slots, judged: single(count - 1), earlier: others.map(single), unit: 'slot', growth: 0},
    each: {slots, judged: shifted(0), earlier: others.map(at => shifted(at + 1)), unit: 'shift', growth: 0},
  };
}

/** The same weekday if there are enough of those, else the nearest working days or weekend days, else any days. */
export function peersOf({unit}: Frame, round: Round, among: readonly Round[]): Peers {
  const others = among.filter(other => other !== round);
  if (unit !== 'day') return {rounds: others, basis: 'any'};
  const weekdays = others.filter(({wall}) => (wall - round.wall) % week === 0);
  if (weekdays.length >= minWeeks) return {rounds: weekdays, basis: 'weekday'};
  const alike = others.filter(({wall}) => isWeekend(wall) === isWeekend(round.wall));
  return {
    rounds: (alike.length > 0 ? alike : others).slice(-maxPeerDays),
    basis: alike.length > 0 ? 'day type' : 'any',
  };
}

/** The time that the judged round's slots cover, from one up to another. */
export function rangeOf({slots, judged}: Frame, from = 0, to = judged.slots.length): Range {
  const seen = judged.slots.slice(from, to).flatMap(at => slots[at]?.seen ?? []);
  const covered = seen.filter(range => lengthOf(range) > 0);
  return {from: covered[0]?.from ?? 0, to: covered.at(-1)?.to ?? 0};
}

/** A range of the judged round, moved to an earlier one. */
export function movedTo({slots, judged}: Frame, round: Round, {from, to}: Range): Range {
  const at = Math.max(
    0,
    judged.slots.findLastIndex(index => (slots[index]?.from ?? Infinity) <= from),
  );
  const startOf = ({slots: indexes}: Round) => slots[indexes[at] ?? 0]?.from ?? 0;
  const distance = startOf(round) - startOf(judged);
  return {from: from + distance, to: to + distance};
}
