import {maxFields, maxRejectCharacters, overflowField} from './limits.ts';
import type {Batch, Cell, Position, ReadOptions} from './records.ts';

/** Where a record's text lies. */
export type TextSpan = Position & {length: number};

/** The column of a field that did not fit under the limit. */
export const noColumn = -1;

export function cellAsJson(cell: Cell): string {
  return typeof cell === 'bigint' ? String(cell) : JSON.stringify(cell);
}

function emptyBatch(): Omit<Batch, 'fields' | 'settled'> {
  return {records: [], lines: [], offsets: [], lengths: [], rejects: [], oddities: {}};
}

/** Collects what a parser finds, and gives each field its column. */
export class BatchBuilder {
  readonly #fields: string[] = [];
  readonly #columns = new Map<string, number>();
  readonly #addedFields: string[] = [];
  readonly #missing: ReadonlySet<Cell>;
  readonly #textFields: ReadonlySet<string>;
  readonly #wanted: readonly string[] | undefined;
  readonly #textColumns: number[] = [];
  #overflow: string[] = [];
  /** How many times the record being built has had each repeated field. */
  #repeats: {record: Cell[]; copies: Map<string, number>} | undefined;
  #batch = emptyBatch();
  #beforeAdd: ((record: Cell[], span: TextSpan) => void) | undefined;

  constructor({missing = [], text = []}: ReadOptions, wanted?: readonly string[]) {
    this.#wanted = wanted;
    this.#missing = new Set(missing);
    this.#textFields = new Set(text);
  }

  /** Whether a parser must leave this field's values as they are written. */
  staysText(field: string): boolean {
    return this.#textFields.has(field);
  }

  /** A parser may leave out a field that is not wanted. */
  wants(field: string): boolean {
    return this.#wanted?.includes(field) ?? true;
  }

  column(field: string): number {
    const known = this.#columns.get(field);
    if (known !== undefined) return known;
    // JSON can spell half a character, which a database would hand back as another name.
    if (/\p{Cs}/u.test(field)) return this.column(field.replaceAll(/\p{Cs}/gu, '\ufffd'));
    return this.#fields.length < maxFields ? this.#addField(field) : noColumn;
  }

  /** Puts a value into the record being built. A field that it already has is kept, and this one numbered. */
  set(record: Cell[], field: string, value: Cell, column = this.column(field)): void {
    if (column === noColumn) {
      if (value !== null) this.#overflow.push(`${JSON.stringify(field)}:${cellAsJson(value)}`);
    } else if (column >= record.length) {
      while (record.length < column) record.push(null);
      record.push(value);
    } else if (record[column] === null) {
      record[column] = value;
    } else {
      this.#setRepeated(record, field, value);
    }
  }

  /** Like `set`, for a field that is worked out from the record's own. */
  setAdded(record: Cell[], field: string, value: Cell): void {
    const known = this.#fields.length;
    this.set(record, field, value);
    if (this.#fields.length > known) this.#addedFields.push(...this.#fields.slice(known));
  }

  /** Says that a field, if it comes, is worked out from the records' own. */
  markAdded(field: string): void {
    this.#addedFields.push(field);
  }

  /** Lets a wrapper around the parser add fields of its own to every record. */
  onBeforeAdd(callback: (record: Cell[], span: TextSpan) => void): void {
    this.#beforeAdd = callback;
  }

  add(record: Cell[], span: TextSpan): void {
    this.#beforeAdd?.(record, span);
    if (this.#overflow.length > 0) this.#addOverflow(record);
    if (this.#missing.size > 0) this.#clearMissing(record);
    for (const column of this.#textColumns) {
      const cell = record[column] ?? null;
      if (cell !== null) record[column] = String(cell);
    }
    const batch = this.#batch;
    batch.records.push(record);
    batch.lines.push(span.line);
    batch.offsets.push(span.offset);
    batch.lengths.push(span.length);
  }

  reject({line, offset}: Position, reason: string, text: string): void {
    this.#overflow = [];
    this.#batch.rejects.push({line, offset, reason, text: text.slice(0, maxRejectCharacters)});
  }

  /** Reports a line that is kept as part of a record, but was not understood. */
  misread({line, offset}: Position, reason: string, text: string): void {
    (this.#batch.misread ??= []).push({line, offset, reason, text: text.slice(0, maxRejectCharacters)});
  }

  /** Counts something harmless, under a phrase that reads well after a number. */
  countOddity(oddity: string): void {
    this.#batch.oddities[oddity] = (this.#batch.oddities[oddity] ?? 0) + 1;
  }

  /** Hands over what was collected since the last call. */
  take(settled: Position): Batch {
    const batch = {...this.#batch, fields: [...this.#fields], settled: {offset: settled.offset, line: settled.line}};
    this.#batch = emptyBatch();
    return this.#addedFields.length > 0 ? {...batch, addedFields: [...this.#addedFields]} : batch;
  }

  #addField(field: string): number {
    const column = this.#fields.push(field) - 1;
    this.#columns.set(field, column);
    if (this.staysText(field)) this.#textColumns.push(column);
    return column;
  }

  #setRepeated(record: Cell[], field: string, value: Cell): void {
    if (this.#repeats?.record !== record) this.#repeats = {record, copies: new Map()};
    const copy = (this.#repeats.copies.get(field) ?? 1) + 1;
    this.#repeats.copies.set(field, copy);
    this.set(record, `${field}_${copy}`, value);
  }

  #addOverflow(record: Cell[]): void {
    const column = this.#columns.get(overflowField) ?? this.#addField(overflowField);
    while (record.length <= column) record.push(null);
    record[column] = `{${this.#overflow.join(',')}}`;
    this.#overflow = [];
    this.countOddity(`records have fields past the limit of ${maxFields}, which went into ${overflowField}`);
  }

  #clearMissing(record: Cell[]): void {
    for (let column = 0; column < record.length; column++) {
      const cell = record[column];
      if (typeof cell === 'string' && this.#missing.has(cell)) record[column] = null;
    }
  }
}
