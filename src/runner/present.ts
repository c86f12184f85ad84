// Builds the `Answer` for a view: runs its steps, cuts the last output to the limit, and adds the comparison, the
// panels, the notes and the drills. `--fields` is applied last, so that comparing and drilling can still use the key
// columns.

import {DataError, UsageError} from '../query/errors.ts';
import {displayPath} from '../query/paths.ts';
import type {Result} from '../query/result.ts';
import {periodName, nowWithin} from '../query/time/period.ts';
import type {Period} from '../query/time/period.ts';
import {drilled, lastStep, step, withLastStep} from '../query/view.ts';
import type {Options, View} from '../query/view.ts';
import type {Answer, Drill, Request} from './answer.ts';
import {drawableChart, withColumns} from './arrange.ts';
import {compare, droppedRowsNote} from './compare.ts';
import {drillPathOf} from './drill-path.ts';
import type {LoadedView} from './log-loader.ts';
import {emptyScopeNote, datasetNotes} from './scope-notes.ts';
import {Scope} from '../analyses/scope.ts';
import {datasetInfoOf} from './dataset-info.ts';
import {runStep, runSteps, shownRows} from './steps.ts';
import type {RunContext, StepOutcome} from './steps.ts';
import {compareWithUsual, usual, usualPeriods} from './usual.ts';
import type {AnalysisOutput} from '../analyses/analysis.ts';

function shownIndexes({rowOrder, context}: StepOutcome): number[] {
  return rowOrder.slice(0, context.limit);
}

/** A step's output as a result: sorted, and cut to the limit. */
function resultOf(outcome: StepOutcome): Result {
  const {analysis, output, context} = outcome;
  const {title = analysis.title, summary = [], notes = [], columns, rowKinds, stream, originals, libsvmLine} = output;
  const indexes = shownIndexes(outcome);
  const rows = indexes.map(index => output.rows[index] ?? []);
  return {
    analysis: analysis.id,
    title,
    summary,
    columns,
    leading: output.leading,
    figureOrder: context.step.sort === undefined ? output.figureOrder : undefined,
    tree: output.tree,
    rows,
    total: 'total' in output ? output.total : output.rows.length,
    rowKinds: rowKinds && indexes.map(index => rowKinds[index] ?? 'value'),
    sparklines: output.sparklines && indexes.map(index => output.sparklines?.[index] ?? []),
    notes,
    marks: context.step.sort === undefined ? output.marks : undefined,
    chart: drawableChart(output.chart, columns, context.step.sort !== undefined),
    stream,
    originals,
    libsvm: libsvmLine && (() => rows.map(libsvmLine)),
  };
}

function optionsOf({context, output}: StepOutcome): Options {
  return {...context.options.values, ...output.options};
}

/** Runs the view again on an earlier period, with the same resolved options. */
function runEarlier(runContext: RunContext, period: Period, view: View, {output, context}: StepOutcome) {
  const same = withLastStep(view, {options: {...lastStep(view).options, ...output.options}});
  const hasKeys = output.columns.some(({key}) => key);
  // A chart's marks are not compared, and they take time.
  const forScripts = runContext.forScripts || output.chart?.type === 'line';
  return runSteps({...runContext, period, forScripts}, same, hasKeys ? Infinity : context.limit);
}

async function usualComparisonOf(runContext: RunContext, view: View, outcome: StepOutcome): Promise<Partial<Result>> {
  const {db, log, period} = runContext;
  const span = await new Scope(log).span(db);
  const {periods, notes} = usualPeriods(period, span?.first ?? period.from, log.clock);
  const outputs: AnalysisOutput[] = [];
  const skipped: string[] = [];
  for (const earlier of periods) {
    try {
      outputs.push((await runEarlier(runContext, earlier, view, outcome)).output);
    } catch (error) {
      // A drill may name a row that an earlier period lacks, and a model may have had too few rows.
      if (!(error instanceof UsageError || error instanceof DataError)) throw error;
      skipped.push(`Not compared with ${periodName(earlier, log.clock)}: ${error.message}`);
    }
  }
  return {comparison: compareWithUsual(outcome.output, shownIndexes(outcome), outputs), notes: [...notes, ...skipped]};
}

