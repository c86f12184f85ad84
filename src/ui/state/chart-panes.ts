import type {Chart, Result} from '../../query/result.ts';
import type {Row} from '../../query/value.ts';
import {funnelSegments} from '../../render/charts/funnel.ts';
import {lineData} from '../../render/charts/line-data.ts';
import type {LineData} from '../../render/charts/line-data.ts';
import {triangleData} from '../../render/charts/triangle.ts';
import type {TriangleData} from '../../render/charts/triangle.ts';
import {listsFindings} from '../../render/findings.ts';
import {canChart, columnIndex, shownFigures} from '../../render/grid.ts';
import type {ShownFigure} from '../../render/grid.ts';
import {figureRows, listsFigures} from '../../render/outline.ts';
import type {Move} from '../keys.ts';
import {FindingsPane, PatternsPane} from './list-panes.ts';
import {Pane} from './pane.ts';
import type {Position} from './pane.ts';
import {clamp} from './scroll.ts';
import {TreePane} from './tree-pane.ts';

const pagesPerChart = 10;

/** Left and right pick a bucket. The cursor starts on the peak, which is what people ask about. */
export class LinePane extends Pane {
  readonly data: LineData;

  constructor(result: Result, chart: Extract<Chart, {type: 'line'}>) {
    super(result);
    this.data = lineData(result, chart);
    const {values = [], rowIndexes = []} = this.data.lines[0] ?? {};
    const peak = values.reduce<number>((best, value, at) => ((value ?? 0) > (values[best] ?? 0) ? at : best), 0);
    this.position = {row: rowIndexes[peak] ?? 0, column: columnIndex(result, chart.y)};
  }

  get #rowsOfLine(): (number | undefined)[] {
    return this.data.lines.find(line => line.rowIndexes.includes(this.position.row))?.rowIndexes ?? [];
  }

  get bucket(): number {
    return this.#rowsOfLine.indexOf(this.position.row);
  }

  override positionAfter(move: Move): Position {
    if (move === 'up' || move === 'down') return super.positionAfter(move);
    const count = this.data.buckets.length;
    const page = Math.ceil(count / pagesPerChart);
    const step = {left: -1, right: 1, pageUp: -page, pageDown: page, top: -count, bottom: count}[move];
    return {...this.position, row: this.#rowsOfLine[clamp(this.bucket + step, 0, count - 1)] ?? this.position.row};
  }
}

/** Up and down pick a step, and go on to the funnel above or below; left and right pick one of the funnels. */
export class FunnelPane extends Pane {
  readonly segments = funnelSegments(this.result);
  /** How many funnels were last drawn side by side. */
  across = 1;
  readonly #segments = this.segments.map(({steps}) => steps.map(({rowIndex}) => rowIndex));

  override positionAfter(move: Move): Position {
    const {row} = this.position;
    const at = this.#segments.findIndex(rows => rows.includes(row));
    const rows = this.#segments[at] ?? [];
    if (move === 'up' && row === rows[0]) {
      return {...this.position, row: this.#segments[at - this.across]?.at(-1) ?? row};
    }
    if (move === 'down' && row === rows.at(-1)) {
      const hasRowBelow = at - (at % this.across) + this.across < this.#segments.length;
      const below = hasRowBelow ? (this.#segments[at + this.across] ?? this.#segments.at(-1)) : undefined;
      return {...this.position, row: below?.[0] ?? row};
    }
    const step = this.scroll.after(move, rows.indexOf(row), rows.length);
    const sideways = Number(move === 'right') - Number(move === 'left');
    return {...this.position, row: this.#segments[at + sideways]?.[step] ?? row};
  }
}

export class TrianglePane extends Pane {
  readonly data: TriangleData;

  constructor(result: Result, chart: Extract<Chart, {type: 'triangle'}>) {
    super(result);
    this.data = triangleData(result, chart);
    this.position = {row: 0, column: columnIndex(result, chart.value)};
  }

  /** The cursor's place in the triangle, where each cell is one row of the result. */
  get gridPosition(): Position {
    const columnsOf = this.data.rows.map(({cells}) => cells.findIndex(cell => cell?.rowIndex === this.position.row));
    const row = columnsOf.findIndex(column => column >= 0);
    return {row, column: columnsOf[row] ?? 0};
  }

  override positionAfter(move: Move): Position {
    const {row, column} = this.gridPosition;
    const cells = this.data.rows[this.scroll.after(move, row, this.data.rows.length)]?.cells ?? [];
    const sideways = Number(move === 'right') - Number(move === 'left');
    return {...this.position, row: cells[clamp(column + sideways, 0, cells.length - 1)]?.rowIndex ?? this.position.row};
  }
}

const isWorthShowing = (row: Row) => typeof row.at(-1) === 'number' && !(row[0] === 'rejected' && row.at(-1) === 0);

/** The overview's numbers, side by side. */
export class FiguresPane extends Pane {
  /** The rows that hold a number, but for a count of no rejected lines. */
  readonly figures: number[];
  readonly shown: ShownFigure[];

  constructor(result: Result) {
    super(result);
    this.figures = figureRows(result).filter(at => isWorthShowing(result.rows[at] ?? []));
    const summary = this.figures.flatMap(at => result.summary.filter(({name}) => name === result.rows[at]?.[0]));
    this.shown = shownFigures({...result, summary});
    this.position = {row: this.figures[0] ?? 0, column: result.columns.length - 1};
  }

  override positionAfter(move: Move): Position {
    const at = this.figures.indexOf(this.position.row) + Number(move === 'right') - Number(move === 'left');
    return {...this.position, row: this.figures[at] ?? this.position.row};
  }
}

/** The pane that draws a result as its chart, if it has one that is more than a table. */
export function chartPane(result: Result): Pane | undefined {
  const {chart} = result;
  if (listsFigures(result)) return new FiguresPane(result);
  const has = (...names: string[]) => names.every(name => result.columns.some(column => column.name === name));
  if (listsFindings(result)) return new FindingsPane(result);
  if (result.analysis === 'patterns' && has('pattern', 'count') && !result.comparison) return new PatternsPane(result);
  if (result.tree && !result.comparison && result.columns.map(({name}) => name).join() === 'path,count,percent') {
    return new TreePane(result, result.tree);
  }
  if (!canChart(result)) return undefined;
  if (chart?.type === 'line') return new LinePane(result, chart);
  if (chart?.type === 'triangle') return new TrianglePane(result, chart);
  return chart?.type === 'funnel' ? new FunnelPane(result) : undefined;
}
