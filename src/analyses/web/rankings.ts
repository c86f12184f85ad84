// Several rankings from one pass over the rows. A report of requests has many, and as `top` each would read the log
// twice and work out every row's `bot` again. Here the rows are counted once by all the fields that the rankings use,
// and each ranking filters and adds up those counts, which are far fewer.

import type {Database} from '../../query/database.ts';
import type {Field} from '../../query/dataset.ts';
import {cellOf, columnOf} from '../../query/fields.ts';
import type {Result} from '../../query/result.ts';
import {integer, limitClause, list, name, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {compareValues, percent} from '../../query/value.ts';
import type {Row} from '../../query/value.ts';
import {fieldsUsedBy} from '../log/log.ts';
import type {Scope} from '../scope.ts';
import {columns, fieldColumn, figure} from '../shared/columns.ts';

export type FilteredRanking = {by: Field; where: Sql; limit: number};

const ownColumns = columns({count: 'count', percent: 'percent'});

/** Each ranking has a column of its own for its keys, since their types differ. */
function rankingQuery({by, where, limit}: FilteredRanking, at: number, all: readonly FilteredRanking[]): Sql {
  const keys = all.map((_, place) => sql`${place === at ? sql`_key` : null} AS ${name(`_key_${place}`)}`);
  return sql`SELECT * FROM (
    SELECT ${integer(at)} AS _ranking, _count, SUM(_count) OVER () AS _total, COUNT(*) OVER () AS _distinct, ${list(keys)}
    FROM (SELECT ${columnOf(by)} AS _key, SUM(_counted) AS _count FROM _counts WHERE ${where} GROUP BY ${columnOf(by)})
    ORDER BY _count DESC, _key NULLS LAST ${limitClause(Math.max(limit, 1))})`;
}

function resultOf({by, limit}: FilteredRanking, at: number, found: readonly Row[]): Result {
  const own = found.filter(([ranking]) => Number(ranking) === at);
  const [total = 0, distinct = 0] = own[0]?.slice(2, 4).map(Number) ?? [];
  const groups = own
    .map(([, count, , , ...keys]) => ({key: keys[at] ?? null, count: Number(count)}))
    .sort((a, b) => b.count - a.count || compareValues(a.key, b.key));
  return {
    analysis: 'top',
    title: `Top ${by.name}`,
    summary: [figure('rows', 'count', total), figure('distinct', 'count', distinct)],
    columns: [fieldColumn(by, ownColumns), ...ownColumns],
    rows: groups.slice(0, limit).map(({key, count}) => [cellOf(by, key), count, percent(count, total)]),
    total: distinct,
    chart: {type: 'bars', value: 'count'},
    notes: [],
  };
}

/** For each ranking, what `top` gives. */
export async function rankTogether(
  db: Database,
  scope: Scope,
  rankings: readonly FilteredRanking[],
): Promise<Result[]> {
  const filters = list(rankings.map(({where}) => where));
  const fields = [...rankings.map(({by}) => by), ...fieldsUsedBy(filters, scope.log)];
  const grouped = list([...new Set(fields.map(({column}) => column))].map(name));
  const found = await db.query(sql`
    WITH _counts AS (SELECT ${grouped}, COUNT(*) AS _counted FROM ${scope.from} GROUP BY ${grouped})
    ${list(rankings.map(rankingQuery), ' UNION ALL ')}`);
  return rankings.map((ranking, at) => resultOf(ranking, at, found));
}
