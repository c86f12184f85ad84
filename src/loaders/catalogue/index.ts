import {clusters} from './clusters.ts';
import {databases} from './databases.ts';
import {envelopes} from './envelopes.ts';
import type {Family, Kind} from './kind.ts';
import {languages} from './languages.ts';
import {system} from './system.ts';
import {web} from './web.ts';

/** A line is of the first kind that matches it. Envelopes come last, since they ask the least of a line. */
export const families: readonly Family[] = [web, databases, clusters, languages, system, envelopes];

export const catalogue: readonly Kind[] = families.flatMap(({kinds}) => kinds);

export function kindNamed(name: string): Kind | undefined {
  return catalogue.find(kind => kind.name === name);
}
