// The SQL of keyset pagination. A cursor is a row's sort keys, and the last key, `_order`, is unique. Mixed sort
// directions and NULLs rule out a single row-value comparison, and an OR of cases is hard to serve from an index. So
// the rows beyond a cursor are split into ranges, each with equality on some leading keys and one condition on the
// next. The ranges are queried nearest first until the page is full.

import type {PageDirection} from '../../query/pager.ts';
import {list, name, nullSafeEquals, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';

/** One column of an order. Missing values come last in both directions. */
export type SortKey = {
  column: string;
  descending: boolean;
  nullable: boolean;
  /** The engine's own column that has the same order. */
  storedColumn?: string;
};

/** Consecutive rows that one index seek can find, and the keys that order them. */
type KeyRange = {where: Sql[]; keys: readonly SortKey[]};

export function orderBy(keys: readonly SortKey[], direction: PageDirection = 'after'): Sql {
  const terms = keys.map(({column, descending, nullable}) => {
    const nulls = direction === 'after' ? sql` NULLS LAST` : sql` NULLS FIRST`;
    return sql`${name(column)}${descending === (direction === 'after') ? sql` DESC` : sql``}${nullable ? nulls : sql``}`;
  });
  return sql`ORDER BY ${list(terms)}`;
}

/** The ranges of the first key beyond a value, or all its ranges without one; nearest first. */
function rangesOfKey([key, ...later]: readonly SortKey[], direction: PageDirection, value?: Row[number]): KeyRange[] {
  if (!key) return [];
  const column = name(key.column);
  const nonNullRange = (where: Sql): KeyRange => ({where: [where], keys: [{...key, nullable: false}, ...later]});
  const present = nonNullRange(sql`${column} IS NOT NULL`);
  const missing = key.nullable ? [{where: [sql`${column} IS NULL`], keys: later}] : [];
  if (value === undefined) return direction === 'after' ? [present, ...missing] : [...missing, present];
  if (value === null) return direction === 'after' ? [] : [present];
  const beyond = nonNullRange(
    key.descending === (direction === 'after') ? sql`${column} < ${value}` : sql`${column} > ${value}`,
  );
  return direction === 'after' ? [beyond, ...missing] : [beyond];
}

/** Everything beyond a row, nearest first: the rows that share most of its keys, then those that share fewer. */
export function rangesBeyond(keys: readonly SortKey[], direction: PageDirection, cursor: Row | undefined): KeyRange[] {
  if (!cursor) return rangesOfKey(keys, direction);
  return [...keys.keys()].reverse().flatMap(at => {
    const shared = keys.slice(0, at).map(({column}, index) => nullSafeEquals(name(column), cursor[index] ?? null));
    const ranges = rangesOfKey(keys.slice(at), direction, cursor[at] ?? null);
    return ranges.map(range => ({...range, where: [...shared, ...range.where]}));
  });
}
