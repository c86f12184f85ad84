import {quartersView, badLinesView, groupedView, rowsView} from '../ingest/dataset/view-names.ts';
import type {Database} from 'better-sqlite3';
import {inSourceOrder} from '../ingest/catalog/catalog.ts';
import type {StoredFile} from '../ingest/catalog/catalog.ts';
import {quote, quoteText} from '../query/quote.ts';
import {groupedRowsOf} from '../ingest/dataset/describe.ts';
import type {Schema, StoredTable} from '../ingest/dataset/describe.ts';
import {gapsOf} from '../ingest/plan/needed-gaps.ts';
import {NotLoadedError} from '../query/errors.ts';
import {badLineCount} from '../ingest/read/tally.ts';
import {missingMarkers} from '../ingest/read/value-types.ts';
import {maxOrdinal, ordinalBits} from '../ingest/catalog/schema.ts';
import {mixedColumn} from './dialect.ts';

const fileId = `_id >> ${ordinalBits}`;
const pathIn = (schema: Schema) => `(SELECT path FROM ${schema}.files WHERE id = ${fileId})`;

/** Whether `_id` follows source order, as it does unless a file came later than one that it sorts before. */
export function idsAreInOrder(files: readonly StoredFile[]): boolean {
  return files.every(({id}, at) => id > (files[at - 1]?.id ?? -1));
}

/** The expression for `_order`, given the files in source order. */
function orderBy(db: Database, name: string, files: readonly StoredFile[]): string {
  if (idsAreInOrder(files)) return '_id';
  const ranks = `temp.${quote(`${name}_ranks`)}`;
  db.exec(`CREATE TABLE ${ranks} (id INTEGER PRIMARY KEY, rank INTEGER)`);
  const insert = db.prepare(`INSERT INTO ${ranks} VALUES (?, ?)`);
  for (const [rank, {id}] of files.entries()) insert.run(id, rank);
  return `(SELECT rank << ${ordinalBits} FROM ${ranks} WHERE id = ${fileId}) + (_id & ${maxOrdinal})`;
}

/** Markers are stored as written, so that they can be text again if a later row makes the field one of text. */
export function valueOf({column, hasMarkers}: StoredTable['fields'][number]): string {
  const stored = quote(column);
  if (!hasMarkers) return stored;
  return `CASE WHEN ${stored} IN (${missingMarkers.map(quoteText)}) THEN NULL ELSE ${stored} END`;
}

/** The query of each view that has a table's rows. */
function rowsQueries(db: Database, stored: StoredTable): Record<string, string> {
  const {name, schema, table, files, fields} = stored;
  if (!db.prepare(`SELECT 1 FROM ${schema}.sqlite_schema WHERE name = ?`).get(table)) {
    const own = 'NULL AS _time, NULL AS _local, NULL AS _order, NULL AS _file, NULL AS _line';
    return {[rowsView(name)]: `SELECT ${own} WHERE FALSE`};
  }
  const place = [`${orderBy(db, rowsView(name), files)} AS _order`, `${pathIn(schema)} AS _file`, '_line'];
  const partlyStored = files.flatMap(gapsOf).flatMap(({storedFields}) => (storedFields ? [storedFields] : []));
  const values = fields.map(field => {
    const value = field.kind === 'mixed' ? mixedColumn(field.column) : valueOf(field);
    const isStored = partlyStored.every(stored => stored.includes(field.name));
    // SQLite drops the columns that a query does not use, so only one that does use a missing value fails.
    return `${isStored ? value : `CASE WHEN _offset IS NULL THEN not_loaded(_id) ELSE ${value} END`} AS ${quote(field.column)}`;
  });
  const select = (...first: string[]) =>
    `SELECT ${[...first, '_local', ...place, ...values].join(', ')} FROM ${schema}.${quote(table)}`;
  if (groupedRowsOf(stored) === 0) return {[rowsView(name)]: select('_time')};
  const time = 'CASE WHEN _weight IS NULL THEN _time ELSE not_loaded(_id) END AS _time';
  return {
    [rowsView(name)]: `${select('_time')} WHERE _weight IS NULL`,
    [groupedView(name)]: select('coalesce(_weight, 1) AS _weight', time),
  };
}

/**
 * Format version 1 kept no times with rejects, so for its files a column of the nearest row is looked up. A row's
 * ordinal is at most its line less the rejects before it, which lets the search start close to it.
 */
function fromNearestRow(schema: Schema, column: string, files: readonly StoredFile[]): string {
  const isOld = ({table, reading}: StoredFile) =>
    table === 'log' && reading?.tally.span && reading.tally.badLines === undefined;
  const ids = files.filter(isOld).map(({id}) => id);
  if (ids.length === 0) return 'NULL';
  const [start, ordinal] = [`(bad._id & ~${maxOrdinal})`, `(bad._id & ${maxOrdinal})`];
  return `CASE WHEN ${fileId} IN (${ids}) THEN (SELECT ${column} FROM ${schema}.log
    WHERE _id BETWEEN ${start} AND ${start} + bad.line - ${ordinal} AND _line < bad.line AND _time IS NOT NULL
    ORDER BY _id DESC LIMIT 1) END`;
}

function badLinesQuery(db: Database, tables: readonly StoredTable[]): string {
  const schemas = [...new Set(tables.map(({schema}) => schema))];
  const queries = schemas.map((schema, at) => {
    const all = tables.filter(table => table.schema === schema).flatMap(table => table.files);
    const files = inSourceOrder(all.filter(({reading}) => reading && badLineCount(reading.tally) > 0));
    const order = `${orderBy(db, `${badLinesView}_${schema}`, files)}${at > 0 ? ' + (1 << 52)' : ''}`;
    const isVersion1 = db.pragma(`${schema}.user_version`, {simple: true}) === 1;
    const times = ['_time', '_local'].map(
      column => `coalesce(${isVersion1 ? 'NULL' : column}, ${fromNearestRow(schema, column, files)}) AS ${column}`,
    );
    return `SELECT ${pathIn(schema)} AS file, line, reason, text, ${order} AS _order,
      ${isVersion1 ? "'rejected'" : 'cause'} AS cause, ${times} FROM ${schema}.rejects AS bad`;
  });
  return queries.join(' UNION ALL ');
}

/** Makes, for one connection, the views that a `Dataset` names. */
export function createViews(db: Database, tables: readonly StoredTable[]): void {
  db.function('not_loaded', {deterministic: true}, (_id: unknown) => {
    throw new NotLoadedError('The query needs a field that was left out of the load.');
  });
  const create = (name: string, query: string) => db.exec(`CREATE TEMP VIEW ${quote(name)} AS ${query}`);
  for (const table of tables) {
    for (const [name, query] of Object.entries(rowsQueries(db, table))) create(name, query);
    create(
      quartersView(table.name),
      `SELECT start AS _time, row_count AS _rows FROM ${table.schema}.quarters WHERE table_name = ${quoteText(table.table)}`,
    );
  }
  create(badLinesView, badLinesQuery(db, tables));
}
