/**
 * The log-likelihood ratio of a count against a Poisson distribution with the expected mean. Chance gives a score of
 * `s` or more about once in `e^s` tries, or less often.
 */
export function poissonScore(count: number, expected: number): number {
  return count === 0 ? expected : count * Math.log(count / expected) - (count - expected);
}

/** The same for a count out of `size`, against a binomial distribution. */
export function binomialScore(count: number, expected: number, size: number): number {
  return poissonScore(count, expected) + poissonScore(size - count, size - expected);
}

/** Stirling's series, which is exact to ten digits from 10 on. */
function logFactorial(n: number): number {
  if (n < 10) return n < 2 ? 0 : Math.log(n) + logFactorial(n - 1);
  const correction = 1 / (12 * n) - 1 / (360 * n ** 3) + 1 / (1260 * n ** 5);
  return n * Math.log(n) - n + Math.log(2 * Math.PI * n) / 2 + correction;
}

function logChoose(n: number, k: number): number {
  return logFactorial(n) - logFactorial(k) - logFactorial(n - k);
}

/**
 * Fisher's exact test, one-sided: the chance that `hits` or more of `size` rows have a value, if they were drawn at
 * random from those and `otherSize` more, of which `otherHits` have it.
 */
export function fisherP(hits: number, size: number, otherHits: number, otherSize: number): number {
  const allHits = hits + otherHits;
  let term = Math.exp(logChoose(size, hits) + logChoose(otherSize, otherHits) - logChoose(size + otherSize, allHits));
  if (term === 0) return hits * otherSize > otherHits * size ? 0 : 1;
  let total = 0;
  for (let count = hits; term > total * 1e-12; count++) {
    total += term;
    term *= ((size - count) * (allHits - count)) / ((count + 1) * (otherSize - allHits + count + 1));
  }
  return Math.min(1, Number(total.toPrecision(8)));
}
