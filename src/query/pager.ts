import type {Micros} from './dataset.ts';
import type {Row, Value} from './value.ts';

/** What a row of a text log shows as a line, whichever of its fields these come from. */
export type LogLine = {level: Value; source: Value; program: Value; body: Value};

/** A raw row, with what is needed to page on from it. */
export type PagedRow = {
  cells: Row;
  /** The row's sort keys. The last is unique in the dataset. */
  cursor: Row;
  time: Micros | null;
  isError: boolean;
  line?: LogLine;
};

/** A row and its index from 0. */
export type IndexedRow = {row: PagedRow; index: number};

export type PageDirection = 'after' | 'before';

/** Rows, errors and warnings in equal buckets of time. The arrays are shorter than `buckets` while counting goes on. */
export type Volume = {
  first: Micros;
  last: Micros;
  length: Micros;
  buckets: number;
  rows: number[];
  errors: number[];
  warnings: number[];
};

export type VolumeRequest = {
  buckets: number;
  /** Each query covers about this many rows, so that paging can go on between them. */
  maxRowsPerQuery: number;
  signal?: AbortSignal;
};

/** Pages through raw rows by key, so that the last page costs what the first does. */
export type Pager = {
  /** Whether rows come with a `line`. */
  hasLines: boolean;
  /** Whether the log tells errors from other rows. */
  hasErrors: boolean;
  /** Undefined if the rows are not sorted by time. */
  timeOrder: 'ascending' | 'descending' | undefined;
  /** The rows that follow a row, or the first ones. */
  after(row: PagedRow | undefined, count: number, signal?: AbortSignal): Promise<PagedRow[]>;
  /** The rows that lead up to a row, or the last ones; in listing order. */
  before(row: PagedRow | undefined, count: number, signal?: AbortSignal): Promise<PagedRow[]>;
  /** The next row that contains the text in any field. The search wraps around. */
  find(text: string, from: IndexedRow, direction: PageDirection, signal?: AbortSignal): Promise<IndexedRow | undefined>;
  /** The next row that is an error. The search stops at the end. */
  findError(from: IndexedRow, direction: PageDirection, signal?: AbortSignal): Promise<IndexedRow | undefined>;
  /** The same for a warning, or a request that was answered with a 4xx. */
  findWarning(from: IndexedRow, direction: PageDirection, signal?: AbortSignal): Promise<IndexedRow | undefined>;
  /** The first row at or past a time, else the last that has a time. The rows must be in order of time. */
  findTime(time: Micros, from: IndexedRow, signal?: AbortSignal): Promise<IndexedRow | undefined>;
  /** A row of another listing of the same log, if this one has it too. */
  findRow(row: PagedRow, signal?: AbortSignal): Promise<IndexedRow | undefined>;
  /** How many rows come before a row of a listing in the same order, whether or not this one has it. */
  indexOf(row: PagedRow, signal?: AbortSignal): Promise<number>;
  /** A row's values of fields that may not be listed, such as `pattern`. */
  valuesOf(row: PagedRow, fields: readonly string[], signal?: AbortSignal): Promise<Row>;
  /** Counts the rows over time, and yields what is known after each query. Nothing if no row has a time. */
  volume(request: VolumeRequest): AsyncIterable<Volume>;
  /** The record as its file has it. */
  original(row: PagedRow, signal?: AbortSignal): Promise<string>;
};
