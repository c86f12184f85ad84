// One incident sets off many rules. This keeps the candidates that say most about it, in three passes: those that
// another kind explains are dropped, then of those that count the same rows the narrowest that holds most of the change
// is kept, and last each incident is cut to three.

import {levels} from '../../../query/levels.ts';
import {hour, minute} from '../../../query/time/duration.ts';
import {kindOf} from './candidate.ts';
import type {Candidate, Change} from './candidate.ts';
import {lengthOf, overlap} from './frame.ts';
import type {Subjects} from './read.ts';
import {excessOf} from './stretch.ts';
import type {Sums} from './stretch.ts';
import {isErrorPattern} from './subjects.ts';
import type {Dimension} from './subjects.ts';

const maxPerIncident = 3;
/** How long before a new error a new message may begin and still be shown as what led to it. */
const maxLeadTime = 15 * minute;
/** A narrower subject is named if it holds this share of the change. */
const minExplainedShare = 0.75;

const importance: Record<Change, number> = {
  errors: 10,
  silent: 8,
  fall: 8,
  conversion: 8,
  unread: 7,
  latency: 6,
  'missed-pattern': 5,
  'stopped-pattern': 4,
  rise: 4,
  pattern: 3,
  'new-pattern': 2,
};

/** Where subjects hold the same rows, the first of these names them. */
const namingOrder: Dimension[] = ['route', 'service', 'source', 'host', 'log', 'event', 'users', 'pattern'];

function importanceOf(candidate: Candidate): number {
  const {change, subject} = candidate;
  if (isErrorPattern(subject)) return change === 'new-pattern' ? 9 : 7;
  return importance[change] + (subject.level === levels.indexOf('warn') ? 1.5 : 0);
}

function byImportance(a: Candidate, b: Candidate): number {
  return (
    importanceOf(b) - importanceOf(a) ||
    b.score - a.score ||
    a.from - b.from ||
    (String(a.subject.value) < String(b.subject.value) ? -1 : 1)
  );
}

/** Whether at least half of one is during the other. */
function isDuring(one: Candidate, other: Candidate): boolean {
  return lengthOf(overlap(one, other)) >= lengthOf(one) / 2;
}

function coincide(a: Candidate, b: Candidate): boolean {
  return isDuring(a, b) || isDuring(b, a);
}

/** Whether one grew by twice the factor of the other. */
function outgrows(one: Candidate, other: Candidate): boolean {
  return one.observed * other.expected >= 2 * other.observed * one.expected;
}

/** When few rows come, there are gaps between them. */
function isPartOfFall(one: Candidate, other: Candidate): boolean {
  const isGapInFall = one.change === 'silent' && other.change === 'fall' && one.subject.totals === other.subject.totals;
  return isGapInFall && isDuring(one, other) && excessOf(one) < minExplainedShare * excessOf(other);
}

function isExplainedBy(one: Candidate, other: Candidate, {shareRows}: Subjects): boolean {
  const isMissing = ['silent', 'fall', 'unread'].includes(other.change);
  const accountsForHalf = coincide(one, other) && excessOf(other) >= excessOf(one) / 2;
  switch (one.change) {
    case 'stopped-pattern':
    case 'missed-pattern':
      return isMissing && isDuring(one, other);
    case 'silent':
      return other.change === 'unread' && accountsForHalf && shareRows(one.subject, other.subject);
    case 'fall':
      if (other.change === 'conversion') return one.subject.dimension === 'event' && accountsForHalf;
      if (other.change !== 'silent' && other.change !== 'unread') return false;
      return shareRows(one.subject, other.subject) && (accountsForHalf || isDuring(one, other));
    case 'conversion':
      return other.change === 'silent' && isDuring(one, other);
    case 'pattern':
      // It only kept pace with the traffic.
      return other.change === 'rise' && coincide(one, other) && !outgrows(one, other);
    case 'rise':
      if (other.change === 'errors') return accountsForHalf && shareRows(one.subject, other.subject);
      return (
        ['pattern', 'new-pattern'].includes(other.change) &&
        coincide(one, other) &&
        outgrows(other, one) &&
        excessOf(other) >= minExplainedShare * excessOf(one)
      );
    default:
      return false;
  }
}

/** The rows that a candidate's subject has, or should have, in an hour. */
function widthOf(candidate: Candidate): number {
  const {change, size, expected} = candidate;
  return (hour * (change === 'errors' || change === 'latency' ? size : expected)) / lengthOf(candidate);
}

