import type {StoredFile} from '../../ingest/catalog/catalog.ts';
import {foldOverflow} from '../../ingest/write/overflow.ts';
import type {RowBatch, ReadState} from '../../ingest/read/read-file.ts';
import type {Writer} from '../../store/writer.ts';
import {partsOf, scanOf} from './parts.ts';
import type {Part, Parts} from './parts.ts';
import {Staging} from './staging.ts';
import {writePart} from './write-part.ts';
import type {PartContext} from './write-part.ts';

/** A kill loses no more work than this. */
const maxStagedBytes = 64 * 2 ** 20;
/** A followed file gains a small part with every load, and so many of them are merged. */
const merging = {parts: 8, rows: 50_000};

function withoutLast(parts: readonly Part[], rows: number): Part[] {
  const kept = [...parts];
  for (let left = rows; left > 0 && kept.length > 0;) left -= kept.pop()?.rows ?? 0;
  return kept;
}

/** Turns what is read from one file into parts. The catalog learns of a part only together with the reading that led to it. */
export class EntryWriter {
  readonly context: PartContext;
  reading: ReadState | undefined;
  readonly #writer: Writer;
  readonly #entry: StoredFile;
  #kept: Parts;
  #rows: Staging;
  #rejects: Staging;

  constructor(context: PartContext, writer: Writer, file: StoredFile) {
    this.context = context;
    this.reading = file.reading;
    this.#writer = writer;
    this.#entry = file;
    this.#kept = partsOf(file);
    [this.#rows, this.#rejects] = [new Staging(context), new Staging(context)];
  }

  /** The column of each field, these among them as far as there is room. */
  columnsFor(fields: readonly string[]): ReadonlyMap<string, string> {
    const {table} = this.#entry;
    this.#writer.table(table).provide(fields);
    return this.#writer.catalog.columns.get(table) ?? new Map();
  }

  async addPiece({reading, undo, rows, rejects = []}: RowBatch): Promise<void> {
    // Only whole parts can be undone, so records that could still grow start a part of their own.
    const startsUnsettled = reading.resume?.tally !== undefined && this.reading?.resume?.tally === undefined;
    if (undo !== undefined || startsUnsettled) await this.#flush();
    if (undo) {
      this.#kept = {
        parts: await this.#merged(withoutLast(this.#kept.parts, undo.rows)),
        rejectParts: await this.#merged(withoutLast(this.#kept.rejectParts, undo.rejects)),
      };
    }
    if (rows) {
      const columns = this.columnsFor(reading.tally.fields.map(([name]) => name));
      const folded = foldOverflow(rows, field => columns.has(field));
      this.#rows.addRows(folded, field => columns.get(field) ?? field);
    }
    this.#rejects.addRejects(rejects);
    this.reading = reading;
    if (this.#rows.bytes + this.#rejects.bytes >= maxStagedBytes) await this.commit();
  }

  async addPart(part: Part, reading: ReadState): Promise<void> {
    await this.#flush();
    this.#kept = {...this.#kept, parts: [...this.#kept.parts, part]};
    this.reading = reading;
    await this.commit();
  }

  async commit(changes: Partial<StoredFile> = {}): Promise<void> {
    await this.#flush();
    this.#writer.change(this.#entry, {...changes, ...this.#kept, reading: this.reading});
    this.#writer.checkpoint();
  }

  async #flush(): Promise<void> {
    this.#kept = {
      parts: [...this.#kept.parts, ...(await this.#rows.finish())],
      rejectParts: [...this.#kept.rejectParts, ...(await this.#rejects.finish())],
    };
    [this.#rows, this.#rejects] = [new Staging(this.context), new Staging(this.context)];
  }

  async #merged(parts: Part[]): Promise<Part[]> {
    const first = parts.findLastIndex(({start, rows}) => start !== undefined || rows > merging.rows) + 1;
    if (parts.length - first < merging.parts) return parts;
    const small = scanOf(this.context.location, parts.slice(first));
    return [...parts.slice(0, first), await writePart(this.context, `SELECT * FROM ${small}`)];
  }
}
