// Statistics that a few extreme values do not move. Each gives NaN for no values.

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The value at a fraction from 0 to 1, interpolated linearly. */
export function quantile(values: readonly number[], fraction: number): number {
  const sorted = Float64Array.from(values).sort();
  const place = fraction * (sorted.length - 1);
  const [below = Number.NaN, above = Number.NaN] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below + (above - below) * (place % 1);
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

/** The median distance from the median, scaled to equal the standard deviation of a normal distribution. */
export function spread(values: readonly number[]): number {
  const middle = median(values);
  return 1.4826 * median(values.map(value => Math.abs(value - middle)));
}

/**
 * The growth of some totals per step, as a logarithm: the median of their changes over `lag` steps. It is 0 unless
 * two in three of the changes agree in direction, so that noise and a single jump are not taken for growth.
 */
export function growthRate(totals: readonly number[], lag: number): number {
  const changes = totals.flatMap((total, at) => {
    const before = totals[at - lag] ?? 0;
    return total > 0 && before > 0 ? Math.log(total / before) / lag : [];
  });
  return changes.length >= 3 && quantile(changes, 1 / 3) * quantile(changes, 2 / 3) > 0 ? median(changes) : 0;
}
