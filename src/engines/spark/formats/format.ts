import type {ReadPlan} from '../../../loaders/input.ts';
import {integer, list, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {javaPattern} from '../java-pattern.ts';

/**
 * What becomes of a line that is not simply a record. An `odd` one is a record all the same, and it and a `passed`
 * one are counted under their reason if they have one. A `refused` one is beyond Spark, and stops the load.
 */
export type LineStatus = 'warning' | 'skipped' | 'rejected' | 'unsupported';

export type Rule = {when: Sql; status: LineStatus; reason?: Sql | string};

/** How Spark makes records of a file's lines. */
export type LineParser = {
  /** Columns to add to the lines, in order; each may use those before it. One is `_cells`, the map of tokens. */
  steps: Record<string, Sql>;
  /** The first that holds decides. */
  rules: Rule[];
};

/** What the loaders and the profile found out about a file. */
export type FormatOptions = {layout: ReadPlan['layout']; textFields: readonly string[]};

export type LineFormat = (options: FormatOptions) => LineParser;

export const blankLine: Rule = {when: sql`_text RLIKE ${javaPattern(String.raw`^[\s\0\x1a]*$`)}`, status: 'skipped'};

/** All the groups of a pattern that matches a whole line, from 1, for the price of one match. */
export function groupsOf(text: Sql, pattern: string, count: number): Sql {
  const joined = Array.from({length: count}, (_, at) => `\n$${at + 1}`).join('');
  return sql`split(regexp_replace(${text}, ${`(?s)${pattern}`}, ${joined}), ${'\n'}, ${integer(-1)})`;
}

export function mapOf(tokens: readonly (readonly [string, Sql])[]): Sql {
  return sql`map(${list(tokens.flat())})`;
}
