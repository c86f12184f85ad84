import type {IndexedRow, PagedRow} from '../../query/pager.ts';
import type {Result} from '../../query/result.ts';
import type {Row} from '../../query/value.ts';
import {gridCells} from '../../render/grid.ts';
import type {Move} from '../keys.ts';
import type {LineView} from './line-view.ts';
import {Pane} from './pane.ts';
import type {RowWindow} from './row-window.ts';

/** Raw rows, paged from the database, as a grid or as lines. */
export class RowsPane extends Pane {
  constructor(
    result: Result,
    readonly window: RowWindow,
    row: number,
    /** Undefined unless the log is a text log. */
    readonly lineView?: LineView,
  ) {
    super({...result, rows: window.held.map(({cells}) => cells)});
    this.position = {row, column: 0};
  }

  override get count(): number {
    return this.window.count;
  }

  /** The line view, while it is what is on screen. */
  get lines(): LineView | undefined {
    return this.lineView?.display.grid ? undefined : this.lineView;
  }

  get pagedRow(): PagedRow | undefined {
    return this.window.at(this.position.row);
  }

  get current(): IndexedRow | undefined {
    const row = this.pagedRow;
    return row && {row, index: this.position.row};
  }

  override rowAt(index: number): Row | undefined {
    return this.window.at(index)?.cells;
  }

  /** Chat messages and the like end in a line break, which would be noise on every row. */
  override textsAt(index: number): string[] {
    const row = this.rowAt(index)?.map(cell => (typeof cell === 'string' ? cell.replace(/(?<=.)\r?\n$/, '') : cell));
    return row ? gridCells(this.result, row, index) : [];
  }

  override moveWithinRow(move: Move): boolean {
    const {lines, pagedRow} = this;
    if (!lines || !pagedRow) return false;
    if (move !== 'left' && move !== 'right') return lines.scrollWithin(this.position.row, move);
    const folds = move === 'left' && lines.isUnfolded(pagedRow);
    lines.setUnfolded(pagedRow, move === 'right');
    return move === 'right' || folds;
  }

  /** Puts the cursor on a row that a query found, in the middle of the screen unless it is on screen already. */
  async jumpTo({row, index}: IndexedRow, signal: AbortSignal): Promise<void> {
    const isHeld = this.window.covers(index) && this.window.at(index)?.cursor.at(-1) === row.cursor.at(-1);
    const at = isHeld ? index : await this.window.fetchAround(row, index, signal);
    const {top, height} = this.scroll;
    if (at < top || at >= top + height) this.scroll.top = at - Math.floor(height / 2);
    this.position = {...this.position, row: at};
  }

  override resumeFrom(earlier: Pane): void {
    super.resumeFrom(earlier);
    this.scroll.height = earlier.scroll.height;
    if (earlier instanceof RowsPane && earlier.lineView) this.lineView?.resumeFrom(earlier.lineView);
  }

  /** The window was fetched around the right row already. */
  protected override rowLike(): number {
    return this.position.row;
  }
}
