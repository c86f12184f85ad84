import {integer, limitClause, list, name, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import type {Context} from '../analysis.ts';
import type {Option} from '../option.ts';

export type Ranking = {
  from: Sql;
  /** What rows are grouped by. */
  keys: readonly Sql[];
  /** More aggregates for each group. */
  figures?: readonly Sql[];
  /** Ranks by the first of those, instead of by the count. */
  byFigure?: boolean;
  /** Groups with fewer rows are left out. */
  minCount?: number;
};

/** For rankings by a rate, which a group of one row would otherwise lead. */
export const minCountOption: Option = {
  name: 'min-count',
  placeholder: 'N',
  help: 'leave out what has fewer rows than this',
  takes: {type: 'text', examples: ['10', '100', '1000']},
};

export function minCountOf({options}: Context): number | undefined {
  return options.text('min-count') === undefined ? undefined : options.wholeNumber('min-count', 0, 1e9);
}

export type Group = {keys: Row; count: number; figures: Row};

/** The largest groups up to the limit, with ties in the order of their keys, and how many groups there are. */
export async function rank(
  {db, limit, scope}: Context,
  ranking: Ranking,
): Promise<{groups: Group[]; distinct: number}> {
  const {from, keys, figures = [], byFigure, minCount} = ranking;
  const keyNames = keys.map((_, at) => name(`_key_${at}`));
  const named = figures.map((aggregate, at) => sql`${aggregate} AS ${name(`_figure_${at}`)}`);
  const keyed = sql`(SELECT *, ${list(keys.map((key, at) => sql`${key} AS ${name(`_key_${at}`)}`))} FROM ${from})`;
  const order = [byFigure ? sql`_figure_0 DESC` : sql`_count DESC`, ...keyNames].map(term => sql`${term} NULLS LAST`);
  // At least one row is read, since it carries the number of groups.
  const rows = await db.query(sql`
    SELECT COUNT(*) OVER (), * FROM (
      SELECT ${list([sql`${scope.countOfRows} AS _count`, ...keyNames, ...named])} FROM ${keyed} GROUP BY ${list(keyNames)})
    ${minCount ? sql`WHERE _count >= ${integer(minCount)}` : sql``} ORDER BY ${list(order)} ${limitClause(Math.max(limit, 1))}`);
  return {
    distinct: Number(rows[0]?.[0] ?? 0),
    groups: rows.map(([, count, ...cells]) => ({
      count: Number(count),
      keys: cells.slice(0, keys.length),
      figures: cells.slice(keys.length),
    })),
  };
}
