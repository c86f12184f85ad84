import type {Kind} from '../../../loaders/catalogue/kind.ts';
import type {ReadPlan} from '../../../loaders/input.ts';
import {sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {matches, re} from './expressions.ts';

/**
 * What becomes of a line that is not simply a record. A `warning` is a record all the same, and it and a `skipped` line
 * are counted under their reason if they have one. A `joined` line is part of the record above, but looks like one of
 * its own. A `deferred` line is left to the loaders, and an `unsupported` one stops the load.
 */
export type LineStatus = 'warning' | 'skipped' | 'rejected' | 'joined' | 'deferred' | 'unsupported';

export type Rule = {when: Sql; status: LineStatus; reason?: Sql | string};

/** How Spark makes records of a file's lines. */
export type LineParser = {
  /** Where a record may take several lines: makes a row of each, with the `_order` of its last line as `_last`. */
  gather?: (lines: Sql) => Sql;
  /** Columns to add to the lines, in order; each may use those before it. One is `_cells`, the map of tokens. */
  steps: Record<string, Sql>;
  /** The first that holds decides. */
  rules: Rule[];
};

/** What the loaders and the profile found out about a file. */
export type FormatOptions = Pick<ReadPlan, 'layout' | 'kind'> & {
  textFields: readonly string[];
  /** The user's own kind of record. */
  own?: Kind;
  /** Whether any of the first lines ends in a JSON object. */
  hasJsonInMessages: boolean;
};

/** Gives nothing for a file that SQL cannot read. */
export type LineFormat = (options: FormatOptions) => LineParser | undefined;

export const isBlank = (text: Sql) => matches(text, re`^[\s\0\x1a]*$`);

export const blankLine: Rule = {when: isBlank(sql`_text`), status: 'skipped'};

/** Colour codes, a progress bar before the record, or binary data. */
export const hasControlCharacters = (text: Sql) => matches(text, re`[\0-\x08\r\x0e-\x1f]`);

export const deferAll: LineParser = {
  steps: {_cells: sql`CAST(NULL AS map<string, string>)`},
  rules: [{when: sql`TRUE`, status: 'deferred'}],
};
