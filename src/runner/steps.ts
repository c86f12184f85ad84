import type {Database} from '../query/database.ts';
import {UsageError} from '../query/errors.ts';
import {conditionFor} from '../query/filter/compile.ts';
import type {Period} from '../query/time/period.ts';
import {lastStep} from '../query/view.ts';
import type {Step, View} from '../query/view.ts';
import {counted} from '../query/words.ts';
import type {Analysis, Context, AnalysisOutput} from '../analyses/analysis.ts';
import {sortedPlaces} from './arrange.ts';
import {stepConditions} from '../analyses/shared/conditions.ts';
import {findCell} from './drill-path.ts';
import {fieldsSpelled} from '../analyses/log/derive.ts';
import type {Log} from '../analyses/log/log.ts';
import {OptionValues} from '../analyses/option-values.ts';
import {analysisNamed, requireApplicable} from './registry.ts';
import {Scope} from '../analyses/scope.ts';
import {firstRows} from '../analyses/shared/streamed.ts';

export type Asked = {db: Database; log: Log; period: Period; forScripts: boolean};

/** What one step found. `places` lists the places of its rows in the order in which they are shown. */
export type Outcome = {
  analysis: Analysis;
  context: Context;
  findings: AnalysisOutput;
  places: number[];
  trail: string[];
};

/** Where a step starts from. */
type Start = {scope: Scope; origin?: Context['origin']; trail: string[]};

/** A drill by key most likely means one of the first rows, so those are tried before all. */
const likelyRows = 1000;
const maxRemembered = 12;

/** The steps that were drilled lately, so that going deeper does not run them again. */
const remembered = new WeakMap<Log, Map<string, Outcome>>();

export function defaultFilterOf(view: View, {profile, fields}: Log): string | undefined {
  const filter = view.allRows ? undefined : profile.defaultFilter;
  return filter && fieldsSpelled([filter.needs], fields).length > 0 ? filter.where : undefined;
}

/** The chosen dates under the profile's default filter. */
export function startingScope(view: View, log: Log, period: Period): Scope {
  const filter = defaultFilterOf(view, log);
  return new Scope(log, period, filter === undefined ? [] : [conditionFor(filter, 'The default filter', log)]);
}

export async function runStep(
  {db, forScripts}: Asked,
  step: Step,
  start: Start,
  wanted: number | undefined,
): Promise<Outcome> {
  const {log} = start.scope;
  const {origin} = start;
  const analysis = analysisNamed(step.analysis === 'rows' ? (origin?.selection.shownBy ?? 'rows') : step.analysis);
  requireApplicable(analysis, log);
  const options = new OptionValues(analysis, step.options, log);
  const scope = start.scope.narrowed(...stepConditions(step, log));
  const limit = wanted ?? analysis.defaultLimit ?? Infinity;
  // Only raw rows sort themselves; any other result must be whole before it is sorted.
  const sortsAfter = step.sort !== undefined && analysis.id !== 'rows';
  const context = {db, log, scope, rows: await scope.count(db), options, limit, step, forScripts, origin};
  let findings = await analysis.run(sortsAfter ? {...context, limit: Infinity} : context);
  if (sortsAfter && findings.stream) {
    const rows = await firstRows(findings.stream(), Infinity);
    findings = {...findings, rows, total: rows.length, stream: undefined};
  }
  const places = sortedPlaces(findings, sortsAfter ? step.sort : undefined);
  const isListing = origin && ['rows', 'members', 'rejects'].includes(analysis.id);
  const crumbs = [...(origin ? [origin.selection.label] : []), ...(isListing ? [] : [analysis.title])];
  return {analysis, context, findings, places, trail: [...start.trail, ...crumbs]};
}

export function shownRows({findings, places}: Outcome) {
  return {columns: findings.columns, rows: places.map(place => findings.rows[place] ?? [])};
}

function noSuchCell(text: string, {analysis, findings}: Outcome): UsageError {
  const names = findings.columns.map(({name}) => name).join(', ');
  const size = counted(findings.total ?? findings.rows.length, 'row');
  return new UsageError(
    `--drill ${text} names nothing in ${analysis.id}, which has ${size} and the columns ${names}. ` +
      'Give a row as a number from 1 or as column=value, and then perhaps :column.',
  );
}

function memoryKey({period}: Asked, view: View, at: number): string {
  const steps = view.steps
    .slice(0, at + 1)
    .map((step, place) => ({...step, drill: place < at ? step.drill : undefined}));
  return JSON.stringify([period.from, period.to, view.allRows, steps]);
}

function remember(log: Log, key: string, outcome: Outcome): Outcome {
  const others = [...(remembered.get(log) ?? [])].filter(([other]) => other !== key).slice(-maxRemembered);
  remembered.set(log, new Map([...others, [key, outcome]]));
  return outcome;
}

async function drillInto(asked: Asked, step: Step, start: Start, key: string): Promise<Start> {
  const {drill = ''} = step;
  const cellIn = (outcome: Outcome) => findCell(drill, shownRows(outcome));
  const mayHaveMore = ({findings}: Outcome): boolean => (findings.total ?? 0) > findings.rows.length;
  let outcome = remembered.get(asked.log)?.get(key) ?? (await runStep(asked, step, start, likelyRows));
  if (!outcome.findings.select)
    throw new UsageError(`--drill ${drill} leads nowhere: nothing lies behind the rows of ${step.analysis}.`);
  if (!cellIn(outcome) && mayHaveMore(outcome)) outcome = await runStep(asked, step, start, Infinity);
  remember(asked.log, key, outcome);

  const cell = cellIn(outcome);
  if (!cell) throw noSuchCell(drill, outcome);
  const selection = outcome.findings.select?.(outcome.places[cell.at] ?? 0, cell.column);
  if (!selection) throw new UsageError(`--drill ${drill} leads nowhere: no rows lie behind that figure.`);
  const {scope} = outcome.context;
  return {
    scope: (selection.scope ?? scope).narrowed(selection.where),
    origin: {scope, selection},
    trail: outcome.trail,
  };
}

/** Follows a view's drills, and runs its last step. */
export async function runSteps(asked: Asked, view: View, limit: number | undefined): Promise<Outcome> {
  let start: Start = {scope: startingScope(view, asked.log, asked.period), trail: []};
  const last = view.steps.length - 1;
  for (const [at, step] of view.steps.slice(0, last).entries()) {
    start = await drillInto(asked, step, start, memoryKey(asked, view, at));
  }
  const outcome = await runStep(asked, lastStep(view), start, limit);
  return remember(asked.log, memoryKey(asked, view, last), outcome);
}
