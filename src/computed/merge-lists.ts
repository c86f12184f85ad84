// Merges the templates that have the same words in the same order. What lies between two words may be a list of any
// length, a value that is sometimes empty, or a number in one unit or another.

import {placeholder} from './template.ts';
import type {Template} from './template.ts';

const minWords = 2;
const unit = /^(?:[nuµm]?s|secs?|mins?|(?:milli|micro|nano)?seconds?|minutes?|hours?|days?)$/;

/** A template's words, and the tokens before each and after the last. */
function split({tokens}: Template): {words: string[]; gaps: string[][]} {
  const [words, gaps]: [string[], string[][]] = [[], [[]]];
  for (const [at, token] of tokens.entries()) {
    if (
      /[A-Za-z\xc0-\uffff]/.test(token) &&
      !(tokens[at - 2] === placeholder && tokens[at - 1] === ' ' && unit.test(token))
    ) {
      words.push(token);
      gaps.push([]);
    } else gaps.at(-1)!.push(token);
  }
  return {words, gaps};
}

function sharedStart(lists: readonly string[][]): string[] {
  const [first = []] = lists;
  const differsAt = first.findIndex((token, at) => lists.some(list => list[at] !== token));
  return differsAt < 0 ? first : first.slice(0, differsAt);
}

/** One placeholder for each list, or else what all the gaps begin and end with, around one for the rest. */
function mergedGap(gaps: readonly string[][]): string[] {
  const start = sharedStart(gaps);
  if (gaps.every(gap => gap.length === start.length)) return start;
  const withoutLists = new Set(gaps.map(gap => gap.join('').replaceAll(/(?<=<\*>)(?:(?:, ?| )<\*>)+/g, '')));
  if (withoutLists.size === 1) return [...withoutLists];
  const end = sharedStart(gaps.map(gap => gap.slice(start.length).reverse())).reverse();
  const isTouching = start.at(-1) === placeholder || end[0] === placeholder;
  return isTouching ? [...start, ...end.slice(Number(start.at(-1) === end[0]))] : [...start, placeholder, ...end];
}

export function mergeLists(templates: readonly Template[]): Template[] {
  const byWords = new Map<string, (ReturnType<typeof split> & {template: Template})[]>();
  for (const template of templates) {
    const parts = {...split(template), template};
    const key = parts.words.length >= minWords ? parts.words.join(' ') : `\0${template.tokens.join('')}`;
    if (byWords.has(key)) byWords.get(key)!.push(parts);
    else byWords.set(key, [parts]);
  }
  return [...byWords.values()].flatMap(group => {
    const {words, gaps} = group[0]!;
    const columns = gaps.map((_, at) => group.map(each => each.gaps[at]!));
    // Templates that differ in punctuation alone come from different lines of code.
    const isAboutValues = (column: string[][]) =>
      column.some(gap => gap.includes(placeholder)) || column.every(gap => gap.join('') === column[0]!.join(''));
    if (group.length === 1 || !columns.every(isAboutValues)) return group.map(({template}) => template);
    const tokens = columns.flatMap((column, at) => [...mergedGap(column), ...words.slice(at, at + 1)]);
    return [{tokens, members: group.flatMap(({template}) => template.members), isRagged: true}];
  });
}
