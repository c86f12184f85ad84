// Finds the patterns among a log's shapes, by learning which of their words vary too. It sees the set of shapes in
// sorted order and nothing else, so the order and number of rows cannot change the result.

import {distinct, isWord, patternText, placeholder, templateOf} from './template.ts';
import type {Template} from './template.ts';

function mergeOnePlace(templates: Template[]): Template[] {
  const groups = new Map<string, {at: number; list: Template[]}>();
  for (const template of templates) {
    for (const [at, token] of template.tokens.entries()) {
      if (!isWord(token) && token !== placeholder) continue;
      const key = template.tokens.with(at, '\0').join('');
      const group = groups.get(key) ?? {at, list: []};
      groups.set(key, group);
      group.list.push(template);
    }
  }
  for (const {at, list} of groups.values()) if (list.length > 4) for (const each of list) each.tokens[at] = placeholder;
  return distinct(templates);
}

/** The pattern of each shape. */
export function findPatterns(shapes: readonly string[]): string[] {
  const patterns: string[] = [];
  for (const template of mergeOnePlace(distinct(shapes.map(templateOf)))) {
    const text = patternText(template, shapes);
    for (const member of template.members) patterns[member] = text;
  }
  return patterns;
}
