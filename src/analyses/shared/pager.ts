// Keyset pagination over raw rows. A cursor is a row's sort keys, and the last key, `_order`, is unique. Mixed sort
// directions and NULLs rule out a single row-value comparison, and an OR of cases is hard to serve from an index. So
// the rows beyond a cursor are split into ranges, each with equality on some leading keys and one condition on the
// next. The ranges are queried nearest first until the page is full.

import {Database} from '../../query/database.ts';
import type {Engine} from '../../query/engine.ts';
import {containsText} from '../../query/filter/compile.ts';
import {allOf, integer, list, name, nullSafeEquals, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import type {PagedRow, Pager} from '../../query/pager.ts';
import type {Scope} from '../scope.ts';

/** One column of an order. Missing values come last in both directions. */
export type SortKey = {
  column: string;
  descending: boolean;
  nullable: boolean;
  /** The engine's own column that has the same order. */
  storedColumn?: string;
};

export type PagedQuery = {
  scope: Scope;
  /** The last key is `_order`, so no two rows tie. */
  keys: readonly SortKey[];
  selected: readonly Sql[];
  toCells(selected: Row): Row;
};

type PageDirection = 'after' | 'before';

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
function rangesBeyond(keys: readonly SortKey[], direction: PageDirection, cursor: Row | undefined): KeyRange[] {
  if (!cursor) return rangesOfKey(keys, direction);
  return [...keys.keys()].reverse().flatMap(at => {
    const shared = keys.slice(0, at).map(({column}, index) => nullSafeEquals(name(column), cursor[index] ?? null));
    const ranges = rangesOfKey(keys.slice(at), direction, cursor[at] ?? null);
    return ranges.map(range => ({...range, where: [...shared, ...range.where]}));
  });
}

export function pagerOver(engine: Engine, {scope, keys, selected, toCells}: PagedQuery): Pager {
  const columns = list([...keys.map(({column}) => name(column)), ...selected]);
  const database = (signal?: AbortSignal): Database => new Database(engine, {signal, pagedBy: keys[0]?.storedColumn});

  async function read(db: Database, rows: Scope, direction: PageDirection, from: PagedRow | undefined, count: number) {
    let found: Row[] = [];
    for (const range of rangesBeyond(keys, direction, from?.cursor)) {
      if (found.length >= count) break;
      const query = sql`SELECT * FROM ${rows.from} WHERE ${allOf(range.where)}`;
      const limit = integer(count - found.length);
      found = found.concat(
        await db.query(sql`SELECT ${columns} FROM (${query}) ${orderBy(range.keys, direction)} LIMIT ${limit}`),
      );
    }
    return found.map(row => ({cursor: row.slice(0, keys.length), cells: toCells(row.slice(keys.length))}));
  }

  return {
    after: (row, count, signal) => read(database(signal), scope, 'after', row, count),
    before: async (row, count, signal) => (await read(database(signal), scope, 'before', row, count)).reverse(),
    async find(text, from, direction, signal) {
      const db = database(signal);
      const matching = scope.narrowed(containsText(scope.log.fields, text));
      const row =
        (await read(db, matching, direction, from, 1))[0] ?? (await read(db, matching, direction, undefined, 1))[0];
      if (!row) return undefined;
      let index = 0;
      for (const {where} of rangesBeyond(keys, 'before', row.cursor)) index += await scope.narrowed(...where).count(db);
      return {row, index};
    },
    async original({cursor}, signal) {
      const order = sql`SELECT ${cursor.at(-1) ?? null} AS _order`;
      for await (const [text] of database(signal).originals(order)) if (text !== undefined) return text;
      return '';
    },
  };
}
