import type {Database} from '../../query/database.ts';
import type {Field} from '../../query/dataset.ts';
import {columnOf} from '../../query/fields.ts';
import {allOf, anyOf, integer, list, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import type {Log} from './log.ts';

/** The rows in which levels and statuses are looked for. */
export type SampledLog = Pick<Log, 'from' | 'fields' | 'table' | 'dataset' | 'profile' | 'layouts'> & {
  /** The condition for those rows, where it is not all of them. */
  among?: Sql;
};

const maxRowsReadWhole = 20_000;
const headRows = 2000;
/** A prime, so that it does not keep in step with a log that repeats itself. */
const lineStep = 97;

/** The first rows that have a value in a field. Reading them stops early. */
export function headOf({from, among}: SampledLog, field: Field, rows = headRows): Sql {
  const where = allOf([sql`${columnOf(field)} IS NOT NULL`, ...(among ? [among] : [])]);
  return sql`(SELECT * FROM ${from} WHERE ${where} LIMIT ${integer(rows)})`;
}

/** Rows with a value in a field, from every file however small. In a large log of several files this takes a pass. */
export function sampleOf(log: SampledLog, field: Field): Sql {
  const {from, among, table, dataset} = log;
  const isLarge = table.rows > maxRowsReadWhole;
  if (isLarge && dataset.files.length === 1) return headOf(log, field);
  const sampled = anyOf([
    sql`_line IS NULL`,
    sql`_line <= ${integer(headRows)}`,
    sql`_line % ${integer(lineStep)} = 0`,
  ]);
  const where = allOf([...(isLarge ? [sampled] : []), sql`${columnOf(field)} IS NOT NULL`, ...(among ? [among] : [])]);
  return sql`(SELECT * FROM ${from} WHERE ${where})`;
}

/** The distinct combinations of some expressions in a sample, each followed by its count. */
export function countsIn(db: Database, sample: Sql, expressions: readonly Sql[]): Promise<Row[]> {
  const keys = expressions.map((_, at) => sql`_key${integer(at)}`);
  const selected = expressions.map((expression, at) => sql`${expression} AS _key${integer(at)}`);
  return db.query(
    sql`SELECT ${list(keys)}, COUNT(*) FROM (SELECT ${list(selected)} FROM ${sample}) GROUP BY ${list(keys)}`,
  );
}

/** Whether a condition holds in most rows of the head, or else in most sampled rows of some file. */
export async function holdsInSomeFile(db: Database, log: SampledLog, field: Field, condition: Sql): Promise<boolean> {
  const holds = async (rows: Sql, file: Sql): Promise<boolean> => {
    const votes = sql`SELECT ${file} AS _source_file, CASE WHEN ${condition} THEN 1 ELSE -1 END AS _vote FROM ${rows}`;
    return (
      (await db.query(sql`SELECT 1 FROM (${votes}) GROUP BY _source_file HAVING SUM(_vote) > 0 LIMIT 1`)).length > 0
    );
  };
  if (await holds(headOf(log, field, 300), sql`1`)) return true;
  return log.dataset.files.length > 1 && holds(sampleOf(log, field), sql`_file`);
}
