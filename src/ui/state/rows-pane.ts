import type {PagedRow} from '../../query/pager.ts';
import type {Result} from '../../query/result.ts';
import type {Row} from '../../query/value.ts';
import {gridCells} from '../../render/grid.ts';
import {Pane} from './pane.ts';
import type {RowWindow} from './row-window.ts';

/** Raw rows, paged from the database. */
export class RowsPane extends Pane {
  constructor(
    result: Result,
    readonly window: RowWindow,
    row: number,
  ) {
    super({...result, rows: window.held.map(({cells}) => cells)});
    this.position = {row, column: 0};
  }

  override get count(): number {
    return this.window.count;
  }

  get pagedRow(): PagedRow | undefined {
    return this.window.at(this.position.row);
  }

  override rowAt(index: number): Row | undefined {
    return this.window.at(index)?.cells;
  }

  /** Chat messages and the like end in a line break, which would be noise on every row. */
  override textsAt(index: number): string[] {
    const row = this.rowAt(index)?.map(cell => (typeof cell === 'string' ? cell.replace(/(?<=.)\r?\n$/, '') : cell));
    return row ? gridCells(this.result, row, index) : [];
  }

  /** The window was fetched around the right row already. */
  protected override rowLike(): number {
    return this.position.row;
  }
}
