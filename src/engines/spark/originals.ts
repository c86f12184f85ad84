import {cellOf, columnOf} from '../../query/fields.ts';
import {list, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import {jsonMembers} from '../../ingest/write/overflow.ts';
import type {Session} from './connect/session.ts';
import type {Snapshot} from './load/snapshot.ts';

/** The lines, where the first of each record that has several holds them all. */
function withWholeRecords(lines: Sql, spans: Sql, orders: Sql): Sql {
  const wanted = sql`SELECT _order AS _first, explode(sequence(_order, COALESCE(_last, _order))) AS _line
    FROM (SELECT DISTINCT _order FROM (${orders}) AS wanted (_order)) LEFT JOIN ${spans} USING (_order)`;
  const text = sql`array_join(array_sort(collect_list(struct(_order, _text)))._text, ${'\n'})`;
  return sql`(SELECT _first AS _order, trim(TRAILING ${'\n'} FROM ${text}) AS _text
    FROM (${wanted}) JOIN ${lines} ON _order = _line GROUP BY _first)`;
}

/** The text of the records whose `_order` a query selects, in its order. Those of Parquet are given as JSON. */
export async function* originalsOf(
  session: Session,
  {dataset, lines, spans}: Snapshot,
  orders: Sql,
  signal?: AbortSignal,
) {
  const {from, fields} = dataset.tables.log;
  const hasParquet = dataset.files.some(({format}) => format === 'parquet');
  const jsonFields = hasParquet ? fields : [];
  const query = sql`
    SELECT ${list([sql`_text`, ...jsonFields.map(columnOf)])}
    FROM (SELECT _order, monotonically_increasing_id() AS _rank FROM (${orders}) AS wanted (_order))
    LEFT JOIN ${spans ? withWholeRecords(lines, spans, orders) : lines} USING (_order)
    ${hasParquet ? sql`JOIN ${from} USING (_order)` : sql``}
    ORDER BY _rank`;
  const asJson = (cells: Row) =>
    `{${jsonMembers(jsonFields.map((field, at) => [field.name, cellOf(field, cells[at])]))}}`;
  for await (const {rows} of session.batches(query, signal)) {
    if (rows.length > 0) yield rows.map(([text, ...cells]) => (typeof text === 'string' ? text : asJson(cells)));
  }
}
