import {UsageError} from '../query/errors.ts';
import type {Result} from '../query/result.ts';
import {periodName, presentIn} from '../query/time/period.ts';
import {drilled, lastStep, step, withLastStep} from '../query/view.ts';
import type {Options, View} from '../query/view.ts';
import type {Answer, Drill, Request} from './answer.ts';
import {keptChart, withColumns} from './arrange.ts';
import {compare, dropoutNote} from './compare.ts';
import {cellText} from './drill-path.ts';
import type {Located} from './logs.ts';
import {emptyScopeNote, readingNotes} from './scope-notes.ts';
import {Scope} from '../analyses/scope.ts';
import {settingOf} from './setting.ts';
import {runStep, runSteps, shownRows} from './steps.ts';
import type {Asked, Outcome} from './steps.ts';

function shownPlaces({places, context}: Outcome): number[] {
  return places.slice(0, context.limit);
}

/** A step's findings as a result: sorted, and cut to the limit. */
function resultOf(outcome: Outcome): Result {
  const {analysis, findings, context} = outcome;
  const {title = analysis.title, summary = [], notes = [], columns, rowKinds, stream, originals, libsvmLine} = findings;
  const places = shownPlaces(outcome);
  const rows = places.map(place => findings.rows[place] ?? []);
  return {
    analysis: analysis.id,
    title,
    summary,
    columns,
    leading: findings.leading,
    rows,
    total: 'total' in findings ? findings.total : findings.rows.length,
    rowKinds: rowKinds && places.map(place => rowKinds[place] ?? 'value'),
    notes,
    chart: keptChart(findings.chart, columns, context.step.sort !== undefined),
    stream,
    originals,
    libsvm: libsvmLine && (() => rows.map(libsvmLine)),
  };
}

function optionsOf({context, findings}: Outcome): Options {
  return {...context.options.values, ...findings.options};
}

/** Runs the view again on the earlier period, with the options that this one settled on. */
async function comparisonOf(asked: Asked, {earlier}: Located, view: View, outcome: Outcome): Promise<Partial<Result>> {
  if (!earlier) return {};
  const date = periodName(earlier, asked.log.clock);
  const same = withLastStep(view, {options: {...lastStep(view).options, ...outcome.findings.options}});
  const hasKeys = outcome.findings.columns.some(({key}) => key);
  try {
    const before = await runSteps({...asked, period: earlier}, same, hasKeys ? Infinity : outcome.context.limit);
    const rows = shownRows(before).rows.slice(0, outcome.context.limit);
    const comparison = compare(outcome.findings, shownPlaces(outcome), before.findings, {date, rows});
    if (before.context.rows === 0) return {comparison, notes: [`The earlier period, ${date}, has no rows.`]};
    const isOver = presentIn(asked.period, asked.log.clock) === undefined;
    const unfair = `These dates are not over, but ${date} counts whole. --from today --to 0s --compare 1d is like for like.`;
    const dropouts = dropoutNote(outcome.findings, before.findings, outcome.context.limit, date);
    return {comparison, notes: [...(isOver ? [] : [unfair]), ...dropouts]};
  } catch (error) {
    if (error instanceof UsageError && view.steps.length > 1)
      return {notes: [`Not compared with ${date}: ${error.message}`]};
    throw error;
  }
}

/** The panels of a step's findings. Each drills by way of the view that shows it by itself. */
async function panelsOf(asked: Asked, located: Located, view: View, {findings, context}: Outcome) {
  const panels: Pick<Answer, 'result' | 'drill'>[] = [];
  for (const {analysis, options = {}, limit} of asked.forScripts ? [] : (findings.panels ?? [])) {
    const outcome = await runStep(
      asked,
      step(analysis, options),
      {scope: context.scope, origin: context.origin, trail: []},
      limit,
    );
    const own = withLastStep(view, {analysis, options, sort: undefined, fields: undefined});
    // A chart has room for a second line, but a small table has none for more columns.
    const {comparison} =
      outcome.findings.chart?.type === 'line' ? await comparisonOf(asked, located, own, outcome) : {};
    panels.push({result: {...resultOf(outcome), comparison}, drill: (at, column) => drillOf(own, outcome, at, column)});
  }
  return panels;
}

function withChosenColumns(result: Result, {context, findings}: Outcome): Result {
  const {fields} = context.step;
  return fields === undefined || findings.pager ? result : withColumns(result, fields);
}

/** Where a shown row, or one cell of it, leads. */
function drillOf(view: View, outcome: Outcome, at: number, column: string | undefined): Drill | undefined {
  const place = outcome.places[at];
  const selection = place === undefined ? undefined : outcome.findings.select?.(place, column);
  if (!selection) return undefined;
  const path = cellText({at, column}, shownRows(outcome));
  const uncompared = {...view, compare: undefined};
  return {
    label: selection.label,
    view: drilled(uncompared, path, step(selection.unit ? 'members' : (selection.shownBy ?? 'rows'))),
    differences: drilled(uncompared, path, step('differences')),
  };
}

export async function answerOf(located: Located, view: View, {limit, forScripts = false}: Request): Promise<Answer> {
  const {db, log, period} = located;
  const asked = {db, log, period, forScripts};
  const outcome = await runSteps(asked, view, limit);
  const result = resultOf(outcome);
  const {comparison, notes: comparisonNotes = []} = await comparisonOf(asked, located, view, outcome);
  const panels = await panelsOf(asked, located, view, outcome);
  const scopeRows = outcome.context.rows;
  const notes = [
    ...(scopeRows === 0 && result.analysis !== 'rejects' ? [await emptyScopeNote(located, view)] : []),
    ...result.notes,
    ...comparisonNotes,
    ...readingNotes(located, view),
  ];
  return {
    view,
    setting: settingOf(located, view),
    result: withChosenColumns({...result, notes, comparison, panels: panels.map(panel => panel.result)}, outcome),
    options: optionsOf(outcome),
    scopeRows,
    datedRows: await new Scope(log, period).count(db),
    trail: outcome.trail,
    drill: (at, column) => drillOf(view, outcome, at, column),
    panelDrills: panels.map(panel => panel.drill),
    pager: outcome.findings.pager,
  };
}
