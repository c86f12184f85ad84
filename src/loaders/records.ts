import type {Kind} from './catalogue/kind.ts';

/** An integer is a `bigint` only when a `number` cannot hold it exactly. */
export type Cell = null | number | bigint | string | boolean;

/** The flags that override detection, and what a profile knows of its files. */
export type ReadOptions = {
  inputFormat?: string;
  encoding?: string;
  delimiter?: string;
  /** The header's line number, `none`, or the columns' names with commas between. */
  header?: string;
  /** Names for a CSV file whose first row is a record. */
  columns?: string[];
  /** A regular expression for lines of text, with a named group for each field. */
  pattern?: string;
  /** An nginx `log_format` or an Apache `LogFormat`. */
  logFormat?: string;
  /** The user's own kind of record. */
  kind?: Kind & {logFormat?: string};
  /** Texts that mean missing in every column. */
  missing?: string[];
  /** Fields that stay text, by exact name. */
  text?: string[];
};

/** What a file's kind knows of its times: the one field that has them, and whether those without a zone are UTC. */
export type TimeHint = {field?: string; isUtc?: boolean};

/** Where a record starts: a byte offset into the decompressed file, and a line from 1. */
export type Position = {offset: number; line: number};

export type ReadStart = Position & {
  /** The read stops at this offset, as if the file ended there. */
  end?: number;
  /** Only these fields and the time will be looked at, so a parser may leave the others out. */
  fields?: readonly string[];
};

export type Reject = Position & {reason: string; text: string};

/** Some consecutive records of one file. */
export type Batch = {
  /** Every field seen so far in this read. Later batches only add to the end. */
  fields: readonly string[];
  /** Those of `fields` that were worked out from a record's own keys or cells. */
  addedFields?: readonly string[];
  /** Cells in the order of `fields`. A record may stop short of the last fields, which it then lacks. */
  records: Cell[][];
  /** For each record: its first line, and its offset and length in bytes (0 where it has no text of its own). */
  lines: number[];
  offsets: number[];
  lengths: number[];
  rejects: Reject[];
  /** Lines that were joined to the record above, although they are plainly records of another kind. */
  misread?: Reject[];
  /**
   * Everything before this position is final. Records and rejects at or after it could still grow, so a later
   * read starts here and gives them again.
   */
  settled: Position;
  /** How often each harmless oddity occurred in this batch, by a phrase that reads well after a count. */
  oddities: Record<string, number>;
  /** Its oddities lie after `settled`, though it has no record there, so a later read counts them again. */
  isProvisional?: boolean;
};

/** The first records of a file. */
export type Sample = {fields: readonly string[]; records: Cell[][]};
