// Finds what is unusual in a period, in four steps: read each subject's totals per hour, apply the rules to each day,
// keep the candidates that say most about each incident, and go back to the rows to explain those.

import type {Micros} from '../../../query/dataset.ts';
import {sql} from '../../../query/sql.ts';
import {weekdayOf} from '../../../query/time/calendar.ts';
import {instantText} from '../../../query/time/clock.ts';
import type {Clock} from '../../../query/time/clock.ts';
import {day, hour} from '../../../query/time/duration.ts';
import {counted} from '../../../query/words.ts';
import type {Context} from '../../analysis.ts';
import {Scope} from '../../scope.ts';
import {historyStart, midnightOf, minWeeks} from '../history.ts';
import type {Coverage} from '../history.ts';
import type {Candidate} from './candidate.ts';
import {countRows, dailyTotals, scopeIn, totalsOver} from './daily-totals.ts';
import {countCandidates, rateCandidates} from './detect.ts';
import {explain} from './explain.ts';
import type {Finding} from './explain.ts';
import {dayFrame, daysOver, lengthOf, overlap, peersOf, shortFrames} from './frame.ts';
import type {Frame, Range} from './frame.ts';
import {chooseFindings} from './incidents.ts';
import {readSubjects} from './read.ts';
import type {Subjects} from './read.ts';
import {lengthInWords} from './sentences.ts';

/** `basis` is what the period was compared with, to follow "compared with"; undefined if nothing could be. */
export type Search = {findings: Finding[]; basis: string | undefined; notes: string[]};

type Found = {candidates: Candidate[]; subjects: Subjects; basis: string; notes: string[]};

const maxDaysJudged = 31;
const maxLateStart = 2 * hour;

const weekdayNames = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

function basisOf(frame: Frame, isOneDay: boolean): Pick<Found, 'basis' | 'notes'> {
  const {rounds, basis} = peersOf(frame, frame.judged, frame.earlier);
  const days = `the ${counted(frame.earlier.length, 'day')} before`.replace('the 1 ', 'the ');
  if (basis !== 'weekday')
    return {basis: days, notes: [`With under ${minWeeks} earlier weeks, a weekly rhythm may look unusual.`]};
  const weekday = weekdayNames.find(name => name.startsWith(weekdayOf(frame.judged.wall))) ?? 'day';
  return {basis: isOneDay ? `the last ${counted(rounds.length, weekday)}` : `the same weekdays in ${days}`, notes: []};
}

/** A log's first day is whole if it starts at about the hour at which its second does. */
async function firstWholeDay({db, log}: Context, {from}: Coverage): Promise<Micros> {
  const second = {from: midnightOf(from, log.clock, 1), to: midnightOf(from, log.clock, 2)};
  const [start = null] = await db.row(sql`SELECT MIN(_time) FROM ${scopeIn(new Scope(log), second).timeCounts()}`);
  return from + day <= Number(start ?? second.from) + maxLateStart ? midnightOf(from, log.clock) : second.from;
}

async function againstEarlierDays(context: Context, judged: Range, coverage: Coverage): Promise<Found | undefined> {
  const {clock} = context.log;
  const from = Math.min(judged.from, Math.max(coverage.from, historyStart(judged.from, clock)));
  const days = daysOver({from, to: judged.to}, judged, clock);
  await countRows(context, days);
  const firstWhole = await firstWholeDay(context, coverage);
  const judgedDays = days.filter(({to}) => to > judged.from);
  const frames = judgedDays.flatMap(each => dayFrame(days, each, firstWhole) ?? []);
  const last = frames.at(-1);
  if (!last) return undefined;
  const subjects = await readSubjects(context, last.slots, judged.from, query => dailyTotals(context, days, query));
  const candidates = frames.flatMap(frame => [...countCandidates(frame, subjects), ...rateCandidates(frame, subjects)]);
  const {basis, notes} = basisOf(last, judgedDays.length === 1);
  const unjudged = judgedDays.length - frames.length;
  if (unjudged > 0) notes.push(`Not judged: the first ${counted(unjudged, 'day')}, with no whole day before.`);
  return {candidates, subjects, basis, notes};
}

async function againstItself(context: Context, judged: Range, coverage: Coverage): Promise<Found | undefined> {
  // A silence longer than the log itself would leave nothing to compare it with.
  const isLongOver = judged.to - coverage.last > coverage.last - coverage.from;
  const from = Math.max(coverage.from, judged.to - 2 * day);
  const to = isLongOver ? coverage.last + 1 : judged.to;
  // After a gap of days, the log starts anew.
  const span = await scopeIn(context.scope, {from, to}).span(context.db);
  const frames = span && shortFrames({from: span.first, to});
  if (!frames) return undefined;
  const {slots} = frames.last;
  const subjects = await readSubjects(context, slots, slots[0]?.from ?? 0, query => totalsOver(context, slots, query));
  const candidates = [...countCandidates(frames.last, subjects), ...rateCandidates(frames.each, subjects)];
  const length = lengthOf(slots[0] ?? judged);
  const [one, rest] = [lengthInWords(length).replace(/^1 /, ''), lengthInWords(length * (slots.length - 1))];
  return {
    candidates: candidates.filter(({to: end}) => end > judged.from),
    subjects,
    basis: `the rest of the log: its last ${one} with the ${rest} before, and errors and durations throughout`,
    notes: ['The log has no whole day before these dates, so little is known of what is usual.'],
  };
}

/** Says so if the log ends in the period, and the time after that is not judged. */
function endNote(period: Range, {last, to}: Coverage, clock: Clock): string[] {
  const isJudgedToNow = to > last + 1 && to <= period.to + hour;
  if (
    last < period.from ||
    last >= period.to ||
    isJudgedToNow ||
    !Number.isFinite(period.to) ||
    Math.max(period.to, to) - last <= hour
  )
    return [];
  const end = instantText(last, clock).slice(0, 16).replace('T', ' ');
  return [
    to > period.to
      ? `The log has had no row since ${end}. --date today judges that.`
      : `The log ends at ${end}; the time after that is not judged.`,
  ];
}

export async function search(context: Context, period: Range, coverage: Coverage): Promise<Search> {
  const {clock} = context.log;
  const covered = overlap(period, {from: midnightOf(coverage.from, clock), to: coverage.to});
  if (lengthOf(covered) === 0) return {findings: [], basis: undefined, notes: []};
  const judged = {...covered, from: Math.max(covered.from, midnightOf(covered.to - 1, clock, 1 - maxDaysJudged))};
  const found =
    (await againstEarlierDays(context, judged, coverage)) ?? (await againstItself(context, judged, coverage));
  if (!found) return {findings: [], basis: undefined, notes: []};

  const {chosen, leftOut} = chooseFindings(found.candidates, found.subjects);
  const findings: Finding[] = [];
  for (const candidate of chosen) findings.push(await explain(context, candidate));
  const notes = [
    ...found.notes,
    ...(judged.from > covered.from ? [`Only the last ${maxDaysJudged} of these days were looked at.`] : []),
    ...endNote(period, coverage, clock),
    ...(leftOut > 0 ? [`Left out: ${counted(leftOut, 'lesser finding')} about the same incidents.`] : []),
  ];
  return {findings, basis: found.basis, notes};
}
