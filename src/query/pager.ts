import type {Row} from './value.ts';

/** A raw row, with what is needed to page on from it. */
export type PagedRow = {cells: Row; cursor: Row};

/** Pages through raw rows by key, so that the last page costs what the first does. */
export type Pager = {
  /** The rows that follow a row, or the first ones. */
  after(row: PagedRow | undefined, count: number, signal?: AbortSignal): Promise<PagedRow[]>;
  /** The rows that lead up to a row, or the last ones; in listing order. */
  before(row: PagedRow | undefined, count: number, signal?: AbortSignal): Promise<PagedRow[]>;
  /** The next row that contains the text in any field, with its index from 0. The search wraps around. */
  find(
    text: string,
    from: PagedRow,
    direction: 'after' | 'before',
    signal?: AbortSignal,
  ): Promise<{row: PagedRow; index: number} | undefined>;
  /** The record as its file has it. */
  original(row: PagedRow, signal?: AbortSignal): Promise<string>;
};
