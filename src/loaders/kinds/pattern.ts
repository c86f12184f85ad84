// A line may be tried against some two hundred patterns, and compiling them all would take longer than loading a small
// file. So the source of each is scanned for two things that any match must have: its possible first characters, and
// runs of plain text. A pattern is compiled only when a line has both. Every capturing group must have a name.

import {compileRegex} from '../../query/regex/compile.ts';
import type {Match} from '../../query/regex/compile.ts';

export type Groups = Partial<Record<string, string>>;

/** A character, a class or a group. Lookarounds and anchors take up no text, and have no `source`. */
type Term = {source?: string; branches?: Term[][]; isOptional: boolean; repeats: boolean};

const token = /\((?:\?(?:<\w+>|:|<?[=!]))?|\[(?:[^\]\\]|\\.)*\]|\\(?:u[\da-f]{4}|x[\da-f]{2}|.)|[^]/y;
const quantifier = /(?:[?*+]|\{\d+(?:,\d*)?\})\??/y;

function parse(source: string): Term[][] {
  let at = 0;
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    const text = pattern.exec(source)?.[0] ?? '';
    at += text.length;
    return text;
  };
  const branches = (): Term[][] => {
    const found: Term[][] = [[]];
    for (let text = take(token); text !== '' && text !== ')'; text = take(token)) {
      if (text === '|') {
        found.push([]);
        continue;
      }
      const inner = text[0] === '(' ? branches() : undefined;
      const count = '?*+{'.includes(source[at] ?? ' ') ? take(quantifier) : '';
      const isEmpty = inner ? /[=!]$/.test(text) : text === '^' || text === '$' || text === '\\b';
      const isOptional = isEmpty || (count !== '' && /^(?:[?*]|\{0)/.test(count));
      found.at(-1)!.push({
        source: isEmpty || inner ? undefined : text,
        branches: isEmpty ? undefined : inner,
        isOptional,
        repeats: count !== '',
      });
    }
    return found;
  };
  return branches();
}

/** Adds what a match of the terms can start with. Returns whether it must take up any text. */
function addStarts(terms: readonly Term[], starts: Set<string>): boolean {
  return terms.some(({source, branches, isOptional}) => {
    if (source !== undefined) starts.add(source);
    const isFilled = branches?.map(branch => addStarts(branch, starts)).every(Boolean) ?? true;
    return isFilled && !isOptional;
  });
}

function requiredRuns(terms: readonly Term[], runs = ['']): string[] {
  for (const {source = '', branches, isOptional, repeats} of terms) {
    const isPlain = source.length === 1 ? source !== '.' : source.length === 2 && /^\\\W/.test(source);
    if (branches?.length === 1 && !repeats) requiredRuns(branches[0]!, runs);
    else if (isPlain && !isOptional && !repeats) runs[runs.length - 1] += source.at(-1)!;
    else runs.push('');
  }
  return runs;
}

/** Spaces and the punctuation of times are in every line, so they rule out little. */
const rarity = (run: string) => run.length + 3 * run.replaceAll(/[ :.-]/g, '').length;

const maxRequiredRuns = 3;

const characterTests = new Map<string, RegExp>();

function matchesCharacter(source: string, character: string): boolean {
  if (source.length === 1) return source === character || source === '.';
  if (!characterTests.has(source)) characterTests.set(source, new RegExp(source));
  return characterTests.get(source)!.test(character);
}

export class Pattern {
  readonly #source: string;
  readonly #required: string[];
  /** The names of the groups in order. Matching without them spares making an object of them for each line. */
  readonly #names: string[] | undefined;
  readonly #starts: string[] | undefined;
  #expression: {exec(text: string): Match | null} | undefined;
  /** The next line then most likely matches too, and looking for the runs first would only add work. */
  #matchedLast = false;

  constructor(source: string, {isUsers = false} = {}) {
    // A user's pattern may use any syntax, and may backtrack without end.
    if (isUsers) this.#expression = compileRegex(source);
    const [terms = [], ...others] = parse(isUsers ? '' : source);
    const starts = new Set<string>();
    const runs = others.length > 0 ? [''] : requiredRuns(terms).filter(run => run !== '');
    this.#source = isUsers ? source : source.replaceAll(/\(\?<\w+>/g, '(');
    this.#names = isUsers ? undefined : [...source.matchAll(/\(\?<(\w+)>/g)].map(([, name]) => name!);
    this.#required = runs.sort((a, b) => rarity(b) - rarity(a)).slice(0, maxRequiredRuns);
    this.#starts = others.length === 0 && source[0] === '^' && addStarts(terms, starts) ? [...starts] : undefined;
  }

  canStartWith(character: string): boolean {
    return this.#starts?.some(source => matchesCharacter(source, character)) ?? true;
  }

  exec(text: string): Match | null {
    if (!this.#matchedLast) for (const run of this.#required) if (!text.includes(run)) return null;
    const match = (this.#expression ??= new RegExp(this.#source, 's')).exec(text);
    this.#matchedLast = match !== null;
    return match;
  }

  groups(text: string): Groups | undefined {
    const match = this.exec(text);
    if (match === null) return undefined;
    const names = this.#names;
    if (names === undefined) return match.groups ?? {};
    const groups: Groups = {};
    for (let at = 0; at < names.length; at++) groups[names[at]!] = match[at + 1];
    return groups;
  }
}

const patterns = new Map<string, Pattern>();

export function patternOf(source: string): Pattern {
  let pattern = patterns.get(source);
  if (pattern === undefined) patterns.set(source, (pattern = new Pattern(source)));
  return pattern;
}

export function addUsersPattern(source: string): void {
  if (!patterns.has(source)) patterns.set(source, new Pattern(source, {isUsers: true}));
}

export function matches(source: string | undefined, text: string): boolean {
  return source !== undefined && patternOf(source).exec(text) !== null;
}
