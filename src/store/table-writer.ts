import type {Database, Statement} from 'better-sqlite3';
import {quote} from '../query/quote.ts';
import {quarterHour} from '../query/time/duration.ts';
import {foldOverflow} from '../ingest/write/overflow.ts';
import {cellUnpacker, isSequence} from '../ingest/read/packing.ts';
import type {SqlValue} from '../ingest/read/packing.ts';
import {ownColumns} from '../ingest/read/rows.ts';
import type {PackedRows} from '../ingest/read/rows.ts';

/** Many rows a statement halve the cost of a row; beyond this there is no more to gain. */
const cellsPerStatement = 300;
const maxStatementsKept = 32;
const maxRowsSetAside = 5000;

type InsertShape = {columns: readonly string[]; isComputed: readonly boolean[]; size: number; isAtEnd: boolean};

/** Adds and removes the rows of one table, and keeps its columns and its counts per quarter hour in step. */
export class TableWriter {
  readonly #db: Database;
  readonly #table: string;
  /** The column of each field. */
  #columns: ReadonlyMap<string, string> = new Map();
  /** The columns that the table has, once they have been looked up. */
  #existing: Set<string> | undefined;
  #hasSetAside = false;
  readonly #statements = new Map<string, Statement<unknown[]>>();
  readonly #countQuarter: Statement<[string, number, number]>;

