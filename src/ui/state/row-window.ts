// Holds the few hundred raw rows around the cursor, out of any number. The pager fetches by key, from a known row or
// from either end, and never by offset. So the window grows from its own edges and drops rows from the far side, and
// counts indexes itself. A jump starts from a row that a query found, and fetches on both sides of it.

import type {IndexedRow, PageDirection, PagedRow, Pager} from '../../query/pager.ts';
import {clamp} from './scroll.ts';

const rowsPerFetch = 400;
/** Rows kept ready on either side of the cursor: more than any screen shows. */
const margin = 150;
/** After a jump. Another often follows, which makes any more a waste. */
const rowsPerSide = margin + 20;
const maxRowsHeld = 3 * rowsPerFetch;

export class RowWindow {
  #rows: PagedRow[] = [];
  /** The index of the first row held. */
  #start = 0;

  constructor(
    readonly pager: Pager,
    readonly count: number,
  ) {}

  get held(): readonly PagedRow[] {
    return this.#rows;
  }

  get #end(): number {
    return this.#start + this.#rows.length;
  }

  at(index: number): PagedRow | undefined {
    return this.#rows[index - this.#start];
  }

  /** The nearest held row beyond an index that passes a test. */
  findHeld(test: (row: PagedRow) => boolean, from: number, direction: PageDirection): IndexedRow | undefined {
    const step = direction === 'after' ? 1 : -1;
    for (let index = from + step, row; (row = this.at(index)); index += step) if (test(row)) return {row, index};
    return undefined;
  }

  /** Whether a screen around the index can be drawn without fetching. */
  covers(index: number): boolean {
    return this.#start <= Math.max(0, index - margin) && this.#end >= Math.min(this.count, index + margin);
  }

  /** Fetches the rows around an index near those held or near either end, and returns the nearest that exists. */
  async fetchNear(index: number, signal: AbortSignal): Promise<number> {
    if (this.covers(index)) return index;
    const {pager} = this;
    if (index < margin) {
      this.#hold(await pager.after(undefined, rowsPerFetch, signal), 0, signal);
    } else if (index >= this.count - margin) {
      const rows = await pager.before(undefined, rowsPerFetch, signal);
      this.#hold(rows, this.count - rows.length, signal);
    } else if (index - margin < this.#start) {
      const rows = await pager.before(this.#rows[0], rowsPerFetch, signal);
      this.#hold([...rows, ...this.#rows].slice(0, maxRowsHeld), this.#start - rows.length, signal);
    } else {
      const rows = [...this.#rows, ...(await pager.after(this.#rows.at(-1), rowsPerFetch, signal))];
      const surplus = Math.max(0, rows.length - maxRowsHeld);
      this.#hold(rows.slice(surplus), this.#start + surplus, signal);
    }
    return clamp(index, this.#start, this.#end - 1);
  }

  /** Fetches the rows around a known row, and returns its index: exact near either end, else `estimate`. */
  async fetchAround(row: PagedRow, estimate: number, signal: AbortSignal): Promise<number> {
    const before = await this.pager.before(row, rowsPerSide, signal);
    // Asking from the row before also shows whether this one is still there.
    const rest = await this.pager.after(before.at(-1), rowsPerSide, signal);
    let index = Math.max(estimate, before.length);
    if (before.length < rowsPerSide) index = before.length;
    else if (rest.length < rowsPerSide) index = this.count - rest.length;
    this.#hold([...before, ...rest], index - before.length, signal);
    return clamp(index, 0, this.#end - 1);
  }

  #hold(rows: PagedRow[], start: number, signal: AbortSignal): void {
    signal.throwIfAborted();
    this.#rows = rows;
    this.#start = start;
  }
}
