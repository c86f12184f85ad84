import {normalizeName} from '../query/fields.ts';
import type {Spellings} from './profile.ts';

/** The names that match any of the spellings, in the spellings' order; an exact match comes before a loose one. */
export function spelledAs(spellings: Spellings, names: readonly string[]): string[] {
  const normalizedNames = names.map(normalizeName);
  const found = spellings.flatMap(spelling => {
    const normalized = normalizeName(spelling);
    return [...names.filter(name => name === spelling), ...names.filter((_, at) => normalizedNames[at] === normalized)];
  });
  return [...new Set(found)];
}
