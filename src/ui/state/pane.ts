import type {Column, Result} from '../../query/result.ts';
import type {Row, Value} from '../../query/value.ts';
import {barFractions} from '../../render/charts/bars.ts';
import {canChart, gridCells, gridColumns} from '../../render/grid.ts';
import type {GridColumn} from '../../render/grid.ts';
import {width} from '../../render/text.ts';
import type {Move} from '../keys.ts';
import {clamp, Scroll} from './scroll.ts';

/** Indexes into a result's rows and its grid's columns. */
export type Position = {row: number; column: number};

export type ResultCell = {column: Column; value: Value};

/** No cell is drawn wider, and measuring a megabyte of text would take a while. */
const maxMeasuredLength = 300;
const rowsMeasuredAhead = 1000;

function widen(widths: number[], texts: readonly string[]): void {
  texts.forEach((text, at) => (widths[at] = Math.max(widths[at] ?? 0, width(text.slice(0, maxMeasuredLength)))));
}

/** A result as a table, with a cursor on one cell. Charts and raw rows are panes that move or fetch differently. */
export class Pane {
  position: Position = {row: 0, column: 0};
  readonly scroll = new Scroll();
  /** The leftmost column on screen. */
  firstColumn = 0;
  readonly columns: GridColumn[];
  /** They only ever grow, so that columns keep still while rows scroll. */
  readonly cellWidths: number[];
  readonly #titleWidths: number[];
  /** Each row's bar as a fraction of the longest, if the result has bars. */
  bars: number[];

  constructor(readonly result: Result) {
    this.columns = gridColumns(result);
    this.bars = result.chart?.type === 'bars' && canChart(result) ? barFractions(result, result.chart) : [];
    this.cellWidths = this.columns.map(() => 0);
    this.#titleWidths = this.columns.map(({title}) => width(title));
    this.measure(result.rows.slice(0, rowsMeasuredAhead).map((row, at) => gridCells(result, row, at)));
  }

  get widths(): number[] {
    return this.cellWidths.map((cells, at) => Math.max(cells, this.#titleWidths[at] ?? 0));
  }

  get count(): number {
    return this.result.rows.length;
  }

  /** Undefined on the columns that a comparison adds. */
  get column(): Column | undefined {
    return this.result.columns[this.position.column];
  }

  /** The cells of the row under the cursor. */
  get cells(): ResultCell[] {
    const row = this.rowAt(this.position.row);
    return row ? this.result.columns.map((column, at) => ({column, value: row[at] ?? null})) : [];
  }

  rowAt(index: number): Row | undefined {
    return this.result.rows[index];
  }

  textsAt(index: number): string[] {
    const row = this.rowAt(index);
    return row ? gridCells(this.result, row, index) : [];
  }

  measure(rows: readonly string[][], titles: readonly string[] = []): void {
    for (const texts of rows) widen(this.cellWidths, texts);
    widen(this.#titleWidths, titles);
  }

  /** A cell of any row, by its column's name. */
  valueAt(index: number, name: string): Value {
    return this.rowAt(index)?.[this.result.columns.findIndex(column => column.name === name)] ?? null;
  }

  /** Acts on a move that leaves the cursor on its row, such as one that unfolds it. False for any other. */
  moveWithinRow(_move: Move): boolean {
    return false;
  }

  /** Where a move would take the cursor; the same place at an edge. */
  positionAfter(move: Move): Position {
    const {row, column} = this.position;
    const sideways = Number(move === 'right') - Number(move === 'left');
    return {
      row: this.scroll.after(move, row, this.count),
      column: clamp(column + sideways, 0, this.columns.length - 1),
    };
  }

  /** Takes over from the pane that showed the same question before its dates, options or data changed. */
  resumeFrom(earlier: Pane): void {
    const column = this.columns.findIndex(({title}) => title === earlier.columns[earlier.position.column]?.title);
    this.position = {row: this.rowLike(earlier), column: column < 0 ? this.position.column : column};
    this.scroll.top = earlier.scroll.top + this.position.row - earlier.position.row;
    this.firstColumn = earlier.firstColumn;
  }

  /** The row with the key that the other pane's cursor is on, else the one this pane starts at. */
  protected rowLike(earlier: Pane): number {
    const keys = earlier.cells.filter(({column}) => column.key);
    const places = keys.map(({column}) => this.result.columns.findIndex(({name}) => name === column.name));
    if (keys.length === 0) return clamp(earlier.position.row, 0, this.count - 1);
    const found = this.result.rows.findIndex(row => keys.every(({value}, at) => row[places[at] ?? -1] === value));
    return found < 0 ? this.position.row : found;
  }
}
