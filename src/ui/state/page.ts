import type {Answer, Request} from '../../runner/answer.ts';
import type {Session} from '../../runner/session.ts';
import type {Result} from '../../query/result.ts';
import {withLastStep} from '../../query/view.ts';
import type {View} from '../../query/view.ts';
import {chartPane} from './chart-panes.ts';
import {Pane} from './pane.ts';
import type {ResultCell} from './pane.ts';
import type {RecordView} from './record.ts';
import {RowWindow} from './row-window.ts';
import {RowsPane} from './rows-pane.ts';
import type {TaskControl} from './tasks.ts';

/** Rows of a computed result fetched at first, and at most. Raw rows are paged and have no limit. */
const firstRows = 1000;
export const maxRows = 100_000;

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
  focus = 0;
  /** The one raw row that is open. */
  record: RecordView | undefined;
  /** The user went to the last row, and stays on the last while more arrive. */
  atEnd = false;
  /** The text that was last searched for here, which stands out. */
  highlight: string | undefined;
  /** How many panels were last off screen under the others. */
  panesBelow = 0;
  #asTable = false;

  constructor(
    readonly view: View,
    readonly answer: Answer,
    readonly limit: number,
    main: Pane,
  ) {
    this.panes = [main, ...(answer.result.panels ?? []).map(paneFor)];
  }

  get pane(): Pane {
    return this.panes[this.focus] ?? this.panes[0];
  }

  /** The cell under the cursor. */
  get cell(): ResultCell | undefined {
    return this.record ? this.record.cell : this.pane.cells[this.pane.position.column];
  }

  get isEmpty(): boolean {
    const {result, scopeRows} = this.answer;
    const drawsZeros = scopeRows === 0 && (result.chart !== undefined || result.panels !== undefined);
    return drawsZeros || (this.panes[0].count === 0 && result.columns.length > 0);
  }

  /** Whether the result has rows beyond those fetched. */
  get isPartial(): boolean {
    const {pager, result} = this.answer;
    return pager === undefined && result.rows.length < (result.total ?? this.limit + 1);
  }

  get hasChart(): boolean {
    return this.#asTable || (this.panes[0].constructor !== Pane && this.answer.pager === undefined);
  }

  /** Whether a pane is a panel of bars. Those are small enough to stand side by side. */
  isRanking(pane: Pane): boolean {
    return pane !== this.panes[0] && pane.bars.length > 0;
  }

  showAsTable(asTable = !this.#asTable): void {
    if (!this.hasChart || asTable === this.#asTable) return;
    const {result} = this.answer;
    const pane = asTable ? new Pane(result) : paneFor(result);
    pane.position = {...pane.position, row: this.panes[0].position.row};
    if (asTable) pane.position.column = this.panes[0].position.column;
    this.panes[0] = pane;
    this.#asTable = asTable;
  }

  resumeFrom(earlier: Page): void {
    this.showAsTable(earlier.#asTable);
    this.focus = Math.min(earlier.focus, this.panes.length - 1);
    earlier.panes.forEach((pane, at) => this.panes[at]?.resumeFrom(pane));
    if (!listSameRows(this.view, earlier.view)) return;
    this.record = earlier.record;
    this.highlight = earlier.highlight;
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

function paneFor(result: Result): Pane {
  return chartPane(result) ?? new Pane(inReadingOrder(result));
}

function listSameRows(a: View, b: View): boolean {
  const [first, second] = [a, b].map(view => JSON.stringify(withLastStep(view, {fields: undefined})));
  return first === second;
}

export type PageRequest = TaskControl & Pick<Request, 'refresh' | 'limit'> & {following?: boolean};

async function rowsPane(
  answer: Answer,
  window: RowWindow,
  from: Page | undefined,
  atEnd: boolean,
  {signal}: TaskControl,
): Promise<Pane> {
  const pane = from?.panes[0];
  const row = pane instanceof RowsPane && !(atEnd && !from?.record) ? pane.pagedRow : undefined;
  const index =
    pane && row
      ? await window.fetchAround(row, pane.position.row, signal)
      : await window.fetchNear(atEnd ? Math.max(0, window.count - 1) : 0, signal);
  return new RowsPane(answer.result, window, index);
}

/** Answers a view. With the page that it replaces, the cursor stays where it was as far as it can. */
export async function loadPage(session: Session, view: View, request: PageRequest, earlier?: Page): Promise<Page> {
  const same = earlier && listSameRows(view, earlier.view) ? earlier : undefined;
  const limit = request.limit ?? same?.limit ?? firstRows;
  const answer = await session.answer(view, {...request, limit});
  const {pager, result} = answer;
  // Followed rows start where the new ones arrive; a change of order starts at the top.
  const isUnsorted = [view, earlier?.view ?? view].every(({steps}) => steps[0].sort === undefined);
  const isTailed = request.following === true && view.steps.length === 1 && isUnsorted;
  const atEnd = same?.atEnd ?? (isTailed && pager !== undefined);
  const main = pager
    ? await rowsPane(answer, new RowWindow(pager, result.total ?? 0), same, atEnd, request)
    : paneFor(result);
  const page = new Page(view, answer, limit, main);
  page.atEnd = atEnd;
  // A chart of only the first rows would mislead.
  if (page.hasChart && page.isPartial && limit < maxRows) {
    return loadPage(session, view, {...request, refresh: false, limit: maxRows}, earlier);
  }
  if (earlier) page.resumeFrom(earlier);
  return page;
}
