// Spark has only Java's regular expressions, which backtrack, and a task that is stuck in one cannot be interrupted. So a
// pattern that may take exponential time is refused. That takes a repeated group which can match one text in many ways.

import {UsageError} from '../../query/errors.ts';
import {moneyPattern} from '../../query/quantities.ts';
import {backtrackingCost, overlaps} from '../../query/regex/cost.ts';
import {parsePattern} from '../../query/regex/syntax.ts';
import type {Term} from '../../query/regex/syntax.ts';

/** The work of so few repeats is a small power of the text's length, as that of `.*a.*b.*c` is. */
const maxRepeats = 3;

const varies = ({min, max, branches}: Term): boolean =>
  min < max || branches.length > 1 || branches.flat().some(varies);
const isCharacter = (term: Term) => term.type === 'character';
const isDistinct = (term: Term, terms: readonly Term[]) =>
  terms.every(other => other === term || !overlaps(term, other));

/** As in `(\w+\.)+`: a separator shows where each repeat ends, and only one term decides its length. */
function hasSeparator(terms: readonly Term[]): boolean {
  const isSeparator = (term: Term | undefined) => term && term.min > 0 && !varies(term) && isDistinct(term, terms);
  return terms.every(isCharacter) && terms.filter(varies).length <= 1 && [terms[0], terms.at(-1)].some(isSeparator);
}

/** As in `(GET|POST)+`: the first character decides between alternatives of a fixed length. */
function hasDistinctStarts(branches: readonly Term[][]): boolean {
  const starts = branches.flatMap(terms => terms.slice(0, 1));
  const isFixed = branches.flat().every(term => isCharacter(term) && term.min > 0 && !varies(term));
  return isFixed && starts.length === branches.length && starts.every(start => isDistinct(start, starts));
}

function isBounded(term: Term, repeatsAround: number): boolean {
  const {branches, max} = term;
  const repeats = repeatsAround * Math.max(1, max);
  if (branches.length <= 1 && !branches.flat().some(varies)) return true;
  if (repeats <= maxRepeats) return branches.flat().every(inner => isBounded(inner, repeats));
  return branches.length > 1 ? hasDistinctStarts(branches) : hasSeparator(branches[0]!);
}

/** The pattern, unless it could keep the cluster busy without end. */
export function checkedPattern(pattern: string): string {
  // Our own pattern for money sees only short texts.
  const isSuspect = pattern !== `^(?:${moneyPattern})$` && backtrackingCost(pattern).degree === Infinity;
  const terms = isSuspect ? parsePattern(pattern).flat() : [];
  if (terms.every(term => isBounded(term, 1))) return pattern;
  throw new UsageError(
    `Spark might never finish the regular expression ${pattern}. Write it without a repetition or a choice inside ` +
      'a repeated group, or use --engine duckdb or --engine sqlite.',
  );
}
