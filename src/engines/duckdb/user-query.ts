import type {NamedQuery} from '../../query/engine.ts';
import {UsageError, whatWouldWork} from '../../query/errors.ts';
import type {Row} from '../../query/value.ts';
import {quote} from '../../query/quote.ts';
import {checkFirstWord, readOnlyMessage, withBooleans} from '../../query/user-sql.ts';
import {statementOf} from './dialect.ts';
import {DuckdbError} from './driver.ts';
import type {Connection} from './driver.ts';
import {isSystemError} from './errors.ts';

/** Other table functions read files, or change the state of the database. */
const allowedFunctions = ['range', 'generate_series', 'unnest', 'json_each', 'json_tree'];

type Parsed = {error_type?: string; error_message?: string; statements?: unknown[]};
type Node = {type?: unknown; function?: {function_name?: string}};

/** DuckDB's own parser says what a statement is, and describes nothing but a SELECT. */
async function checkReadOnly(connection: Connection, statement: string): Promise<void> {
  checkFirstWord(statement);
  const [[tree] = []] = await connection.rows('SELECT json_serialize_sql($1::VARCHAR)::VARCHAR', [statement]);
  const called: string[] = [];
  const parsed: Parsed = JSON.parse(String(tree), (_, node: Node | null) => {
    if (node?.type === 'TABLE_FUNCTION') called.push(node.function?.function_name?.toLowerCase() ?? '');
    return node;
  });
  if (parsed.error_type === 'parser') throw new UsageError(`SQL: ${parsed.error_message}`);
  if (parsed.statements?.length !== 1) throw new UsageError(readOnlyMessage);
  const refused = called.find(name => !allowedFunctions.includes(name));
  if (refused !== undefined)
    throw new UsageError(`SQL is read-only here, and sees only the log: it cannot call ${refused}.`);
}

/** A view cannot hold bound values, so it reads them from variables of the connection. */
async function createView(connection: Connection, {name, query, fields}: NamedQuery, prefix: string): Promise<void> {
  const {text, values} = statementOf(query, {marker: position => `getvariable('${prefix}_${position}')`});
  for (const [at, value] of values.entries()) await connection.rows(`SET VARIABLE ${prefix}_${at + 1} = $1`, [value]);
  const columns = fields.map(field => quote(field.name.replaceAll('\0', '') || 'field'));
  await connection.rows(`CREATE TEMP VIEW ${quote(name)} ${columns.length > 0 ? `(${columns})` : ''} AS ${text}`);
}

function asUsageError(error: unknown, tables: readonly NamedQuery[]): unknown {
  if (!(error instanceof DuckdbError) || isSystemError(error)) return error;
  if (error.message.includes('Permission Error')) {
    return new UsageError('SQL is read-only here, and sees only the log: it cannot open other files.');
  }
  const [, column, table] =
    /Referenced column "(.+?)" not found|Table with name (.+?) does not exist/.exec(error.message) ?? [];
  const missing = column ?? table;
  if (missing === undefined) return new UsageError(`SQL: ${error.message.split('\n')[0]?.replace(/^.*? Error: /, '')}`);
  const state = column === undefined ? tables : tables.flatMap(({fields}) => fields);
  const names = state.map(({name}) => (/^\w+$/.test(name) ? name : quote(name)));
  return new UsageError(
    `SQL: no such ${column === undefined ? 'table' : 'column'}: ${missing}. ${whatWouldWork(missing, names)}`,
  );
}

/** Checks a user's statement, and gives a connection that is used for nothing else the tables that it may name. */
export async function prepareUserQuery(connection: Connection, statement: string, tables: readonly NamedQuery[]) {
  await checkReadOnly(connection, statement);
  for (const [at, table] of tables.entries()) await createView(connection, table, `value_${at}`);
  const columns = await connection.columns(statement).catch(error => Promise.reject(asUsageError(error, tables)));
  const restoreBooleans = withBooleans(columns, tables);

  async function* batches(): AsyncGenerator<Row[]> {
    try {
      for await (const batch of connection.batches(statement)) yield restoreBooleans(batch);
    } catch (error) {
      throw asUsageError(error, tables);
    }
  }
  return {columns, batches};
}
