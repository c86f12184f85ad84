// Small pieces of Spark SQL that the formats share. Patterns are JavaScript's, and `.` in them matches any character.

import {integer, list, name, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {javaPattern} from '../java-pattern.ts';

export type Pattern = RegExp | string;

export const re = String.raw;

export function inJava(pattern: Pattern): string {
  if (typeof pattern === 'string') return `(?s)${javaPattern(pattern)}`;
  return `(?s${pattern.ignoreCase ? 'i' : ''})${javaPattern(pattern.source)}`;
}

export function matches(text: Sql, pattern: Pattern): Sql {
  return sql`(${text} RLIKE ${inJava(pattern)})`;
}

/** Empty if the pattern or its group does not match. */
export function extracted(text: Sql, pattern: Pattern, group = 1): Sql {
  return sql`regexp_extract(${text}, ${inJava(pattern)}, ${integer(group)})`;
}

export function replaced(text: Sql, pattern: Pattern, replacement = ''): Sql {
  return sql`regexp_replace(${text}, ${inJava(pattern)}, ${replacement})`;
}

/**
 * All the groups of a pattern that starts with `^`, from 1, for the price of one match. Without a match the array has
 * one item. The text must not hold the separator.
 */
export function groupsOf(text: Sql, pattern: Pattern, separator = '\0'): Sql {
  const count = new RegExp(`${typeof pattern === 'string' ? pattern : pattern.source}|`).exec('')!.length - 1;
  const joined = Array.from({length: count}, (_, at) => `${separator}$${at + 1}`).join('');
  return sql`split(regexp_replace(${text}, ${`(?:${inJava(pattern)})(?s:.*)`}, ${joined}), ${separator}, -1)`;
}

/** Works a value out once, and gives it a name inside an expression. */
export function withValue(variable: string, value: Sql, body: (value: Sql) => Sql): Sql {
  return sql`transform(array(${value}), ${name(variable)} -> ${body(name(variable))})[0]`;
}

export function isAmong(text: Sql, choices: readonly string[]): Sql {
  return sql`(${text} IN (${list(choices)}))`;
}

export function mapOf(tokens: readonly (readonly [string, Sql])[]): Sql {
  return sql`map(${list(tokens.flat())})`;
}
