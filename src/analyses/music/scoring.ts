// Trains or loads the ad model and scores listeners with it. The engine splits them 70/30 within each class, and the
// training rows are read into memory to fit the model. Its weights then become an SQL expression, so ranking and
// drilling by score stay in the engine. With a saved model, every listener counts as held out.

import {isDeepStrictEqual} from 'node:util';
import {DataError} from '../../query/errors.ts';
import {call, countIf, list, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Context} from '../analysis.ts';
import type {Log} from '../log/log.ts';
import type {Option} from '../option.ts';
import {evaluate} from '../statistics/evaluate.ts';
import type {Evaluation} from '../statistics/evaluate.ts';
import {methods} from '../statistics/linear-model.ts';
import {stratifiedSplit} from '../statistics/split.ts';
import type {ClassSizes} from '../statistics/split.ts';
import {adOption} from './listening.ts';
import {populationOf} from './population.ts';
import type {Population} from './population.ts';
import type {AdModel} from './saved-model.ts';

export const modelOptions: Option[] = [
  adOption,
  {
    name: 'method',
    placeholder: 'METHOD',
    help: 'the kind of model',
    default: 'svm',
    takes: {type: 'choice', choices: methods},
  },
  {
    name: 'seed',
    placeholder: 'N',
    help: 'decides which listeners are held out of training',
    default: '1',
    takes: {type: 'text', examples: ['1', '2', '3']},
  },
  {name: 'model', placeholder: 'FILE', help: 'a saved model to use instead of training one', takes: {type: 'file'}},
];

/** A model applied to a population. */
export type Scoring = {
  model: AdModel;
  /** The population's rows with `_score`, and `_held` for those that the model did not learn from. */
  from: Sql;
};

/** A scoring, or the reasons why there is none. */
export type ScoringResult = {scoring?: Scoring; population: Population; size: number; reasons: string[]};

const minListeners = 10;
/** One to hold out, and two so that cross-validation always has one to learn from. */
const minOfEachClass = 3;

function whyUntrainable({positives, negatives}: ClassSizes): string | undefined {
  const size = positives + negatives;
  if (size > 0 && (positives === 0 || negatives === 0)) {
    return `There is one class only, so no model can be trained: ${positives === 0 ? 'no' : 'every'} listener clicked.`;
  }
  if (size >= minListeners && Math.min(positives, negatives) >= minOfEachClass) return undefined;
  return (
    `Too few to train on: ${counted(size, 'listener')}, of whom ${positives} clicked. ` +
    `It takes ${minListeners}, with ${minOfEachClass} who clicked and ${minOfEachClass} who did not.`
  );
}

function scored(from: Sql, {intercept, weights}: AdModel, {features}: Population): Sql {
  const terms = Object.entries(weights).map(([name, weight]) => {
    const feature = features.find(each => each.name === name);
    if (!feature) throw new DataError(`The model needs a feature ${name}, which this log does not have.`);
    return sql`${call('real', weight)} * (${feature.value})`;
  });
  return sql`(SELECT *, ${list([call('real', intercept), ...terms], ' + ')} AS _score FROM ${from})`;
}

/** The model, its confusion matrix and its targets are separate analyses, and should train only once. */
const lastTrained = new WeakMap<Log, {key: unknown; model: AdModel}>();

async function trainedOn({db, log, options}: Context, split: Sql, {features}: Population): Promise<AdModel> {
  const method = methods.find(each => each === options.text('method')) ?? 'svm';
  const key = {split, method};
  const last = lastTrained.get(log);
  if (last && isDeepStrictEqual(last.key, key)) return last.model;

  const rows = await db.query(sql`
    SELECT _label, ${list(features.map(({value}) => value))} FROM ${split} WHERE NOT _held ORDER BY _label, _draw`);
  const examples = rows.map(([label, ...values]) => ({positive: label === 1, features: values.map(Number)}));
  const {train} = await import('../statistics/train.ts');
  const {c, intercept, weights} = await train(examples, {method, signal: db.signal});
  const named = Object.fromEntries(features.map(({name}, at) => [name, weights[at] ?? 0]));
  const model = {method, ad: options.required('ad'), c, intercept, weights: named};
  lastTrained.set(log, {key, model});
  return model;
}

/** Scores everyone in scope by the saved model, or by one trained on 70% of them. */
export async function scoreListeners(context: Context): Promise<ScoringResult> {
  const {db, options, step} = context;
  const seed = options.wholeNumber('seed', 0, 2 ** 32 - 1);
  const path = options.text('model');
  const saved = path === undefined ? undefined : (await import('./saved-model.ts')).readModel(path);
  const population = await populationOf(
    context,
    saved && step.options.ad === undefined ? saved.ad : options.required('ad'),
  );
  const counts = await db.row(sql`SELECT COUNT(*), ${countIf(sql`_label = 1`)} FROM ${population.from}`);
  const [size = 0, positives = 0] = counts.map(Number);
  const applied = (model: AdModel, from: Sql): ScoringResult => ({
    scoring: {model, from: scored(from, model, population)},
    population,
    size,
    reasons: [],
  });
  if (saved) return applied(saved, sql`(SELECT *, TRUE AS _held FROM ${population.from})`);

  const sizes = {positives, negatives: size - positives};
  const reason = whyUntrainable(sizes);
  if (reason !== undefined) return {population, size, reasons: [reason, ...population.labelNotes]};
  const split = call('kept', stratifiedSplit(population.from, sizes, seed));
  return applied(await trainedOn(context, split, population), split);
}

export async function evaluateHeldOut({db}: Context, scoring: Scoring | undefined): Promise<Evaluation> {
  const rows = scoring ? await db.query(sql`SELECT _score, _label FROM ${scoring.from} WHERE _held`) : [];
  return evaluate(rows.map(([score, label]) => ({score: Number(score), positive: label === 1})));
}

export function baselineNote({accuracy, baseline}: Evaluation): string[] {
  return accuracy !== null && baseline !== null && baseline < 1 && accuracy <= baseline
    ? ['The model is no better than the baseline of always guessing the more common outcome.']
    : [];
}
