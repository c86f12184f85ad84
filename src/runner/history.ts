// How much of a log a view needs beyond its own dates.

import type {Period} from '../query/time/period.ts';
import {allTime} from '../query/time/period.ts';
import type {View} from '../query/view.ts';
import type {Log} from '../analyses/log/log.ts';
import {historyStart} from '../analyses/unusual/history.ts';
import type {Request} from './answer.ts';

/** Patterns are those of the whole log. A word that only looks like one of these names costs a longer load, no more. */
export function usesPatterns({steps, user, session, event}: View): boolean {
  return /\b(patterns?|slot\d+)\b/i.test(JSON.stringify([steps, user, session, event]));
}

/** Findings are about the latest day unless dates are given. */
export function withFindingsDate(view: View): View {
  const hasDates = (view.date ?? view.from ?? view.to) !== undefined;
  return view.steps[0].analysis === 'findings' && !hasDates ? {...view, date: 'latest'} : view;
}

function runs({steps}: View, id: string): boolean {
  return steps.some(({analysis}) => analysis === id);
}

/** In a log that is only partly read, the rest would look like an outage. */
export function judgesByHistory(view: View): boolean {
  return runs(view, 'findings') || runs(view, 'anomalies') || view.compare === 'usual';
}

/** The dates to load for a view of `period`. */
export function periodToLoad(view: View, period: Period, log: Log, {forScripts}: Request): Period {
  if (usesPatterns(view) || (log.patternGroup && (runs(view, 'findings') || runs(view, 'differences')))) return allTime;
  // A chart marks anomalies, but it does not wait for the rest of a large file to do so.
  const hasMarks = !forScripts && !log.dataset.unread && (runs(view, 'timeline') || runs(view, 'active-users'));
  const looksBack = runs(view, 'findings') || runs(view, 'anomalies') || hasMarks;
  return looksBack ? {...period, from: historyStart(period.from, log.clock)} : period;
}
