// Runs a user's regular expression without letting it hang. JavaScript's own engine is the quickest on most patterns,
// but it backtracks, and `^(\w+\s?)+$` takes it years on one sentence. So it gets only the patterns and texts on which
// its work is known to be small, and re2js, which takes linear time, gets the rest. RE2 has no lookaround and no
// backreferences. Patterns with those stay with JavaScript, and are stopped when they take too long.

import {createContext, Script} from 'node:vm';
import {UsageError} from '../errors.ts';
import {backtrackingCost} from './cost.ts';
import type {Cost} from './cost.ts';
import {loadRe2js} from './lazy-re2js.cjs';
import {beyondRe2, re2Pattern} from './re2.ts';
import {namedGroups} from './syntax.ts';

/** The whole match and then each group, by number and by name. */
export type Match = readonly (string | undefined)[] & {groups?: Partial<Record<string, string>>};

export type Regex = {test(text: string): boolean; exec(text: string): Match | null};

const maxFactor = 256;
/** Up to this length, quadratic backtracking costs about as much as re2js at its worst, and far less as a rule. */
const maxQuadraticLength = 400;
/** Steps that take well under a second. Watching the clock from another thread costs more than most matches. */
const maxUnwatchedSteps = 2e8;
const defaultMaxDelayMs = 3000;
/** Some hundred times what a sound pattern takes. */
const allowedMsPerCharacter = 0.002;
const allowedMsPerText = 1;
const maxPatternsKept = 100;

function linear(pattern: string): Regex | undefined {
  const {RE2JS, RE2JSSyntaxException} = loadRe2js();
  try {
    const expression = RE2JS.compile(re2Pattern(pattern));
    const names = namedGroups(pattern);
    return {
      test: text => expression.test(text),
      exec(text) {
        const matcher = expression.matcher(text);
        if (!matcher.find()) return null;
        const match = Array.from({length: matcher.groupCount() + 1}, (_, at) => matcher.group(at) ?? undefined);
        return Object.assign(match, {groups: Object.fromEntries(names.map(({name, number}) => [name, match[number]]))});
      },
    };
  } catch (error) {
    // RE2 limits the size of nested counts.
    if (error instanceof RE2JSSyntaxException) return undefined;
    throw error;
  }
}

function tooSlow(pattern: string): UsageError {
  const feature = beyondRe2(pattern)?.feature ?? 'large counts';
  return new UsageError(
    `The regular expression ${pattern} was stopped, since it takes too long. Write it without ${feature}, or without one repetition inside another.`,
  );
}

/** Backtracks, until one text or a run of them has taken seconds longer than it should. */
function timed(pattern: string, {degree, factor}: Cost, maxDelayMs: number): Regex {
  const expression = new RegExp(pattern);
  const script = new Script('expression.exec(text)');
  const context = createContext({expression, text: ''});
  const watched = (text: string): Match | null => {
    context.text = text;
    try {
      return script.runInContext(context, {timeout: maxDelayMs});
    } catch {
      // Time or the engine's stack ran out.
      throw tooSlow(pattern);
    }
  };
  let delayMs = 0;
  const exec = (text: string): Match | null => {
    const start = performance.now();
    const match = factor * (text.length + 2) ** degree <= maxUnwatchedSteps ? expression.exec(text) : watched(text);
    const allowedMs = allowedMsPerText + text.length * allowedMsPerCharacter;
    delayMs = Math.max(0, delayMs + performance.now() - start - allowedMs);
    if (delayMs <= maxDelayMs) return match;
    delayMs = 0;
    throw tooSlow(pattern);
  };
  return {test: text => exec(text) !== null, exec};
}

/** The longest text that JavaScript's engine may have. */
function maxNativeLength({degree, factor, isAmbiguous}: Cost, pattern: string): number {
  if (factor > maxFactor || degree > 2) return -1;
  if (degree === 1) return Infinity;
  // Unanchored, `.*x` is quadratic on every text without an x, and not only on odd ones.
  return isAmbiguous && !pattern.startsWith('^') ? -1 : maxQuadraticLength;
}

function compile(pattern: string, maxDelayMs: number): Regex {
  const native = new RegExp(pattern);
  const cost = backtrackingCost(pattern);
  const maxLength = maxNativeLength(cost, pattern);
  if (maxLength === Infinity) return native;
  if (beyondRe2(pattern)) return timed(pattern, cost, maxDelayMs);
  let other: Regex | undefined;
  const engineFor = (text: string): Regex =>
    text.length <= maxLength ? native : (other ??= linear(pattern) ?? timed(pattern, cost, maxDelayMs));
  return {test: text => engineFor(text).test(text), exec: text => engineFor(text).exec(text)};
}

const compiled = new Map<string, Regex>();

/** A pattern in JavaScript's syntax, compiled once however often it is asked for. It throws as `RegExp` does. */
export function compileRegex(pattern: string, maxDelayMs = defaultMaxDelayMs): Regex {
  let regex = compiled.get(pattern);
  if (!regex) {
    if (compiled.size >= maxPatternsKept) compiled.clear();
    compiled.set(pattern, (regex = compile(pattern, maxDelayMs)));
  }
  return regex;
}
