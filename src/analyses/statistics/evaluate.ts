export type Scored = {score: number; positive: boolean};

export type Confusion = {truePositives: number; falsePositives: number; falseNegatives: number; trueNegatives: number};

/** Ratios from 0 to 1; null where the denominator is 0. */
export type Evaluation = Confusion & {count: number} & Record<
    'accuracy' | 'precision' | 'recall' | 'auc' | 'baseline',
    number | null
  >;

const share = (part: number, whole: number) => (whole === 0 ? null : part / whole);

/** The chance that a positive scores above a negative, a tie counting half. */
function areaUnderCurve(scored: readonly Scored[]): number | null {
  const levels = new Map<number, {positives: number; negatives: number}>();
  for (const {score, positive} of scored.toSorted((a, b) => a.score - b.score)) {
    const level = levels.get(score) ?? {positives: 0, negatives: 0};
    level[positive ? 'positives' : 'negatives']++;
    levels.set(score, level);
  }
  let negativesBelow = 0;
  let wins = 0;
  for (const {positives, negatives} of levels.values()) {
    wins += positives * (negativesBelow + negatives / 2);
    negativesBelow += negatives;
  }
  return share(wins, negativesBelow * (scored.length - negativesBelow));
}

/** `baseline` is the accuracy of always guessing the larger class. */
export function evaluate(scored: readonly Scored[]): Evaluation {
  const count = (actual: boolean, predicted: boolean) =>
    scored.filter(({score, positive}) => positive === actual && score > 0 === predicted).length;
  const truePositives = count(true, true);
  const falsePositives = count(false, true);
  const falseNegatives = count(true, false);
  const trueNegatives = count(false, false);
  const positives = truePositives + falseNegatives;
  return {
    count: scored.length,
    truePositives,
    falsePositives,
    falseNegatives,
    trueNegatives,
    accuracy: share(truePositives + trueNegatives, scored.length),
    precision: share(truePositives, truePositives + falsePositives),
    recall: share(truePositives, positives),
    auc: areaUnderCurve(scored),
    baseline: share(Math.max(positives, scored.length - positives), scored.length),
  };
}
