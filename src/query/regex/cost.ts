// Bounds the work of a backtracking engine on a pattern, as `factor * length ** degree` for a text of some length.
// A repetition takes a pass over the text. If what follows could also match its characters, the engine may have to try
// the rest of the pattern after each of them, which multiplies the later work by the length. A repeated group with
// choices inside can be exponential. The bound errs only upwards.

import {parsePattern} from './syntax.ts';
import type {Term} from './syntax.ts';

export type Cost = {
  /** Infinite for a pattern that may be exponential. */
  degree: number;
  factor: number;
  /** Whether some repetition can end in many places. */
  isAmbiguous: boolean;
};

/** The degree of the ways in which some terms can match, and of the work of finding them all. */
type Effort = {ways: number; work: number; factor: number; varies: boolean};

/** What comes after a term: a character that must match, the end of the match or text, or something unknown. */
type Follower = Term | 'end' | undefined;

/** Beyond ASCII, the classes that a pattern can write in ASCII tell only these apart. */
const probes = [...Array.from({length: 128}, (_, code) => String.fromCodePoint(code)), 'é', '\u00a0', '\u2028'];

export function overlaps(term: Term, follower: Follower): boolean {
  if (follower === 'end') return false;
  if (!follower || /\\[ux0]|[^ -~]/.test(term.text + follower.text)) return true;
  const [one, other] = [new RegExp(term.text), new RegExp(follower.text)];
  return probes.some(probe => one.test(probe) && other.test(probe));
}

function firstOf([term]: readonly Term[], after: Follower): Follower {
  if (!term) return after;
  if (term.min === 0) return undefined;
  if (term.type === 'character') return term;
  if (term.text === '$') return 'end';
  const [only, ...others] = term.branches;
  return term.type === 'group' && only && others.length === 0 ? firstOf(only, undefined) : undefined;
}

function effortOfBranches(branches: readonly Term[][], after: Follower): Effort {
  const efforts = branches.map(terms => effortOfSequence(terms, after));
  return {
    ways: Math.max(0, ...efforts.map(({ways}) => ways)),
    work: Math.max(0, ...efforts.map(({work}) => work)),
    factor: efforts.reduce((sum, {factor}) => sum + factor, 0),
    varies: efforts.length > 1 || efforts.some(({varies}) => varies),
  };
}

function effortOfTerm(term: Term, after: Follower): Effort {
  const {type, min, max, branches} = term;
  const varies = min < max;
  let once: Effort = {ways: 0, work: type === 'backreference' ? 1 : 0, factor: 1, varies: false};
  if (type === 'group') once = effortOfBranches(branches, max > 1 ? undefined : after);
  // The engine never goes back into a lookaround.
  if (type === 'lookaround') once = {...effortOfBranches(branches, undefined), ways: 0, varies: false};
  if (max <= 1) return varies ? {...once, factor: once.factor + 1, varies} : once;
  if (once.varies) return {ways: Infinity, work: Infinity, factor: 1, varies: true};
  if (!varies) return max > 32 ? {...once, work: once.work + 1} : once;
  const ways = type === 'character' && !overlaps(term, after) ? 0 : 1;
  return {ways, work: once.work + 1, factor: once.factor, varies};
}

function effortOfSequence(terms: readonly Term[], after: Follower): Effort {
  const total = {ways: 0, work: 0, factor: 1, varies: false};
  for (const [at, term] of terms.entries()) {
    const {ways, work, factor, varies} = effortOfTerm(term, firstOf(terms.slice(at + 1, at + 2), after));
    total.work = Math.max(total.work, total.ways + work);
    total.ways += ways;
    total.factor *= factor;
    total.varies ||= varies;
  }
  return total;
}

export function backtrackingCost(pattern: string): Cost {
  const branches = parsePattern(pattern);
  const {ways, work, factor} = effortOfBranches(branches, 'end');
  const isAnchored = branches.every(([first]) => first?.text === '^');
  return {degree: Math.max(1, work + (isAnchored ? 0 : 1)), factor, isAmbiguous: ways > 0};
}
