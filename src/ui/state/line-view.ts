import type {PagedRow} from '../../query/pager.ts';
import type {Value} from '../../query/value.ts';
import type {Move} from '../keys.ts';
import {lineTextOf} from './line-text.ts';
import type {LineOptions, LineText} from './line-text.ts';
import {clamp} from './scroll.ts';

/** How the user wants a text log's rows shown. It holds for every view of the log. */
export type RowsDisplay = {grid: boolean; wrap: boolean};

const idOf = ({cursor}: PagedRow) => cursor.at(-1) ?? null;

/** Raw rows shown as lines to read, where a row may take several lines of the screen. */
export class LineView {
  /** They only ever grow, so that the columns keep still while lines scroll. */
  widths = {level: 0, source: 0};
  /** Set by drawing while the cursor's row is taller than the screen: how far it is scrolled, and can be. */
  tallRow: {index: number; offset: number; maxOffset: number; pageHeight: number} | undefined;
  #unfolded = new Set<Value>();
  readonly #texts = new WeakMap<PagedRow, LineText>();

  constructor(
    readonly display: RowsDisplay,
    readonly options: LineOptions,
  ) {}

  textOf(row: PagedRow): LineText {
    const text = this.#texts.get(row) ?? lineTextOf(row, this.options);
    this.#texts.set(row, text);
    return text;
  }

  isUnfolded(row: PagedRow): boolean {
    return this.#unfolded.has(idOf(row));
  }

  setUnfolded(row: PagedRow, unfolded: boolean): void {
    if (unfolded) this.#unfolded.add(idOf(row));
    else this.#unfolded.delete(idOf(row));
  }

  /** Scrolls within a row that is taller than the screen. False at its end, where the cursor moves on. */
  scrollWithin(index: number, move: Move): boolean {
    const row = this.tallRow;
    if (row?.index !== index) return false;
    const steps: Partial<Record<Move, number>> = {up: -1, down: 1, pageUp: -row.pageHeight, pageDown: row.pageHeight};
    const before = row.offset;
    row.offset = clamp(before + (steps[move] ?? 0), 0, row.maxOffset);
    return row.offset !== before;
  }

  resumeFrom(earlier: LineView): void {
    this.widths = {...earlier.widths};
    this.tallRow = earlier.tallRow;
    this.#unfolded = earlier.#unfolded;
  }
}
