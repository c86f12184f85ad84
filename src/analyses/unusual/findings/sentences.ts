// Says a finding in one sentence: what, how much, how much usually, and the likely cause.

import {levels} from '../../../query/levels.ts';
import {wallText} from '../../../query/time/calendar.ts';
import {dayText} from '../../../query/time/clock.ts';
import {hour, minute, second} from '../../../query/time/duration.ts';
import {toWall} from '../../../query/time/zone.ts';
import {counted, formatCount} from '../../../query/words.ts';
import type {Log} from '../../log/log.ts';
import {sum} from '../../statistics/robust.ts';
import type {Cause, Finding} from './explain.ts';
import {lengthOf, peersOf, rangeOf} from './frame.ts';
import {expectedRows} from './rules.ts';
import {roundsSince} from './subjects.ts';
import type {Subject} from './subjects.ts';

const maxQuoted = 100;

function short(value: unknown): string {
  const characters = [...String(value)];
  return characters.length > maxQuoted ? `${characters.slice(0, maxQuoted - 3).join('')}...` : characters.join('');
}

/** Two digits, which is all that an estimate has. */
function about(amount: number): string {
  return formatCount(Number(amount.toPrecision(amount < 1 ? 1 : 2)));
}

function percent(share: number): string {
  if (share > 0.99 && share < 1) return '99%';
  return `${share >= 0.095 ? Math.round(100 * share) : Number((100 * share).toPrecision(share < 0.01 ? 1 : 2))}%`;
}

function duration(ms: number): string {
  return ms < 995 ? `${about(ms)} ms` : `${about(ms / 1000)} s`;
}

export function lengthInWords(length: number): string {
  if (length < minute) return counted(Math.ceil(length / second), 'second');
  if (length < 110 * minute && Math.abs(length - hour) > 2 * minute)
    return counted(Math.max(1, Math.round(length / minute)), 'minute');
  return counted(Math.round(length / hour), 'hour');
}

export function subjectName({dimension, value}: Subject): string {
  return dimension === 'log' ? 'all' : dimension === 'users' ? 'users' : String(value);
}

/** ` on /api/cart`, ` in web-1/app.log`; nothing for the whole log. */
function placeOf({dimension, value, field}: Subject): string {
  if (dimension === 'route' || dimension === 'host') return ` on ${short(value)}`;
  if (dimension === 'source' || dimension === 'service') return ` in ${short(value)}`;
  return field ? ` with ${field.name} ${short(value)}` : '';
}

function causeText(cause: Cause | undefined, log: Log): string {
  if (!cause) return '';
  const {field, value, share} = cause;
  const amount = share >= 0.995 ? 'all' : percent(share);
  if (field.name.endsWith('pattern')) return `; ${amount} say "${short(value)}"`;
  if (field === log.roles.user) return `; ${amount} from ${field.name === 'ip' ? '' : `${field.name} `}${short(value)}`;
  if (['_source', 'service', 'program'].includes(field.name)) return `; ${amount} in ${short(value)}`;
  return `; ${amount} ${field.name === 'route' ? 'on' : `with ${field.name}`} ${short(value)}`;
}

function messageNoun({level = 0}: Subject): string {
  return level >= levels.indexOf('error') ? 'error' : level === levels.indexOf('warn') ? 'warning' : 'message';
}

function timeText(time: number, {frame}: Finding, {clock}: Log): string {
  const text = wallText(toWall(time, clock.zone), 'minute');
  return dayText(time, clock) === dayText(rangeOf(frame).to - 1, clock) ? text.slice(11) : text.replace('T', ' ');
}

function isOngoing({frame, to}: Finding): boolean {
  return to >= rangeOf(frame).to;
}

