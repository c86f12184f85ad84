import type {CatalogWriter} from '../ingest/catalog/catalog-writer.ts';
import type {StoredFile} from '../ingest/catalog/catalog.ts';
import {idRange} from '../ingest/catalog/schema.ts';
import {bytesOf} from '../ingest/gaps/gap.ts';
import type {ReadJob, RowBatch} from '../ingest/read/read-state.ts';
import type {ReadTask} from '../ingest/read/read-tasks.ts';
import type {RowWriter} from '../ingest/write/row-writer.ts';
import type {Micros} from '../query/dataset.ts';
import {quote} from '../query/quote.ts';
import {indexBy} from './indexes.ts';
import {TableWriter} from './table-writer.ts';
import {trimPipe} from './trim.ts';

/** A kill loses no more work than this, and the write-ahead log stays small. */
const maxUncommittedCells = 2_000_000;

/** For a smaller gap, moving the rows after it costs more than it saves. */
const minAppendedBytes = 2 ** 20;

type WriterOptions = {isArchive: boolean; keepFrom: Micros | undefined};

/** Keeps rows in the catalog's own database, so that one transaction covers both. */
export class SqliteWriter implements RowWriter {
  readonly diskPerInputByte = 1;
  readonly #catalog: CatalogWriter;
  readonly #options: WriterOptions;
  readonly #tables = new Map<string, TableWriter>();
  #uncommittedCells = 0;
  #hasAddedRows = false;
  /** The gap that was last made room for. */
  #gap: ReadJob['part'];

  constructor(catalog: CatalogWriter, options: WriterOptions) {
    this.#catalog = catalog;
    this.#options = options;
  }

  /** An archive outlasts its files, so it must have all their rows. */
  get allowsGaps(): boolean {
    return !this.#options.isArchive;
  }

  get isCommitDue(): boolean {
    return this.#uncommittedCells >= maxUncommittedCells;
  }

  remove(files: readonly StoredFile[]): void {
    for (const file of files) {
      const range = idRange(file.id);
      if (!this.#catalog.catalog.columns.has(file.table)) this.#table(file).drop();
      else if (file.reading?.tally.rows) this.#table(file).remove('_id BETWEEN ? AND ?', range);
      this.#catalog.prepared('DELETE FROM rejects WHERE _id BETWEEN ? AND ?').run(...range);
    }
  }

  write({stored: file, wanted, job}: ReadTask, {reading, undo, replaces, rows, badLines = [], end}: RowBatch): void {
    const table = this.#table(file);
    const [start, last] = idRange(file.id);
    // A record has at least one line, so rows that are numbered on from their first line leave room for those of gaps.
    const nextId = (name: string, line: number) =>
      reading.gaps ? start + BigInt(line) : this.#idFromEnd(name, file, 1) + 1n;
    if (replaces) table.remove('_id >= ? AND _id < ?', [start + BigInt(replaces.from), start + BigInt(replaces.to)]);
    if (undo?.rows) table.remove('_id BETWEEN ? AND ?', [this.#idFromEnd(file.table, file, undo.rows), last]);
    if (undo?.badLines) {
      const first = this.#idFromEnd('rejects', file, undo.badLines);
      this.#catalog.prepared('DELETE FROM rejects WHERE _id BETWEEN ? AND ?').run(first, last);
    }
    if (rows) {
      const fields = reading.tally.fields.map(([name]) => name);
      table.setColumns(this.#catalog.columnsFor(file.table, fields));
    }
    if (rows?.count && job.part && bytesOf(job.part) >= minAppendedBytes && job.part !== this.#gap) {
      table.setAsideFrom(nextId(file.table, rows.firstLine));
      this.#gap = job.part;
    }
    if (rows?.count) table.insert(rows, nextId(file.table, rows.firstLine));
    const insert = 'INSERT INTO rejects VALUES (?, ?, ?, ?, ?, ?, ?)';
    let id = 0n;
    for (const [at, {line, reason, text, cause, at: near}] of badLines.entries()) {
      id = at === 0 || reading.gaps ? nextId('rejects', line) : id + 1n;
      this.#catalog.prepared(insert).run(id, line, reason, text, cause, near?.time ?? null, near?.isLocal ? 1 : null);
    }
    this.#hasAddedRows ||= Boolean(rows?.count);
    this.#uncommittedCells += (rows?.cells.tags.length ?? 0) + 7 * badLines.length;

    const {isArchive, keepFrom} = this.#options;
    if (end && wanted.file.kind === 'pipe' && !isArchive && keepFrom !== undefined) {
      trimPipe({catalog: this.#catalog, table, file}, keepFrom);
    }
  }

  flush(): void {
    for (const table of this.#tables.values()) table.putBack();
    this.#uncommittedCells = 0;
  }

  /** An archive that is opened alone is only read, so it cannot wait for its index until one is needed. */
  finish(): void {
    this.flush();
    const {db, catalog} = this.#catalog;
    if (this.#options.isArchive && this.#hasAddedRows && catalog.columns.get('log')?.size) indexBy(db, '_time');
  }

  close(): void {}

  #table({table: name}: StoredFile): TableWriter {
    const table = this.#tables.get(name) ?? new TableWriter(this.#catalog.db, name);
    this.#tables.set(name, table);
    return table;
  }

  /** The `_id` of a file's row, counted from its last as 1. With no such row, the start of the file's range. */
  #idFromEnd(table: string, {id}: StoredFile, count: number): bigint {
    const range = idRange(id);
    const query = `SELECT _id FROM ${quote(table)} WHERE _id BETWEEN ? AND ? ORDER BY _id DESC LIMIT 1 OFFSET ?`;
    const statement = this.#catalog.prepared(query).pluck().safeIntegers();
    const found = statement.get(...range, count - 1);
    return typeof found === 'bigint' ? found : range[0];
  }
}
