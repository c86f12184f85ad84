// Runs a view's steps in order. Every step but the last has a drill, which names a row or cell of its result. The
// analysis turns that cell into a selection, a condition on the log, and the next step runs on the scope narrowed by
// it. A view stores only the drill's text, so the earlier steps must run to resolve it. Their outcomes are cached per
// `Log`, which is replaced whenever the data changes.

import type {Database} from '../query/database.ts';
import {UsageError} from '../query/errors.ts';
import {conditionFor} from '../query/filter/compile.ts';
import type {Period} from '../query/time/period.ts';
import {lastStep} from '../query/view.ts';
import type {Step, View} from '../query/view.ts';
import {counted} from '../query/words.ts';
import type {Analysis, Context, AnalysisOutput} from '../analyses/analysis.ts';
import {sortedIndexes} from './arrange.ts';
import {stepConditions} from '../analyses/shared/conditions.ts';
import {findCell} from './drill-path.ts';
import {fieldsMatching} from '../analyses/log/derive.ts';
import type {Log} from '../analyses/log/log.ts';
import {OptionValues} from '../analyses/option-values.ts';
import {analysisNamed, requireApplicable} from './registry.ts';
import {Scope} from '../analyses/scope.ts';
import {firstRows} from '../analyses/shared/streamed.ts';

export type RunContext = {db: Database; log: Log; period: Period; forScripts: boolean; view: View};

/** The result of one step. `rowOrder` has the indexes of `output.rows` in display order. */
export type StepOutcome = {
  analysis: Analysis;
  context: Context;
  output: AnalysisOutput;
  rowOrder: number[];
  trail: string[];
};

type StepStart = {scope: Scope; origin?: Context['origin']; trail: string[]};

/** A drill usually names one of the first rows, so the step is run with this limit before it is run with none. */
const initialDrillLimit = 1000;
const maxCachedSteps = 12;

/** Recent step outcomes, so that drilling deeper does not run the earlier steps again. */
const stepCache = new WeakMap<Log, Map<string, StepOutcome>>();

export function defaultFilterOf(view: View, {profile, fields}: Log): string | undefined {
  const filter = view.allRows ? undefined : profile.defaultFilter;
  return filter && fieldsMatching([filter.needs], fields).length > 0 ? filter.where : undefined;
}

/** The chosen dates under the profile's default filter. */
export function startingScope(view: View, log: Log, period: Period): Scope {
  const filter = defaultFilterOf(view, log);
  return new Scope(log, period, filter === undefined ? [] : [conditionFor(filter, 'The default filter', log)]);
}

export async function runStep(
  {db, forScripts, view}: RunContext,
  step: Step,
  start: StepStart,
  requestedLimit: number | undefined,
): Promise<StepOutcome> {
  const {log} = start.scope;
  const {origin} = start;
  const analysis = analysisNamed(step.analysis === 'rows' ? (origin?.selection.shownBy ?? 'rows') : step.analysis);
  requireApplicable(analysis, log);
  const options = new OptionValues(analysis, step.options, log);
  const scope = start.scope.narrowed(...stepConditions(step, log));
  const limit = requestedLimit ?? analysis.defaultLimit ?? Infinity;
  // Only raw rows sort themselves; any other result must be whole before it is sorted.
  const sortsAfter = step.sort !== undefined && analysis.id !== 'rows';
  const context = {db, log, scope, rows: await scope.count(db), options, limit, step, view, forScripts, origin};
  let output = await analysis.run(sortsAfter ? {...context, limit: Infinity} : context);
  if (sortsAfter && output.stream) {
    const rows = await firstRows(output.stream(), Infinity);
    output = {...output, rows, total: rows.length, stream: undefined};
  }
  const rowOrder = sortedIndexes(output, sortsAfter ? step.sort : undefined);
  const isListing = origin && ['rows', 'members', 'rejects'].includes(analysis.id);
  const breadcrumbs = [...(origin ? [origin.selection.label] : []), ...(isListing ? [] : [analysis.title])];
  return {analysis, context, output, rowOrder, trail: [...start.trail, ...breadcrumbs]};
}

export function shownRows({output, rowOrder}: StepOutcome) {
  return {columns: output.columns, rows: rowOrder.map(index => output.rows[index] ?? [])};
}

function noSuchCell(text: string, {analysis, output}: StepOutcome): UsageError {
  const names = output.columns.map(({name}) => name).join(', ');
  const size = counted(output.total ?? output.rows.length, 'row');
  return new UsageError(
    `--drill ${text} names nothing in ${analysis.id}, which has ${size} and the columns ${names}. ` +
      'Give a row as a number from 1 or as column=value, and then perhaps :column.',
  );
}

function cacheKey({period}: RunContext, view: View, at: number): string {
  const steps = view.steps
    .slice(0, at + 1)
    .map((step, index) => ({...step, drill: index < at ? step.drill : undefined}));
  return JSON.stringify([period.from, period.to, view.allRows, steps]);
}

function cacheOutcome(log: Log, key: string, outcome: StepOutcome): StepOutcome {
  const others = [...(stepCache.get(log) ?? [])].filter(([other]) => other !== key).slice(-maxCachedSteps);
  stepCache.set(log, new Map([...others, [key, outcome]]));
  return outcome;
}

async function drillInto(runContext: RunContext, step: Step, start: StepStart, key: string): Promise<StepStart> {
  const {drill = ''} = step;
  const cellIn = (outcome: StepOutcome) => findCell(drill, shownRows(outcome));
  const mayHaveMore = ({output}: StepOutcome): boolean => (output.total ?? 0) > output.rows.length;
  let outcome = stepCache.get(runContext.log)?.get(key) ?? (await runStep(runContext, step, start, initialDrillLimit));
  if (!outcome.output.select)
    throw new UsageError(`--drill ${drill} leads nowhere: nothing lies behind the rows of ${step.analysis}.`);
  if (!cellIn(outcome) && mayHaveMore(outcome)) outcome = await runStep(runContext, step, start, Infinity);
  cacheOutcome(runContext.log, key, outcome);

  const cell = cellIn(outcome);
  if (!cell) throw noSuchCell(drill, outcome);
  const selection = outcome.output.select?.(outcome.rowOrder[cell.at] ?? 0, cell.column);
  if (!selection) throw new UsageError(`--drill ${drill} leads nowhere: no rows lie behind that figure.`);
  const {scope} = outcome.context;
  return {
    scope: (selection.scope ?? scope).narrowed(selection.where),
    origin: {scope, selection},
    trail: outcome.trail,
  };
}

/** Follows a view's drills, and runs its last step. */
export async function runSteps(runContext: RunContext, view: View, limit: number | undefined): Promise<StepOutcome> {
  let start: StepStart = {scope: startingScope(view, runContext.log, runContext.period), trail: []};
  const last = view.steps.length - 1;
  for (const [at, step] of view.steps.slice(0, last).entries()) {
    start = await drillInto(runContext, step, start, cacheKey(runContext, view, at));
  }
  const outcome = await runStep(runContext, lastStep(view), start, limit);
  return cacheOutcome(runContext.log, cacheKey(runContext, view, last), outcome);
}
