import type {NamedQuery, UserRows} from '../../query/engine.ts';
import {UsageError} from '../../query/errors.ts';
import {sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import type {RowBatch} from './connect/arrow.ts';
import {SparkError} from './connect/errors.ts';
import {userStatement} from './user-sql.ts';

async function columnsOf(batches: AsyncIterable<RowBatch>): Promise<string[]> {
  let names: string[] = [];
  try {
    for await (const {columns} of batches) names = columns.map(({name}) => name);
  } catch (error) {
    throw error instanceof SparkError && !error.isSessionLost ? new UsageError(`SQL: ${error.summary}`) : error;
  }
  return names;
}

/** The statement is first tried for no rows, so that what is wrong with it is told apart from what befalls its job. */
export async function runUserQuery(
  run: (query: Sql) => AsyncIterable<RowBatch>,
  statement: string,
  tables: readonly NamedQuery[],
): Promise<UserRows> {
  const query = userStatement(statement, tables);
  const columns = await columnsOf(run(sql`${query} LIMIT 0`));
  const booleans = tables.flatMap(({fields}) => fields.filter(({kind}) => kind === 'boolean').map(({name}) => name));
  const isBoolean = columns.map(column => booleans.includes(column));
  const typed = (row: Row) =>
    row.map((cell, at) => (isBoolean[at] && (cell === 'true' || cell === 'false') ? cell === 'true' : cell));

  async function* batches(): AsyncIterable<Row[]> {
    for await (const {rows} of run(query)) if (rows.length > 0) yield rows.map(typed);
  }
  return {columns, batches: batches()};
}
