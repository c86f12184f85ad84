import {checkFirstWord, readOnlyMessage, withBooleans} from '../query/user-sql.ts';
import type {Database} from 'better-sqlite3';
import type {NamedQuery} from '../query/engine.ts';
import {messageOf, UsageError, whatWouldWork} from '../query/errors.ts';
import {render} from '../query/sql.ts';
import type {Row} from '../query/value.ts';
import {isCorrupt, sqliteCode} from '../ingest/catalog/database.ts';
import {quote} from '../query/quote.ts';
import {sqliteDialect} from './dialect.ts';
import {batchesOf, toSqlValue} from './statements.ts';
import type {Reader} from './statements.ts';

/** A view cannot hold bound values, so it reads them from a table. */
function createView(db: Database, {name, query, fields}: NamedQuery): void {
  const insert = db.prepare('INSERT INTO temp._values (value) VALUES (?)');
  const {text} = render(query, {
    ...sqliteDialect,
    placeholder: (_, value) =>
      `(SELECT +value FROM temp._values WHERE id = ${insert.run(toSqlValue(value)).lastInsertRowid})`,
  });
  const columns = fields.map(field => quote(field.name.replaceAll('\0', '')));
  db.exec(`CREATE TEMP VIEW ${quote(name)} ${columns.length > 0 ? `(${columns})` : ''} AS ${text}`);
}

/** What SQLite says of a user's statement is the statement's fault, unless it is the disk's or the database's. */
function asUsageError(error: unknown, tables: readonly NamedQuery[]): unknown {
  if (error instanceof UsageError || isCorrupt(error) || /^SQLITE_(FULL|IOERR)/.test(sqliteCode(error))) return error;
  const message = messageOf(error);
  if (/because it is a view|readonly|may not be|more than one statement/.test(message))
    return new UsageError(readOnlyMessage);
  const [, sort, missing = ''] = /^no such (column|table): "?([^"]+)/.exec(message) ?? [];
  const known = sort === 'table' ? tables : tables.flatMap(({fields}) => fields);
  const names = known.map(({name}) => (/^\w+$/.test(name) ? name : quote(name)));
  const advice = sort && !message.endsWith('?') ? `. ${whatWouldWork(missing, names)}` : '';
  return new UsageError(`SQL: ${message}${advice}`);
}

function prepareReading(db: Database, statement: string): Reader {
  checkFirstWord(statement);
  const reader: Reader = db.prepare(statement);
  if (!reader.reader || !reader.readonly) throw new UsageError(readOnlyMessage);
  return reader;
}

/** Prepares a user's statement on a read-only connection that is used for nothing else. */
export function prepareUserQuery(db: Database, statement: string, tables: readonly NamedQuery[]) {
  db.exec('CREATE TEMP TABLE _values (id INTEGER PRIMARY KEY, value)');
  for (const table of tables) createView(db, table);
  let reader: Reader;
  try {
    reader = prepareReading(db, statement);
  } catch (error) {
    throw asUsageError(error, tables);
  }
  const columns = reader.columns().map(({name}) => name);
  const restoreBooleans = withBooleans(columns, tables);

  function* batches(): Generator<Row[]> {
    try {
      for (const batch of batchesOf(reader)) yield restoreBooleans(batch);
    } catch (error) {
      throw asUsageError(error, tables);
    }
  }
  return {columns, batches: batches()};
}
