// Ordinary least squares with an intercept. The engine computes all sums, so no rows are held in memory: one pass for
// the means, one for the centred sums of products, and one for the residuals, after one for the quartiles if clipping.
// `least-squares.ts` solves the normal equations, and is imported lazily to keep its libraries out of start-up.
// Constant and collinear features are dropped with a note.

import type {Database} from '../../query/database.ts';
import {sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import type {AnalysisOutput} from '../analysis.ts';
import {columns, figure, keyColumn} from '../shared/columns.ts';
import {clipped} from './clip.ts';
import {summarise, residualSquares, sumsOfProducts} from './moments.ts';
import type {Variable} from './moments.ts';

export type Regression = {
  /** Rows on which every variable is a double. */
  from: Sql;
  /** What those rows are. */
  noun: string;
  target: Variable;
  features: Variable[];
  clip: boolean;
};

type FitResult = {rows: Row[]; r2: number | null; notes: string[]};

/** Residuals below this share of the target's variance are rounding errors. */
const maxExactFitResidual = 1e-20;

const noFit = (reason: string): FitResult => ({rows: [], r2: null, notes: [reason]});

function droppedNote(features: readonly Variable[], reason: string): string[] {
  return features.length > 0 ? [`Dropped as ${reason}: ${features.map(({name}) => name).join(', ')}.`] : [];
}

async function variablesOf(db: Database, {from, target, features, clip}: Regression): Promise<Variable[]> {
  const variables = [target, ...features];
  const raw = variables.map(({value}) => value);
  const values = clip ? await clipped(db, from, raw) : raw;
  return variables.map(({name, value}, at) => ({name, value: values[at] ?? value}));
}

async function constantTarget(db: Database, {from, noun, target}: Regression): Promise<FitResult> {
  const [unclipped] = await summarise(db, from, [target]);
  return noFit(
    unclipped?.varies
      ? `Clipping leaves ${target.name} constant, so there is nothing to fit. Try --clip none.`
      : `There is nothing to fit: ${target.name} is constant, the same in every ${noun}.`,
  );
}

async function fit(db: Database, regression: Regression, count: number): Promise<FitResult> {
  const {from, noun} = regression;
  const needed = regression.features.length + 2;
  const tooFew = noFit(`Too few to fit: ${counted(count, noun)}, where this takes at least ${needed}.`);
  if (count < 3) return tooFew;

  const [target, ...features] = await summarise(db, from, await variablesOf(db, regression));
  if (!target?.varies) return constantTarget(db, regression);
  const varying = features.filter(feature => feature.varies);
  if (varying.length === 0) return noFit('There is nothing to fit with: every feature is constant.');

  const products = await sumsOfProducts(db, from, [...varying, target]);
  const squares = products.map((row, at) => row[at] ?? 0);
  if (!squares.every(sum => sum > 0 && sum < Infinity)) {
    return noFit('The values are too large or too small to be squared, so they cannot be fitted.');
  }
  const {estimates, fitLinear: fitLine} = await import('./least-squares.ts');
  const linearFit = fitLine({count, products, means: [...varying, target].map(({mean}) => mean)});
  const kept = varying.filter((_, at) => linearFit.kept.includes(at));
  const degreesOfFreedom = count - kept.length - 1;
  if (degreesOfFreedom < 1) return tooFew;

  const residuals = await residualSquares(db, from, [...kept, target], linearFit.slopes);
  const unexplained = residuals / (squares.at(-1) ?? 1);
  const isExact = unexplained < maxExactFitResidual;
  const terms = ['intercept', ...kept.map(({name}) => name)];
  const constant = features.filter(feature => !feature.varies);
  const collinear = varying.filter(feature => !kept.includes(feature));
  return {
    rows: estimates(linearFit, isExact ? 0 : residuals, degreesOfFreedom).map(
      ({coefficient, standardError, t, p}, at) => [terms[at] ?? null, coefficient, standardError, t, p],
    ),
    r2: 1 - unexplained,
    notes: [
      ...droppedNote(constant, regression.clip ? 'constant once clipped' : 'constant'),
      ...droppedNote(collinear, 'collinear with the features before'),
      ...(isExact ? ['The fit is exact, so t and p do not apply.'] : []),
    ],
  };
}

export async function leastSquares(
  db: Database,
  regression: Regression,
): Promise<AnalysisOutput & FitResult & {count: number}> {
  const count = await db.count(sql`SELECT COUNT(*) FROM ${regression.from}`);
  const found = await fit(db, regression, count);
  return {
    ...found,
    count,
    summary: [figure('n', 'count', count), figure('r2', 'number', found.r2)],
    columns: [keyColumn('term'), ...columns({coefficient: 'number', std_error: 'number', t: 'number', p: 'number'})],
  };
}
