// Finds the patterns among a log's shapes, by learning which of their words vary too. It sees the set of shapes in
// sorted order and nothing else, so neither the order of rows nor their number can change the result. The steps:
//
// 1. Templates that differ in one word merge if that place has many words, or a value in one of them.
// 2. Templates that differ in several words merge if each of those places has many, and most words are shared.
// 3. Templates merge if they have the same words and differ only in the values between them, as lists do.
//
// Drain merges a line into the first similar one that came before it, which makes two words enough and the result
// depend on order. Counting a place's words over the whole log, as IPLoM and Brain do, avoids both.

import {mergeLists} from './merge-lists.ts';
import {distinct, isWord, patternText, placeholder, templateOf} from './template.ts';
import type {Template} from './template.ts';

/** Each round can only merge, and the later ones seldom find anything. */
const maxRounds = 6;
/** With this many words in one place, even state words such as `stopped` vary. */
const minStates = 10;

/** How many different words make a place vary. The fewer other words a message has, the more it takes. */
function minWords(sharedWords: number, isFirstWord: boolean): number {
  if (sharedWords === 0) return 50;
  if (isFirstWord) return sharedWords >= 4 ? 6 : 10;
  return sharedWords >= 3 ? 4 : 6;
}

const outcomes =
  /^(?:ok|up|down|on|off|success|successful|failure|error|warning|timeout|done|start|stop|begin|end|open|close|lost|reset|not|no)$/i;

/** Such as `opened`, `Stopping`, `RUNNING` or `down`: a word for what happened, as opposed to a name. */
function isStateWord(word: string): boolean {
  return /^[A-Za-z][a-z]{2,}(?:[^e]ed|ing)$|^[A-Z][A-Z_]{2,}$/.test(word) || outcomes.test(word);
}

function isPlace(token: string): boolean {
  return token === placeholder || isWord(token);
}

/** The templates that are equal but for the token at one index. */
type Siblings = {at: number; templates: Template[]};

/** A token at an index as a 44-bit number. The sum over a template is exact, so one token's share can be taken out. */
function tokenHash(token: string, at: number): number {
  let [high, low] = [at + 1, ~at];
  for (let index = 0; index < token.length; index++) {
    high = Math.imul((high ^ (high >>> 13)) + token.charCodeAt(index), 0x5bd1e995);
    low = Math.imul((low ^ (low >>> 15)) + token.charCodeAt(index), 0x2c1b3c6d);
  }
  return (
    (Math.imul(high ^ (high >>> 16), 0x85ebca6b) >>> 20) * 2 ** 32 + (Math.imul(low ^ (low >>> 16), 0xc2b2ae35) >>> 0)
  );
}

function siblingsAmong(templates: readonly Template[]): Siblings[] {
  const firsts = new Map<number, Template>();
  const groups = new Map<number, Siblings>();
  for (const template of templates) {
    const hashes = template.tokens.map(tokenHash);
    const sum = hashes.reduce((a, b) => a + b, 0);
    for (const [at, token] of template.tokens.entries()) {
      if (!isPlace(token)) continue;
      const key = sum - hashes[at]!;
      const first = firsts.get(key);
      if (!first) firsts.set(key, template);
      else if (groups.has(key)) groups.get(key)!.templates.push(template);
      else groups.set(key, {at, templates: [first, template]});
    }
  }
  return [...groups.values()].sort((a, b) => b.templates.length - a.templates.length);
}

/** A word with the two tokens before it, such as `user root`. */
function inContext({tokens}: Template, at: number): string {
  return tokens.slice(Math.max(0, at - 2), at + 1).join('');
}

/** Those of the siblings whose word varies. `known` has the words that were found to vary elsewhere, in their context. */
function varyingAmong({at, templates}: Siblings, known: ReadonlySet<string>): Template[] {
  const {tokens} = templates[0]!;
  const sharedWords = tokens.filter((token, index) => index !== at && isWord(token)).length;
  const isFirstWord = !tokens.slice(0, at).some(isPlace);
  const needed = minWords(sharedWords, isFirstWord);
  const names = templates.filter(template => !isStateWord(template.tokens[at]!));
  if (templates.length >= Math.max(needed, minStates)) return templates;
  if (names.length >= needed) return names;
  const hasValue = names.some(template => template.tokens[at] === placeholder);
  if (hasValue && sharedWords >= (isFirstWord ? 3 : tokens[at - 1] === '=' ? 1 : 2)) return names;
  return isFirstWord ? [] : names.filter(template => known.has(inContext(template, at)));
}

