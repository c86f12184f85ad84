// Solves the normal equations by Cholesky decomposition. Features are added one at a time, and one whose pivot is
// nearly 0 is collinear with those before it and is dropped. The inverse matrix also gives the standard errors.

import studentCdf from '@stdlib/stats-base-dists-t-cdf';
import {CholeskyDecomposition, Matrix} from 'ml-matrix';

/** The sufficient statistics of a fit. The features come first and the target last. */
export type Moments = {
  count: number;
  means: number[];
  /** The centred sums of products, for each pair of columns. */
  products: number[][];
};

export type LinearFit = {
  /** The indexes of the features in the fit. The others are collinear with earlier ones. */
  kept: number[];
  intercept: number;
  /** One for each kept feature. */
  slopes: number[];
  /** The variance of the intercept and then of each slope, for residuals of variance 1. */
  unitVariances: number[];
};

export type Estimate = {coefficient: number; standardError: number; t: number | null; p: number | null};

/** A feature is collinear when the earlier ones leave less than this share of its variance unexplained. */
const minUnexplained = 1e-10;

function independentFeatures(correlations: Matrix): number[] {
  const kept: number[] = [];
  for (let feature = 0; feature < correlations.rows - 1; feature++) {
    const tried = [...kept, feature];
    const {lowerTriangularMatrix} = new CholeskyDecomposition(correlations.selection(tried, tried));
    if (lowerTriangularMatrix.get(kept.length, kept.length) ** 2 > minUnexplained) kept.push(feature);
  }
  return kept;
}

/** Solves on correlations, so that the columns' units and offsets cost no precision. No column may be constant. */
export function fitLinear({count, means, products}: Moments): LinearFit {
  const sums = new Matrix(products);
  const spreads = Matrix.columnVector(sums.diag()).sqrt();
  const scales = spreads.mmul(spreads.transpose());
  const correlations = Matrix.div(sums, scales);
  const kept = independentFeatures(correlations);
  const target = means.length - 1;

  const inverse = new CholeskyDecomposition(correlations.selection(kept, kept))
    .solve(Matrix.eye(kept.length))
    .div(scales.selection(kept, kept));
  const slopes = inverse.mmul(sums.selection(kept, [target]));
  const centre = Matrix.columnVector(means);
  const featureCentre = centre.selection(kept, [0]);
  return {
    kept,
    intercept: centre.get(target, 0) - featureCentre.dot(slopes),
    slopes: slopes.to1DArray(),
    unitVariances: [1 / count + featureCentre.dot(inverse.mmul(featureCentre)), ...inverse.diag()],
  };
}

/** The intercept and then each slope, with a two-sided test against zero. An exact fit has nothing to test. */
export function estimates(linearFit: LinearFit, residualSquares: number, degreesOfFreedom: number): Estimate[] {
  return [linearFit.intercept, ...linearFit.slopes].map((coefficient, at) => {
    const standardError = Math.sqrt((residualSquares / degreesOfFreedom) * (linearFit.unitVariances[at] ?? 0));
    if (standardError === 0) return {coefficient, standardError, t: null, p: null};
    const t = coefficient / standardError;
    return {coefficient, standardError, t, p: 2 * studentCdf(-Math.abs(t), degreesOfFreedom)};
  });
}
