// Fits an L2-regularised linear classifier, an SVM or a logistic regression, by Newton's method with a backtracking
// line search. There are few features, so each step builds the full Hessian and solves it by Cholesky decomposition.

import {CholeskyDecomposition, Matrix} from 'ml-matrix';
import {score} from './linear-model.ts';
import type {Example, LinearModel, Method} from './linear-model.ts';

/** The loss and its first two derivatives as functions of the margin: the score, negated for a negative example. */
type Loss = Record<'value' | 'slope' | 'curvature', (margin: number) => number>;

const sigmoid = (margin: number) => 1 / (1 + Math.exp(-margin));

const losses: Record<Method, Loss> = {
  // The squared hinge, which is also liblinear's default.
  svm: {
    value: margin => Math.max(0, 1 - margin) ** 2,
    slope: margin => -2 * Math.max(0, 1 - margin),
    curvature: margin => (margin < 1 ? 2 : 0),
  },
  logistic: {
    value: margin => Math.max(0, -margin) + Math.log1p(Math.exp(-Math.abs(margin))),
    slope: margin => -sigmoid(-margin),
    curvature: margin => sigmoid(margin) * sigmoid(-margin),
  },
};

/** Minimise the examples' total loss plus `penalty × |weights|² / 2`. The intercept is free. */
export type Objective = {examples: readonly Example[]; method: Method; penalty: number};

const maxSteps = 50;
const maxHalvings = 30;
const tolerance = 1e-10;
/** Keeps the equations solvable when no example is inside the margin. */
const minCurvature = 1e-8;

export function totalLoss(model: LinearModel, examples: readonly Example[], method: Method): number {
  const {value} = losses[method];
  return examples.reduce((sum, {features, positive}) => sum + value((positive ? 1 : -1) * score(model, features)), 0);
}

function cost(model: LinearModel, {examples, method, penalty}: Objective): number {
  return totalLoss(model, examples, method) + (penalty / 2) * model.weights.reduce((sum, w) => sum + w * w, 0);
}

/** The gradient and the Hessian of the cost, by the weights and then the intercept. */
function derivatives(model: LinearModel, {examples, method, penalty}: Objective) {
  const loss = losses[method];
  const last = model.weights.length;
  const gradient = Matrix.columnVector([...model.weights, 0]).mul(penalty);
  const hessian = Matrix.diag([...model.weights.map(() => penalty), minCurvature]);
  for (const {features, positive} of examples) {
    const sign = positive ? 1 : -1;
    const margin = sign * score(model, features);
    const slope = sign * loss.slope(margin);
    const curvature = loss.curvature(margin);
    if (slope === 0) continue;
    for (let row = 0; row <= last; row++) {
      const value = row < last ? (features[row] ?? 0) : 1;
      if (value === 0) continue;
      gradient.set(row, 0, gradient.get(row, 0) + slope * value);
      for (let column = 0; column <= row; column++) {
        const other = column < last ? (features[column] ?? 0) : 1;
        hessian.set(row, column, hessian.get(row, column) + curvature * value * other);
      }
    }
  }
  const mirrored = Matrix.add(hessian, hessian.transpose()).sub(Matrix.diag(hessian.diag()));
  return {gradient, hessian: mirrored};
}

function moved({weights, intercept}: LinearModel, direction: Matrix, length: number): LinearModel {
  return {
    weights: weights.map((weight, at) => weight - length * direction.get(at, 0)),
    intercept: intercept - length * direction.get(weights.length, 0),
  };
}

/** Newton's method, halving a step until it lowers the cost. The cost is convex, so the start affects only the time. */
export function minimise(objective: Objective, start: LinearModel): LinearModel {
  let model = start;
  let current = cost(model, objective);
  for (let step = 0; step < maxSteps; step++) {
    const {gradient, hessian} = derivatives(model, objective);
    const direction = new CholeskyDecomposition(hessian).solve(gradient);
    if (gradient.dot(direction) <= tolerance * (1 + current)) break;
    for (let halvings = 0; ; halvings++) {
      if (halvings > maxHalvings) return model;
      const candidate = moved(model, direction, 2 ** -halvings);
      const candidateCost = cost(candidate, objective);
      if (candidateCost < current) {
        [model, current] = [candidate, candidateCost];
        break;
      }
    }
  }
  return model;
}
