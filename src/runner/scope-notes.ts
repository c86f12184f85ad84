import {conditionFor} from '../query/filter/compile.ts';
import {dayText} from '../query/time/clock.ts';
import {isAllTime, periodLabel} from '../query/time/period.ts';
import type {View} from '../query/view.ts';
import {counted} from '../query/words.ts';
import {leftOutNote} from '../analyses/shared/left-out.ts';
import {coverageNotes} from './coverage.ts';
import type {LoadedView} from './log-loader.ts';
import {Scope} from '../analyses/scope.ts';
import {defaultFilterOf} from './steps.ts';

/** The notes common to every analysis of a view: how the files were read, and what was left out. */
export function datasetNotes({log, period, coverage}: LoadedView, view: View): string[] {
  const {notes} = log.dataset;
  const defaultFilter = defaultFilterOf(view, log);
  const showsRejects = view.steps[0].analysis === 'rejects';
  return [
    ...notes,
    ...log.notes,
    ...coverageNotes(coverage, {showsRejects}),
    ...(isAllTime(period) ? [] : leftOutNote(log.table.untimed, 'time')),
    ...(defaultFilter === undefined ? [] : [`Default filter: ${defaultFilter}. --all-rows lifts it.`]),
  ];
}

async function datesWithRows({db, log}: LoadedView): Promise<string | undefined> {
  const span = await new Scope(log).span(db);
  const loaded = span ? [span.first, span.last].map(time => dayText(time, log.clock)) : [];
  const days = [...loaded, ...log.dataset.unreadDays].sort();
  if (days.length === 0) return undefined;
  return days[0] === days.at(-1) ? `on ${days[0]}` : `from ${days[0]} to ${days.at(-1)}`;
}

/** Explains an empty scope: which dates do have rows, or which filter removed the last of them. */
export async function emptyScopeNote(loaded: LoadedView, view: View): Promise<string> {
  const {db, log, period} = loaded;
  if (loaded.isSearchOnly)
    return `No rows in ${periodLabel(period, log.clock)} match ${view.steps[0].where.join(' and ')}.`;
  let scope = new Scope(log, period);
  let rows = await scope.count(db);
  if (rows === 0) {
    const dates = await datesWithRows(loaded);
    return dates ? `No rows in ${periodLabel(period, log.clock)}. The log has rows ${dates}.` : 'The log has no rows.';
  }
  for (const filter of [defaultFilterOf(view, log) ?? [], view.steps[0].where].flat()) {
    scope = scope.narrowed(conditionFor(filter, '--where', log));
    const left = await scope.count(db);
    if (left === 0) return `No rows: the filter ${filter} matches none of the ${counted(rows, 'row')} that reach it.`;
    rows = left;
  }
  const later = view.steps.slice(1).flatMap(({where}) => where);
  return later.length > 0
    ? `No rows behind this figure match ${later.join(' and ')}.`
    : 'No rows lie behind this figure.';
}