function silenceText(finding: Finding, log: Log): string {
  const {subject, frame, start, from, to} = finding;
  const expected = expectedRows(
    frame,
    subject,
    frame.judged,
    peersOf(frame, frame.judged, roundsSince(frame, subject)),
  );
  const slots = frame.judged.slots.flatMap((index, at) => {
    const seen = frame.slots[index]?.seen;
    return seen && lengthOf(seen) > 0 && seen.from >= from && seen.to <= to
      ? {rows: expected[at] ?? 0, length: lengthOf(seen)}
      : [];
  });
  const perHour = (hour * sum(slots.map(({rows}) => rows))) / sum(slots.map(({length}) => length));
  const usually = `usually ${about(perHour || (hour * finding.expected) / lengthOf(finding))} lines an hour`;
  const since = timeText(start, finding, log);
  const isPattern = subject.dimension === 'pattern';
  const name = isPattern ? `"${short(subject.value)}"` : subject.dimension === 'log' ? 'The log' : short(subject.value);
  if (isOngoing(finding)) return `${name} has ${isPattern ? 'not come' : 'been silent'} since ${since}, ${usually}`;
  return `${name} ${isPattern ? 'did not come' : 'was silent'} from ${since} to ${timeText(to, finding, log)}, ${usually}`;
}

function volumeText(finding: Finding, log: Log): string {
  const {change, subject, observed, expected, cause} = finding;
  const length = lengthOf(finding);
  const verb = change === 'rise' ? 'rose' : 'fell';
  const why =
    change === 'fall' && cause
      ? `; most of those missing ${causeText(cause, log).replace(/^; \S+ (say)?/, (_, say) => say ?? 'are ')}`
      : causeText(cause, log);
  if (subject.dimension === 'users') {
    const slots = Math.max(1, Math.round(length / hour));
    return `Users ${verb}: ${about(observed / slots)} an hour, usually ${about(expected / slots)}, for ${lengthInWords(length)}${why}`;
  }
  const what = subject.dimension === 'event' ? `Events "${short(subject.value)}"` : `Traffic${placeOf(subject)}`;
  return `${what} ${verb}: ${counted(observed, 'row')} in ${lengthInWords(length)}, usually ${expected < 0.5 ? 'none' : about(expected)}${why}`;
}

export function sentenceFor(finding: Finding, log: Log): string {
  const {change, subject, observed, expected, size, conversion} = finding;
  const length = lengthInWords(lengthOf(finding));
  const cause = causeText(finding.cause, log);
  const quoted = `"${short(subject.value)}"`;
  const usualShare = expected > 0 ? percent(expected / size) : 'none';
  switch (change) {
    case 'errors':
      return `Errors${placeOf(subject)}: ${percent(observed / size)} (${formatCount(observed)}), usually ${usualShare}, for ${length}${cause}`;
    case 'latency':
      return `Slow${placeOf(subject)}: typically ${duration(Math.exp(observed / size))}, usually ${duration(Math.exp(expected / size))}, for ${length}${cause}`;
    case 'rise':
    case 'fall':
      return volumeText(finding, log);
    case 'conversion':
      return conversion
        ? `Conversion from ${conversion.before} to ${subject.value} fell: ${percent(conversion.percent / 100)}, usually ${percent(conversion.usual / 100)}, for ${length}`
        : volumeText({...finding, change: 'fall'}, log);
    case 'silent':
    case 'stopped-pattern':
      return silenceText(finding, log);
    case 'new-pattern':
      return `New ${messageNoun(subject)}: ${quoted}, ${observed === 1 ? 'once' : `${formatCount(observed)} times`}${cause}`;
    case 'pattern':
      return `${quoted} came ${formatCount(observed)} times in ${length}, usually ${expected < 0.5 ? 'not once' : about(expected)}${cause}`;
    case 'missed-pattern':
      return `${quoted} did not come, usually at about ${timeText(finding.start, finding, log)}`;
    case 'unread':
      return `Lines of ${short(subject.value)} not understood: ${percent(observed / size)} (${formatCount(observed)}), usually ${usualShare}, for ${length}`;
  }
}
