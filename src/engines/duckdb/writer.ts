// Keeps rows in Parquet files in the cache, called parts, and lists each file's parts in the catalog. Rows from the
// loaders are staged until a flush turns them into a part. Rows that DuckDB parsed itself arrive as a part already.

import type {DuckDBInstance} from '@duckdb/node-api';
import type {CatalogWriter} from '../../ingest/catalog/catalog-writer.ts';
import type {StoredFile} from '../../ingest/catalog/catalog.ts';
import type {Location} from '../../ingest/location.ts';
import type {ReadTask, TaskBatch} from '../../ingest/read/read-tasks.ts';
import {foldOverflow} from '../../ingest/write/overflow.ts';
import type {RowWriter} from '../../ingest/write/row-writer.ts';
import {Connection, openInstance} from './driver.ts';
import {makeFolders, partNamesOf, partsOf, removeUnusedParts, scanOf} from './parts.ts';
import type {Part, PartBatch, Parts} from './parts.ts';
import {readFile} from './read-file.ts';
import {Staging} from './staging.ts';
import {writePart} from './write-part.ts';
import type {PartContext} from './write-part.ts';

/** A kill loses no more work than this. */
const maxStagedBytes = 64 * 2 ** 20;
/** A followed file gains a small part with every load, and this many of them are merged. */
const minMergedParts = 8;
const maxMergedPartRows = 50_000;

type WriterOptions = {
  location: Location;
  scratch: string;
  /** The parts that this engine's queries may still be reading. */
  partsInUse: readonly string[];
  signal: AbortSignal | undefined;
};

function withoutLast(parts: readonly Part[], rows: number): Part[] {
  const kept = [...parts];
  for (let left = rows; left > 0 && kept.length > 0;) left -= kept.pop()?.rows ?? 0;
  return kept;
}

export class DuckdbWriter implements RowWriter {
  readonly diskPerInputByte = 0.4;
  readonly allowsGaps = false;
  isCommitDue = false;
  readonly #catalog: CatalogWriter;
  readonly #instance: DuckDBInstance;
  readonly #context: PartContext;
  readonly #partsInUse: readonly string[];
  #staged: {file: StoredFile; rows: Staging; badLines: Staging} | undefined;
  /** Whether the last records written could still grow. */
  #isUnsettled = false;

  private constructor(
    catalog: CatalogWriter,
    instance: DuckDBInstance,
    connection: Connection,
    options: WriterOptions,
  ) {
    this.#catalog = catalog;
    this.#instance = instance;
    this.#context = {location: options.location, scratch: options.scratch, connection};
    this.#partsInUse = options.partsInUse;
  }

  static async open(catalog: CatalogWriter, options: WriterOptions): Promise<DuckdbWriter> {
    makeFolders(options.location, options.scratch);
    const instance = await openInstance(options.scratch);
    return new DuckdbWriter(catalog, instance, await Connection.to(instance, options.signal), options);
  }

  async *read(tasks: readonly ReadTask[]): AsyncGenerator<TaskBatch> {
    for (const task of tasks) {
      const columnsFor = (fields: readonly string[]) => this.#catalog.columnsFor(task.stored.table, fields);
      for await (const batch of readFile(task, {context: this.#context, columnsFor})) yield {task, batch};
    }
  }

  /** Their parts are no longer listed, and `finish` deletes those. */
  remove(): void {}

  async write({stored: file}: ReadTask, {reading, undo, rows, badLines = [], part, end}: PartBatch): Promise<void> {
    // Only whole parts can be undone, so records that could still grow start a part of their own.
    const isUnsettled = reading.resume?.tally !== undefined;
    if (undo || part || (isUnsettled && !this.#isUnsettled)) await this.flush();
    this.#isUnsettled = isUnsettled;

    const {parts, badLineParts} = partsOf(file);
    if (undo) {
      this.#setParts(file, {
        parts: await this.#merged(withoutLast(parts, undo.rows)),
        badLineParts: await this.#merged(withoutLast(badLineParts, undo.badLines)),
      });
    }
    if (part) this.#setParts(file, {parts: [...parts, part], badLineParts});

    const staged = (this.#staged ??= {file, rows: new Staging(this.#context), badLines: new Staging(this.#context)});
    if (rows) {
      const fields = reading.tally.fields.map(([name]) => name);
      const columns = this.#catalog.columnsFor(file.table, fields);
      const folded = foldOverflow(rows, field => columns.has(field));
      staged.rows.addRows(folded, field => columns.get(field) ?? field);
    }
    staged.badLines.addBadLines(badLines);
    this.isCommitDue = Boolean(part ?? end) || staged.rows.bytes + staged.badLines.bytes >= maxStagedBytes;
  }

  async flush(): Promise<void> {
    if (!this.#staged) return;
    const {file, rows, badLines} = this.#staged;
    const {parts, badLineParts} = partsOf(file);
    this.#staged = undefined;
    this.#setParts(file, {
      parts: [...parts, ...(await rows.finish())],
      badLineParts: [...badLineParts, ...(await badLines.finish())],
    });
  }

  /** A part is deleted only once a commit has stopped listing it. */
  async finish(): Promise<void> {
    await this.flush();
    this.#catalog.checkpoint();
    const {location, scratch} = this.#context;
    removeUnusedParts(location, scratch, new Set([...this.#partsInUse, ...partNamesOf(this.#catalog.catalog.files)]));
  }

  close(): void {
    this.#context.connection.close();
    this.#instance.closeSync();
  }

  #setParts(file: StoredFile, parts: Parts): void {
    this.#catalog.change(Object.assign(file, parts), {});
  }

  async #merged(parts: Part[]): Promise<Part[]> {
    const first = parts.findLastIndex(({start, rows}) => start !== undefined || rows > maxMergedPartRows) + 1;
    if (parts.length - first < minMergedParts) return parts;
    const small = scanOf(this.#context.location, parts.slice(first));
    return [...parts.slice(0, first), await writePart(this.#context, `SELECT * FROM ${small}`)];
  }
}