  constructor(db: Database, table: string) {
    this.#db = db;
    this.#table = table;
    this.#countQuarter = db.prepare(
      'INSERT INTO quarters VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET row_count = row_count + excluded.row_count',
    );
  }

  /** Makes the table if need be, and adds the columns that it lacks. */
  setColumns(columns: ReadonlyMap<string, string>): void {
    this.#columns = columns;
    const existing = this.#existingColumns();
    // A field's column has no type, so that SQLite converts nothing: `007` stays text and 7 an integer.
    const added = [...columns.values()].filter(column => !existing.has(column)).map(quote);
    if (added.length > 0) this.putBack();
    if (existing.size === 0) {
      const all = ['_id INTEGER PRIMARY KEY', ...ownColumns.map(column => `${column} INTEGER`), ...added];
      this.#db.exec(`CREATE TABLE ${quote(this.#table)} (${all.join(', ')})`);
    } else {
      for (const column of added) this.#db.exec(`ALTER TABLE ${quote(this.#table)} ADD COLUMN ${column}`);
    }
    if (existing.size === 0 || added.length > 0) this.#existing = undefined;
  }

  /** Appending is a third quicker than inserting before other rows, so a few rows after a gap wait in another table. */
  setAsideFrom(id: bigint): void {
    const later = `FROM ${quote(this.#table)} WHERE _id >= ${id}`;
    const count = this.#db.prepare<[], number>(`SELECT count(*) FROM (SELECT 1 ${later} LIMIT ${maxRowsSetAside + 1})`);
    if (this.#hasSetAside || (count.pluck().get() ?? 0) > maxRowsSetAside) return;
    this.#db.exec(`CREATE TEMP TABLE _set_aside AS SELECT * ${later}; DELETE ${later}`);
    this.#hasSetAside = true;
  }

  putBack(): void {
    if (this.#hasSetAside)
      this.#db.exec(`INSERT INTO ${quote(this.#table)} SELECT * FROM _set_aside; DROP TABLE _set_aside`);
    this.#hasSetAside = false;
  }

  insert(given: PackedRows, firstId: bigint): void {
    const {count, own, fields, cells, quarters} = foldOverflow(given, field => this.#columns.has(field));
    if (own.includes('_weight')) this.#addWeightColumn();
    const columns = [...own, ...fields.map(field => quote(this.#columns.get(field) ?? field))];
    // Binding a value costs more than storing it, so SQLite works out lines that count up and flags that stay the same.
    const isComputed = columns.map((column, at) =>
      column === '_line' || column === '_local'
        ? isSequence(cells, at, columns.length, Number(column === '_line'))
        : false,
    );
    const unpack = cellUnpacker(cells, isComputed);
    const boundColumns = isComputed.filter(computed => !computed).length;
    const isAtEnd = !this.#prepared(`SELECT 1 FROM ${quote(this.#table)} WHERE _id >= ?`).get(firstId);
    let done = 0;
    for (const size of [Math.ceil(cellsPerStatement / columns.length), 1]) {
      if (count - done < size) continue;
      const statement = this.#insertOf({columns, isComputed, size, isAtEnd});
      const values = Array<SqlValue>(size * boundColumns).fill(null);
      for (; count - done >= size; done += size) {
        statement.run({id: firstId + BigInt(done), line: BigInt(given.firstLine + done)}, ...unpack(values));
      }
    }
    for (const [start, rows] of quarters) this.#countQuarter.run(this.#table, start, rows);
  }

  /** Removes the rows that a condition picks, and says how many they were. */
  remove(condition: string, values: SqlValue[]): number {
    this.putBack();
    const rows = `FROM ${quote(this.#table)} WHERE ${condition}`;
    const start = `_time - (_time % ${quarterHour} + ${quarterHour}) % ${quarterHour}`;
    const counting = `SELECT ${start}, count(*) ${rows} AND _time IS NOT NULL GROUP BY 1`;
    const quarters = this.#db
      .prepare<SqlValue[], [number, number]>(counting)
      .raw()
      .all(...values);
    const dropEmpty = this.#db.prepare('DELETE FROM quarters WHERE table_name = ? AND start = ? AND row_count = 0');
    for (const [quarter, count] of quarters) {
      this.#countQuarter.run(this.#table, quarter, -count);
      dropEmpty.run(this.#table, quarter);
    }
    return this.#db.prepare(`DELETE ${rows}`).run(...values).changes;
  }

  /** Quicker than removing every row. */
  drop(): void {
    this.#db.exec(`DROP TABLE IF EXISTS ${quote(this.#table)}`);
    this.#db.prepare('DELETE FROM quarters WHERE table_name = ?').run(this.#table);
    this.#existing = undefined;
    this.#statements.clear();
  }

  #existingColumns(): Set<string> {
    const names = () => this.#db.prepare<[string], string>('SELECT name FROM pragma_table_info(?)').pluck();
    return (this.#existing ??= new Set(names().all(this.#table)));
  }

  /** Only a cache has grouped rows, so the column is no part of an archive's format. */
  #addWeightColumn(): void {
    if (this.#existingColumns().has('_weight')) return;
    this.putBack();
    this.#db.exec(`ALTER TABLE ${quote(this.#table)} ADD COLUMN _weight INTEGER`);
    this.#existing = undefined;
  }

  #insertOf({columns, isComputed, size, isAtEnd}: InsertShape): Statement<unknown[]> {
    return this.#prepared(`${size} ${isAtEnd} ${isComputed} ${columns}`, () => {
      // Left to itself SQLite counts on from the last id, and need not search for the row's place.
      const idOf = (row: number) => (isAtEnd && row > 0 ? 'NULL' : `@id + ${row}`);
      const valuesOf = (row: number) =>
        columns.map((column, at) => (!isComputed[at] ? '?' : column === '_line' ? `@line + ${row}` : '1'));
      const rows = Array.from({length: size}, (_, row) => `(${idOf(row)}, ${valuesOf(row)})`);
      // OR FAIL spares SQLite a journal for each statement. A failure rolls back the whole transaction anyway.
      return `INSERT OR FAIL INTO ${quote(this.#table)} (_id, ${columns}) VALUES ${rows}`;
    });
  }

  #prepared(key: string, textOf = () => key): Statement<unknown[]> {
    let statement = this.#statements.get(key);
    if (!statement) {
      if (this.#statements.size >= maxStatementsKept) this.#statements.clear();
      this.#statements.set(key, (statement = this.#db.prepare(textOf())));
    }
    return statement;
  }
}