async function comparisonOf(
  runContext: RunContext,
  {earlier}: LoadedView,
  view: View,
  outcome: StepOutcome,
): Promise<Partial<Result>> {
  // These are comparisons already.
  if (!earlier || outcome.analysis.id === 'findings') return {};
  if (view.compare === usual) return usualComparisonOf(runContext, view, outcome);
  const date = periodName(earlier, runContext.log.clock);
  try {
    const before = await runEarlier(runContext, earlier, view, outcome);
    const rows = shownRows(before).rows.slice(0, outcome.context.limit);
    const comparison = compare(outcome.output, shownIndexes(outcome), before.output, {date, rows});
    if (before.context.rows === 0) return {comparison, notes: [`The earlier period, ${date}, has no rows.`]};
    const isOver = nowWithin(runContext.period, runContext.log.clock) === undefined;
    const incompleteNote = `These dates are not over, but ${date} counts whole. --from today --to 0s --compare 1d is like for like.`;
    const droppedRows = droppedRowsNote(outcome.output, before.output, outcome.context.limit, date);
    return {comparison, notes: [...(isOver ? [] : [incompleteNote]), ...droppedRows]};
  } catch (error) {
    if (error instanceof UsageError && view.steps.length > 1)
      return {notes: [`Not compared with ${date}: ${error.message}`]};
    throw error;
  }
}

/** Runs a step's panels. A drill into one starts from the view that shows that panel alone. */
async function panelsOf(runContext: RunContext, loaded: LoadedView, view: View, {output, context}: StepOutcome) {
  const panels: Pick<Answer, 'result' | 'drill'>[] = [];
  for (const {analysis, options = {}, where = [], limit} of runContext.forScripts ? [] : (output.panels ?? [])) {
    const outcome = await runStep(
      runContext,
      {...step(analysis, options), where},
      {scope: context.scope, origin: context.origin, trail: []},
      limit,
    );
    const filters = [...lastStep(view).where, ...where];
    const own = withLastStep(view, {analysis, options, where: filters, sort: undefined, fields: undefined});
    // A chart has room for a second line, but a small table has none for more columns.
    const {comparison} =
      outcome.output.chart?.type === 'line' ? await comparisonOf(runContext, loaded, own, outcome) : {};
    panels.push({result: {...resultOf(outcome), comparison}, drill: (at, column) => drillOf(own, outcome, at, column)});
  }
  return panels;
}

/** "Nothing unusual" must not speak for a server that is down. Notes go to stderr, which a mailed report lacks. */
function titleOf({analysis, title}: Result, {coverage: {unreadFiles}}: LoadedView): string {
  const [first, ...others] = unreadFiles;
  if (analysis !== 'findings' || first === undefined) return title;
  const unread = others.length > 0 ? `${unreadFiles.length} logs were` : `${displayPath(first.path)} was`;
  return title.replace(/Nothing unusual$/, () => `${unread} not read whole · Nothing unusual in the rest`);
}

function withChosenColumns(result: Result, {context, output}: StepOutcome): Result {
  const {fields} = context.step;
  return fields === undefined || output.pager ? result : withColumns(result, fields);
}

/** Where a shown row, or one cell of it, leads. */
function drillOf(view: View, outcome: StepOutcome, at: number, column: string | undefined): Drill | undefined {
  const index = outcome.rowOrder[at];
  const selection = index === undefined ? undefined : outcome.output.select?.(index, column);
  if (!selection) return undefined;
  const path = drillPathOf({at, column}, shownRows(outcome));
  const uncompared = {...view, compare: undefined};
  return {
    label: selection.label,
    view: drilled(
      uncompared,
      path,
      step(selection.unit ? 'members' : (selection.shownBy ?? 'rows'), selection.options),
    ),
    differences: drilled(uncompared, path, step('differences')),
  };
}

export async function answerOf(loaded: LoadedView, view: View, {limit, forScripts = false}: Request): Promise<Answer> {
  const {db, log, period} = loaded;
  const runContext = {db, log, period, forScripts, view};
  const outcome = await runSteps(runContext, view, limit);
  const result = resultOf(outcome);
  const {comparison, notes: comparisonNotes = []} = await comparisonOf(runContext, loaded, view, outcome);
  const panels = await panelsOf(runContext, loaded, view, outcome);
  const scopeRows = outcome.context.rows;
  const notes = [
    ...(scopeRows === 0 && result.analysis !== 'rejects' ? [await emptyScopeNote(loaded, view)] : []),
    ...result.notes,
    ...comparisonNotes,
    ...datasetNotes(loaded, view),
  ];
  return {
    view,
    datasetInfo: datasetInfoOf(loaded, view),
    result: withChosenColumns(
      {...result, title: titleOf(result, loaded), notes, comparison, panels: panels.map(panel => panel.result)},
      outcome,
    ),
    options: optionsOf(outcome),
    scopeRows,
    datedRows: await new Scope(log, period).count(db),
    trail: outcome.trail,
    drill: (at, column) => drillOf(view, outcome, at, column),
    panelDrills: panels.map(panel => panel.drill),
    pager: outcome.output.pager,
  };
}
