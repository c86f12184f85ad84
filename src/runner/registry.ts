import {UsageError, whatWouldWork} from '../query/errors.ts';
import type {Analysis} from '../analyses/analysis.ts';
import {analyses} from '../analyses/index.ts';
import {hasTimes, isBlank, noTimesError, roleOf} from '../analyses/log/log.ts';
import type {Log} from '../analyses/log/log.ts';

export function analysisNamed(id: string): Analysis {
  const analysis = analyses.find(each => each.id === id);
  if (analysis) return analysis;
  const ids = analyses.filter(each => !each.unlisted).map(each => each.id);
  throw new UsageError(`There is no analysis ${id}. ${whatWouldWork(id, ids)}`);
}

function firstUnmetNeed({needs = []}: Analysis, log: Log): string | undefined {
  const has = (need: string): boolean => (need === 'time' ? hasTimes(log) : log.roles[need] !== undefined);
  return needs
    .map(need => [need].flat())
    .find(choices => !choices.some(has))
    ?.at(-1);
}

/** The analyses that menus offer for a log. */
export function analysesFor(log: Log): Analysis[] {
  return analyses.filter(
    analysis =>
      !analysis.unlisted &&
      (analysis.profile ?? log.profile.name) === log.profile.name &&
      firstUnmetNeed(analysis, log) === undefined &&
      (analysis.offered?.(log) ?? true),
  );
}

/** Throws a `UsageError` with the reason if the analysis cannot run on the log. */
export function requireApplicable(analysis: Analysis, log: Log): void {
  if (isBlank(log)) return;
  if (analysis.profile !== undefined && analysis.profile !== log.profile.name) {
    const advice = analysesFor(log).map(({id}) => id);
    throw new UsageError(
      `${analysis.id} is for ${analysis.profile} logs, and this one reads as ${log.profile.name}. It has: ${advice.join(', ')}.`,
    );
  }
  const need = firstUnmetNeed(analysis, log);
  if (need === 'time' && log.table.rows > 0) throw noTimesError(analysis.id);
  if (need !== undefined && need !== 'time') roleOf(log, need, analysis.id);
}
