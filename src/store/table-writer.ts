import type {Database, Statement} from 'better-sqlite3';
import {maxFields, overflowField} from '../loaders/limits.ts';
import {quote} from '../query/quote.ts';
import {columnNamer} from '../ingest/write/column-names.ts';
import {foldOverflow} from '../ingest/write/overflow.ts';
import {cellUnpacker} from '../ingest/read/packing.ts';
import type {SqlValue} from '../ingest/read/packing.ts';
import {ownColumns, quarterMicros} from '../ingest/read/rows.ts';
import type {PackedRows} from '../ingest/read/rows.ts';

/** Many rows a statement halve the cost of a row; beyond this there is no more to gain. */
const cellsPerStatement = 300;
const maxStatementsKept = 32;

/** Adds and removes the rows of one table, and keeps its columns and its counts per quarter hour in step. */
export class TableWriter {
  readonly #db: Database;
  readonly #table: string;
  /** The column of each field. It is the catalog's own map, and is empty while the table does not exist. */
  readonly #columns: Map<string, string>;
  readonly #inserts = new Map<string, Statement<unknown[]>>();
  readonly #countQuarter: Statement<[string, number, number]>;

  constructor(db: Database, table: string, columns: Map<string, string>) {
    this.#db = db;
    this.#table = table;
    this.#columns = columns;
    this.#countQuarter = db.prepare(
      'INSERT INTO quarters VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET row_count = row_count + excluded.row_count',
    );
  }

  /** Makes the table if need be, with a column for each of the fields that there is room for. */
  provide(fields: readonly string[]): void {
    const unknown = fields.filter(field => !this.#columns.has(field));
    const room = Math.max(0, maxFields - this.#columns.size);
    const fitting = unknown.length <= room ? unknown : [...unknown.slice(0, room), overflowField];
    const added = [...new Set(fitting)].filter(field => !this.#columns.has(field));
    if (added.length === 0 && this.#columns.size > 0) return;

    const columnFor = columnNamer(this.#columns.values());
    const record = this.#db.prepare(`INSERT INTO fields VALUES (?, ?, ?, 'empty')`);
    const columns = added.map(field => {
      const column = columnFor(field);
      this.#columns.set(field, column);
      record.run(this.#table, field, column);
      return quote(column);
    });
    // A field's column has no type, so that SQLite converts nothing: `007` stays text and 7 an integer.
    const table = quote(this.#table);
    if (this.#db.prepare(`SELECT 1 FROM sqlite_schema WHERE name = ?`).get(this.#table)) {
      for (const column of columns) this.#db.exec(`ALTER TABLE ${table} ADD COLUMN ${column}`);
    } else {
      const all = ['_id INTEGER PRIMARY KEY', ...ownColumns.map(column => `${column} INTEGER`), ...columns];
      this.#db.exec(`CREATE TABLE ${table} (${all.join(', ')})`);
    }
  }

  insert(given: PackedRows, firstId: bigint): void {
    const {count, fields, cells, quarters} = foldOverflow(given, field => this.#columns.has(field));
    const columns = [...ownColumns, ...fields.map(field => quote(this.#columns.get(field) ?? field))];
    const unpack = cellUnpacker(cells);
    const isAtEnd = !this.#db.prepare(`SELECT 1 FROM ${quote(this.#table)} WHERE _id >= ?`).get(firstId);
    let done = 0;
    for (const size of [Math.ceil(cellsPerStatement / columns.length), 1]) {
      if (count - done < size) continue;
      const statement = this.#insertOf(columns, size, isAtEnd);
      const values = Array.from<SqlValue>({length: size * columns.length});
      for (; count - done >= size; done += size) statement.run({id: firstId + BigInt(done)}, ...unpack(values));
    }
    for (const [start, rows] of quarters) this.#countQuarter.run(this.#table, start, rows);
  }

  /** Removes the rows that a condition picks, and says how many they were. */
  remove(condition: string, values: SqlValue[]): number {
    const rows = `FROM ${quote(this.#table)} WHERE ${condition}`;
    const start = `_time - (_time % ${quarterMicros} + ${quarterMicros}) % ${quarterMicros}`;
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

  /** Quicker than removing every row, and frees the columns for other fields. */
  drop(): void {
    this.#db.exec(`DROP TABLE IF EXISTS ${quote(this.#table)}`);
    for (const table of ['fields', 'quarters']) {
      this.#db.prepare(`DELETE FROM ${table} WHERE table_name = ?`).run(this.#table);
    }
    this.#columns.clear();
    this.#inserts.clear();
  }

  #insertOf(columns: readonly string[], size: number, isAtEnd: boolean): Statement<unknown[]> {
    const key = `${size} ${isAtEnd} ${columns.join()}`;
    let statement = this.#inserts.get(key);
    if (!statement) {
      // Left to itself SQLite counts on from the last id, and need not search for the row's place.
      const idOf = (at: number) => (isAtEnd && at > 0 ? 'NULL' : `@id + ${at}`);
      const rows = Array.from({length: size}, (_, at) => `(${idOf(at)}${', ?'.repeat(columns.length)})`);
      // OR FAIL spares SQLite a journal for each statement. A failure rolls back the whole transaction anyway.
      statement = this.#db.prepare(`INSERT OR FAIL INTO ${quote(this.#table)} (_id, ${columns}) VALUES ${rows}`);
      if (this.#inserts.size >= maxStatementsKept) this.#inserts.clear();
      this.#inserts.set(key, statement);
    }
    return statement;
  }
}