/** How much of a wider change a candidate makes. Rows that were always slow add to it if there are more of them. */
function partOf(candidate: Candidate, wider: Candidate): number {
  const asWider =
    candidate.change === 'latency' ? candidate.observed - (candidate.size * wider.expected) / wider.size : 0;
  return Math.max(excessOf(candidate), asWider);
}

/** Each day is judged alone, so what goes on past midnight comes as several candidates. They are in order of days. */
function joinedOverDays(candidates: readonly Candidate[]): Candidate[] {
  const joined: Candidate[] = [];
  for (const next of candidates) {
    const at = joined.findIndex(
      ({change, subject, to}) => change === next.change && subject.totals === next.subject.totals && to >= next.from,
    );
    const before = joined[at];
    if (!before) {
      joined.push(next);
      continue;
    }
    const add = (name: keyof Sums | 'score') => before[name] + next[name];
    joined[at] = {
      ...next,
      from: before.from,
      observed: add('observed'),
      expected: add('expected'),
      size: add('size'),
      score: add('score'),
    };
  }
  return joined;
}

/** Of candidates with the same change, at the same time and in the same rows, keeps one. */
function withoutRepeats(candidates: readonly Candidate[], {shareRows}: Subjects): Candidate[] {
  const kept: Candidate[] = [];
  let left = candidates.toSorted((a, b) => excessOf(b) - excessOf(a));
  for (let widest = left[0]; widest; widest = left[0]) {
    const model = widest;
    const repeats = (of: Candidate) => (other: Candidate) =>
      other.change === of.change && coincide(of, other) && shareRows(of.subject, other.subject);
    const rank = ({subject}: Candidate) => namingOrder.indexOf(subject.dimension);
    const holders = left.filter(
      each => repeats(model)(each) && partOf(each, model) >= minExplainedShare * excessOf(model),
    );
    const narrowest = Math.min(...holders.map(widthOf));
    const [best = model] = holders.filter(each => widthOf(each) <= 1.1 * narrowest).sort((a, b) => rank(a) - rank(b));
    kept.push(best);
    left = left.filter(each => each !== model && !repeats(best)(each));
  }
  return kept;
}

/** The first new message shortly before a new error. A cause, such as a wait for a lock, is often logged as no error. */
function firstSignOf(error: Candidate, members: readonly Candidate[]): Candidate | undefined {
  const [first] = members
    .filter(({change, from}) => change === 'new-pattern' && from < error.from && error.from - from <= maxLeadTime)
    .sort((a, b) => a.from - b.from);
  return first;
}

/** The candidates to show, most important first, and how many more belong to the same incidents. */
export function chooseFindings(
  found: readonly Candidate[],
  subjects: Subjects,
): {chosen: Candidate[]; leftOut: number} {
  const joined = joinedOverDays(found);
  const candidates = joined.filter(one => !joined.some(other => isPartOfFall(one, other)));
  const unexplained = candidates.filter(
    one => !candidates.some(other => other !== one && isExplainedBy(one, other, subjects)),
  );
  const distinct = withoutRepeats(unexplained, subjects).sort(byImportance);
  const incidents: Candidate[][] = [];
  for (const candidate of distinct) {
    const isPartOf = (other: Candidate) =>
      Math.abs(other.from - candidate.from) <= hour || (isDuring(candidate, other) && isDuring(other, candidate));
    const incident = incidents.find(members => members.some(isPartOf));
    if (incident) incident.push(candidate);
    else incidents.push([candidate]);
  }
  const signs = new Map<Candidate, Candidate>();
  const chosen = incidents.flatMap(members => {
    // Findings of different kinds come first. A second of one kind is shown only if it is serious.
    const firsts = members.filter(each => members.find(other => kindOf(other) === kindOf(each)) === each);
    const seconds = members.filter(each => !firsts.includes(each) && importanceOf(each) >= importance.latency);
    const shown = [...firsts, ...seconds].slice(0, maxPerIncident);
    const leading = shown.slice(0, maxPerIncident - 1);
    const error = leading.find(({change, subject}) => change === 'new-pattern' && isErrorPattern(subject));
    const sign = error && firstSignOf(error, members);
    if (!error || !sign || shown.includes(sign)) return shown;
    signs.set(error, sign);
    return leading;
  });
  const ordered = chosen.sort(byImportance).flatMap(each => [each, signs.get(each) ?? []].flat());
  return {chosen: ordered, leftOut: distinct.length - ordered.length};
}
