import {Database} from '../../query/database.ts';
import type {Engine} from '../../query/engine.ts';
import {holdsText} from '../../query/filter/compile.ts';
import {allOf, integer, list, name, same, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import type {PagedRow, Pager} from '../../query/pager.ts';
import {visibleFields} from '../log/log.ts';
import type {Scope} from '../scope.ts';

/** One column of an order. Missing values come last in both directions. */
export type SortKey = {
  column: string;
  descending: boolean;
  nullable: boolean;
  /** The engine's own column that has the same order. */ stored?: string;
};

export type Listing = {
  scope: Scope;
  /** The last key is `_order`, so no two rows tie. */
  keys: readonly SortKey[];
  selected: readonly Sql[];
  toCells(selected: Row): Row;
};

type Direction = 'after' | 'before';

/** Some consecutive rows that an index can find in one seek, and the keys that they are ordered by. */
type Stretch = {where: Sql[]; keys: readonly SortKey[]};

export function orderBy(keys: readonly SortKey[], direction: Direction = 'after'): Sql {
  const terms = keys.map(({column, descending, nullable}) => {
    const nulls = direction === 'after' ? sql` NULLS LAST` : sql` NULLS FIRST`;
    return sql`${name(column)}${descending === (direction === 'after') ? sql` DESC` : sql``}${nullable ? nulls : sql``}`;
  });
  return sql`ORDER BY ${list(terms)}`;
}

/** The stretches of one key that lie beyond a value of it, or all of them; nearest first. */
function stretchesOfKey([key, ...later]: readonly SortKey[], direction: Direction, value?: Row[number]): Stretch[] {
  if (!key) return [];
  const column = name(key.column);
  const valued = (where: Sql): Stretch => ({where: [where], keys: [{...key, nullable: false}, ...later]});
  const present = valued(sql`${column} IS NOT NULL`);
  const missing = key.nullable ? [{where: [sql`${column} IS NULL`], keys: later}] : [];
  if (value === undefined) return direction === 'after' ? [present, ...missing] : [...missing, present];
  if (value === null) return direction === 'after' ? [] : [present];
  const beyond = valued(
    key.descending === (direction === 'after') ? sql`${column} < ${value}` : sql`${column} > ${value}`,
  );
  return direction === 'after' ? [beyond, ...missing] : [beyond];
}

/** Everything beyond a row, nearest first: the rows that share most of its keys, then those that share fewer. */
function stretchesBeyond(keys: readonly SortKey[], direction: Direction, cursor: Row | undefined): Stretch[] {
  if (!cursor) return stretchesOfKey(keys, direction);
  return [...keys.keys()].reverse().flatMap(at => {
    const shared = keys.slice(0, at).map(({column}, place) => same(name(column), cursor[place] ?? null));
    const stretches = stretchesOfKey(keys.slice(at), direction, cursor[at] ?? null);
    return stretches.map(stretch => ({...stretch, where: [...shared, ...stretch.where]}));
  });
}

export function pagerOver(engine: Engine, {scope, keys, selected, toCells}: Listing): Pager {
  const columns = list([...keys.map(({column}) => name(column)), ...selected]);
  const database = (signal?: AbortSignal): Database => new Database(engine, {signal, pagedBy: keys[0]?.stored});

  async function read(db: Database, rows: Scope, direction: Direction, from: PagedRow | undefined, count: number) {
    let found: Row[] = [];
    for (const stretch of stretchesBeyond(keys, direction, from?.cursor)) {
      if (found.length >= count) break;
      const query = sql`SELECT * FROM ${rows.from} WHERE ${allOf(stretch.where)}`;
      const limit = integer(count - found.length);
      found = found.concat(
        await db.query(sql`SELECT ${columns} FROM (${query}) ${orderBy(stretch.keys, direction)} LIMIT ${limit}`),
      );
    }
    return found.map(row => ({cursor: row.slice(0, keys.length), cells: toCells(row.slice(keys.length))}));
  }

  return {
    after: (row, count, signal) => read(database(signal), scope, 'after', row, count),
    before: async (row, count, signal) => (await read(database(signal), scope, 'before', row, count)).reverse(),
    async find(text, from, direction, signal) {
      const db = database(signal);
      const matching = scope.narrowed(holdsText(visibleFields(scope.log), text));
      const row =
        (await read(db, matching, direction, from, 1))[0] ?? (await read(db, matching, direction, undefined, 1))[0];
      if (!row) return undefined;
      let index = 0;
      for (const {where} of stretchesBeyond(keys, 'before', row.cursor))
        index += await scope.narrowed(...where).count(db);
      return {row, index};
    },
    async original({cursor}, signal) {
      const order = sql`SELECT ${cursor.at(-1) ?? null} AS _order`;
      for await (const [text] of database(signal).originals(order)) if (text !== undefined) return text;
      return '';
    },
  };
}
