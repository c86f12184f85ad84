import {setImmediate as nextTurn} from 'node:timers/promises';
import type {Example, LinearModel, Method} from './linear-model.ts';
import {minimise, totalLoss} from './newton.ts';

/** `c` is as in liblinear, for features scaled to a range of 1: the larger, the weaker the regularisation. */
export type TrainedModel = LinearModel & {c: number};

type TrainOptions = {method: Method; signal?: AbortSignal};

const folds = 5;
const candidateCs = [1 / 256, 1 / 64, 1 / 16, 1 / 4, 1, 4, 16, 64, 256, 1024];

type FeatureScale = {origin: number; range: number};

function scaleOf(examples: readonly Example[], feature: number): FeatureScale {
  const values = examples.map(({features}) => features[feature] ?? 0);
  const min = values.reduce((a, b) => Math.min(a, b));
  const max = values.reduce((a, b) => Math.max(a, b));
  return {origin: min, range: max - min || 1};
}

/** The C with the lowest cross-validation loss, which varies more smoothly than accuracy. */
async function chooseC(examples: readonly Example[], start: LinearModel, {method, signal}: TrainOptions) {
  const byClass = examples.toSorted((a, b) => Number(a.positive) - Number(b.positive));
  const candidates = candidateCs.map(c => ({c, loss: 0}));
  for (let fold = 0; fold < folds; fold++) {
    const training = byClass.filter((_, at) => at % folds !== fold);
    const validation = byClass.filter((_, at) => at % folds === fold);
    let model = start;
    for (const candidate of candidates) {
      model = minimise({examples: training, method, penalty: 1 / candidate.c}, model);
      candidate.loss += totalLoss(model, validation, method);
      // Yields to the event loop, so that the explorer can redraw and handle Esc.
      await nextTurn(undefined, {signal});
    }
  }
  return candidates.reduce((best, candidate) => (candidate.loss < best.loss ? candidate : best)).c;
}

/**
 * Trains a linear classifier, choosing its regularisation by stratified cross-validation on the same examples.
 * They must be in random order, with at least two of each class. The weights apply to the features as given.
 */
export async function train(examples: readonly Example[], options: TrainOptions): Promise<TrainedModel> {
  const scales = (examples[0]?.features ?? []).map((_, feature) => scaleOf(examples, feature));
  const scaled = examples.map(({features, positive}) => ({
    features: scales.map(({origin, range}, at) => ((features[at] ?? 0) - origin) / range),
    positive,
  }));
  const start = {intercept: 0, weights: scales.map(() => 0)};
  const c = await chooseC(scaled, start, options);
  const model = minimise({examples: scaled, method: options.method, penalty: 1 / c}, start);
  const weights = scales.map(({range}, at) => (model.weights[at] ?? 0) / range);
  const shift = scales.reduce((sum, {origin}, at) => sum + origin * (weights[at] ?? 0), 0);
  return {intercept: model.intercept - shift, weights, c};
}
