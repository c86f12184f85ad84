import type {Answer} from '../../runner/answer.ts';
import type {Volume} from '../../query/pager.ts';
import type {Result} from '../../query/result.ts';
import {withLastStep} from '../../query/view.ts';
import type {View} from '../../query/view.ts';
import {chartPane} from './chart-panes.ts';
import type {LineView} from './line-view.ts';
import {Pane} from './pane.ts';
import type {ResultCell} from './pane.ts';
import type {RecordView} from './record.ts';
import {RowsPane} from './rows-pane.ts';
import {TreePane} from './tree-pane.ts';

/** The most rows of a computed result that are fetched. Raw rows are paged and have no limit. */
export const maxRows = 100_000;

/** The parts of a page that arrive after it is on screen. */
export type Extras = {
  /** The answer that they were last fetched for. */
  answer?: Answer;
  volume?: Volume;
  /** What stands above a first screen's own result. */
  head?: {answer: Answer; pane: Pane};
  /** The newest rows, which stand there while the log is still being read. */
  newest?: Page;
  /** Why they could not be fetched. */
  failure?: string;
};

/** A view that could not be answered. */
export class FailedPage {
  constructor(
    readonly view: View,
    readonly error: unknown,
  ) {}
}

/** A view with its answer, and where the user is in it. */
export class Page {
  /** The result's own pane, then one for each of its panels. */
  readonly panes: [Pane, ...Pane[]];
  /** The index of the pane that has the cursor; -1 for the head. */
  #focus = 0;
  /** The one raw row that is open. */
  record: RecordView | undefined;
  /** The user went to the last row, and stays on the last while more arrive. */
  atEnd = false;
  /** These are the rows around a line, so moving past their ends takes in more time. */
  isAround = false;
  /** The text that was last searched for here, which stands out. */
  highlight: string | undefined;
  /** How many panels were last off screen under the others. */
  panesBelow = 0;
  extras: Extras = {};
  #asTable = false;

  constructor(
    readonly view: View,
    readonly answer: Answer,
    readonly limit: number,
    main: Pane,
  ) {
    this.panes = [main, ...(answer.result.panels ?? []).map(paneFor)];
  }

  get focus(): number {
    return this.paneAt(this.#focus) ? this.#focus : 0;
  }

  set focus(focus: number) {
    this.#focus = focus;
  }

  /** Undefined where there is no pane that can take the cursor. */
  paneAt(index: number): Pane | undefined {
    const pane = index === -1 ? this.extras.head?.pane : this.panes[index];
    return index === 0 || pane?.count ? pane : undefined;
  }

  get pane(): Pane {
    return this.paneAt(this.#focus) ?? this.panes[0];
  }

  /** Whether this is a screen that a log opens on, which findings head. */
  get isFirstScreen(): boolean {
    const {steps} = this.view;
    return steps.length === 1 && ['overview', 'sources'].includes(steps[0].analysis);
  }

  /** The line view, while it is what is on screen. */
  get lines(): LineView | undefined {
    return this.pane instanceof RowsPane && !this.record ? this.pane.lines : undefined;
  }

  /** The cell under the cursor. On a line that is its body. */
  get cell(): ResultCell | undefined {
    const row = this.pane instanceof RowsPane ? this.pane.pagedRow : undefined;
    if (row && this.lines) return {column: {name: 'body', kind: 'value'}, value: this.lines.textOf(row).body};
    return this.record ? this.record.cell : this.pane.cells[this.pane.position.column];
  }

  get isEmpty(): boolean {
    const {result, scopeRows} = this.answer;
    const drawsZeros = scopeRows === 0 && (result.chart !== undefined || result.panels !== undefined);
    return drawsZeros || (this.panes[0].count === 0 && result.columns.length > 0);
  }

  /** Whether it was answered from only a part of the log. */
  get isPartial(): boolean {
    return this.answer.datasetInfo.dataset.unread !== undefined;
  }

  /** Whether the result has rows beyond those fetched. */
  get hasMoreRows(): boolean {
    const {pager, result} = this.answer;
    return (
      pager === undefined &&
      !(this.panes[0] instanceof TreePane) &&
      result.rows.length < (result.total ?? this.limit + 1)
    );
  }

  get hasChart(): boolean {
    return this.#asTable || (this.panes[0].constructor !== Pane && this.answer.pager === undefined);
  }

  /** Whether a pane is a panel of bars. Those are small enough to stand side by side. */
  isRanking(pane: Pane): boolean {
    return pane !== this.panes[0] && pane.constructor === Pane && pane.bars.length > 0;
  }

  showAsTable(asTable = !this.#asTable): void {
    if (!this.hasChart || asTable === this.#asTable) return;
    const {result} = this.answer;
    const pane = asTable ? new Pane(result) : paneFor(result);
    pane.position = {...pane.position, row: Math.min(this.panes[0].position.row, pane.count - 1)};
    if (asTable) pane.position.column = this.panes[0].position.column;
    this.panes[0] = pane;
    this.#asTable = asTable;
  }

  resumeFrom(earlier: Page): void {
    this.showAsTable(earlier.#asTable);
    this.focus = Math.min(earlier.focus, this.panes.length - 1);
    earlier.panes.forEach((pane, at) => this.panes[at]?.resumeFrom(pane));
    this.isAround = earlier.isAround;
    if (this.lines) this.highlight = earlier.highlight;
    if (!listSameRows(this.view, earlier.view)) {
      this.focus = Math.max(0, this.#focus);
      return;
    }
    this.record = earlier.record;
    this.highlight = earlier.highlight;
    this.extras = earlier.extras;
  }
}

function inReadingOrder(result: Result): Result {
  const {columns, rows, leading} = result;
  if (leading === undefined) return result;
  const first = leading.map(name => columns.findIndex(column => column.name === name)).filter(at => at >= 0);
  const order = [...new Set([...first, ...columns.keys()])];
  return {
    ...result,
    columns: order.flatMap(at => columns[at] ?? []),
    rows: rows.map(row => order.map(at => row[at] ?? null)),
  };
}

export function paneFor(result: Result): Pane {
  return chartPane(result) ?? new Pane(inReadingOrder(result));
}

export function listSameRows(a: View, b: View): boolean {
  const [first, second] = [a, b].map(view => JSON.stringify(withLastStep(view, {fields: undefined})));
  return first === second;
}