function mergeOnePlace(templates: Template[], known: Set<string>): Template[] {
  const changed = new Set<Template>();
  for (const siblings of siblingsAmong(templates)) {
    const {at} = siblings;
    // A template that has just changed is no longer a sibling, and is looked at again in the next round.
    const unchanged = siblings.templates.filter(template => !changed.has(template));
    const varying = unchanged.length > 1 ? varyingAmong({at, templates: unchanged}, known) : [];
    for (const template of varying.length > 1 ? varying : []) {
      if (template.tokens[at] === placeholder) continue;
      if (varying.length > 3) known.add(inContext(template, at));
      template.tokens[at] = placeholder;
      changed.add(template);
    }
  }
  return distinct(templates);
}

function groupedBy(templates: readonly Template[], keyOf: (template: Template) => string): Template[][] {
  const groups = new Map<string, Template[]>();
  for (const template of templates) {
    const key = keyOf(template);
    if (groups.has(key)) groups.get(key)!.push(template);
    else groups.set(key, [template]);
  }
  return [...groups.values()];
}

/** Splits templates of one layout by the place with the fewest words, until every place that differs has many. */
function mergeColumns(templates: Template[], places: readonly number[], sharedWords: number): void {
  if (templates.length < minWords(Infinity, false)) return;
  const columns = places.map(at => ({at, words: new Set(templates.map(({tokens}) => tokens[at]!))}));
  const shared = sharedWords + columns.filter(({words}) => words.size === 1 && !words.has(placeholder)).length;
  const differing = columns.filter(({words}) => words.size > 1).sort((a, b) => a.words.size - b.words.size);
  const [fewest] = differing;
  if (!fewest) return;
  const firstPlace = templates[0]!.tokens.findIndex(isPlace);
  const varies = ({at, words}: (typeof columns)[number]) =>
    words.has(placeholder) ||
    [...words].filter(word => !isStateWord(word)).length >= minWords(shared, at === firstPlace) ||
    words.size >= 2 * minStates;
  const isMostlyShared = shared >= differing.length || (shared > 0 && fewest.words.size >= minWords(0, false));
  if (isMostlyShared && differing.every(varies) && differing.some(({words}) => words.size >= minWords(shared, false))) {
    for (const {tokens} of templates) for (const {at} of differing) tokens[at] = placeholder;
    return;
  }
  const {at: splitAt} = differing.find(column => !varies(column)) ?? fewest;
  const rest = differing.map(({at}) => at);
  for (const group of groupedBy(templates, ({tokens}) => tokens[splitAt]!)) mergeColumns(group, rest, shared);
}

function mergeSeveralPlaces(templates: Template[]): Template[] {
  const layoutOf = ({tokens}: Template) => tokens.map(token => (isPlace(token) ? '\0' : token)).join('');
  for (const group of groupedBy(templates, layoutOf)) {
    mergeColumns(
      group,
      group[0]!.tokens.flatMap((token, at) => (isPlace(token) ? at : [])),
      0,
    );
  }
  return distinct(templates);
}

/** The pattern of each shape. */
export function findPatterns(shapes: readonly string[]): string[] {
  const sorted = [...shapes.keys()].sort((a, b) => (shapes[a]! < shapes[b]! ? -1 : Number(shapes[a]! > shapes[b]!)));
  let templates = distinct(sorted.map(index => templateOf(shapes[index]!, index)));
  const known = new Set<string>();
  for (let round = 0, before = Infinity; round < maxRounds && templates.length < before; round++) {
    before = templates.length;
    templates = mergeSeveralPlaces(mergeOnePlace(templates, known));
  }
  const patterns: string[] = [];
  for (const template of mergeLists(templates)) {
    const text = patternText(template, shapes);
    for (const member of template.members) patterns[member] = text;
  }
  return patterns;
}
