import type {PagedRow, Pager} from '../../query/pager.ts';
import {day} from '../../query/time/duration.ts';
import {withLastStep} from '../../query/view.ts';
import type {View} from '../../query/view.ts';
import type {Answer, Request} from '../../runner/answer.ts';
import type {Session} from '../../runner/session.ts';
import {LineView} from './line-view.ts';
import type {RowsDisplay} from './line-view.ts';
import {ListPane} from './list-panes.ts';
import {listSameRows, maxRows, Page, paneFor} from './page.ts';
import {RowWindow} from './row-window.ts';
import {RowsPane} from './rows-pane.ts';
import type {TaskControl} from './tasks.ts';

/** Rows of a computed result fetched at first. Raw rows are paged and have no limit. */
const firstRows = 1000;

export type PageRequest = TaskControl & Pick<Request, 'refresh' | 'limit'>;

type PageOptions = PageRequest & {following: boolean; display: RowsDisplay};

/** The row to start on, and its index if that is known well enough. */
type Start = {row: PagedRow; index?: number} | 'first' | 'last';

function lineViewFor(
  {view: {steps}, pager, result, datasetInfo: {dataset, sourceCount}}: Answer,
  display: RowsDisplay,
): LineView | undefined {
  if (!pager?.hasLines) return undefined;
  // The title of one source's rows names it, which leaves the room to their text.
  const severalSources = sourceCount > 1 && !steps.some(({analysis, drill}) => analysis === 'sources' && drill);
  return new LineView(display, {columns: result.columns, timeField: dataset.tables.log.timeField, severalSources});
}

async function rowsPane(answer: Answer, pager: Pager, start: Start, {signal, display}: PageOptions) {
  const window = new RowWindow(pager, answer.result.total ?? 0);
  const index =
    typeof start === 'string'
      ? await window.fetchNear(start === 'last' ? Math.max(0, window.count - 1) : 0, signal)
      : await window.fetchAround(start.row, start.index ?? (await pager.indexOf(start.row, signal)), signal);
  const pane = new RowsPane(answer.result, window, index, lineViewFor(answer, display));
  const {span} = answer.datasetInfo.dataset.tables.log;
  // Rows without a time are listed last, but new rows arrive before them.
  if (start === 'last' && span && pane.current?.row.time === null && pager.timeOrder === 'ascending') {
    const newest = await pager.findTime(span.last + 2 * day, pane.current, signal);
    if (newest) await pane.jumpTo(newest, signal);
  }
  return pane;
}

function differOnlyInFilter(a: View, b: View): boolean {
  const unfiltered = (view: View) => withLastStep({...view, extract: undefined}, {where: []});
  return listSameRows(unfiltered(a), unfiltered(b));
}

/** A reader keeps their place when the filter or the extracted fields change, on the nearest line that is left. */
function startOf(view: View, earlier: Page | undefined, atEnd: boolean): Start {
  const pane = earlier?.panes[0];
  const end = atEnd ? 'last' : 'first';
  if (!earlier || !(pane instanceof RowsPane) || !pane.current || (atEnd && !earlier.record)) return end;
  // Older rows that were read meanwhile have changed the row's index.
  if (listSameRows(view, earlier.view)) return earlier.isPartial ? {row: pane.current.row} : pane.current;
  return pane.lines && pane.position.row > 0 && differOnlyInFilter(view, earlier.view) ? {row: pane.current.row} : end;
}

/** Answers a view. With the page that it replaces, the cursor stays where it was as far as it can. */
export async function loadPage(session: Session, view: View, options: PageOptions, earlier?: Page): Promise<Page> {
  const same = earlier && listSameRows(view, earlier.view) ? earlier : undefined;
  const limit = options.limit ?? same?.limit ?? firstRows;
  const answer = await session.answer(view, {...options, limit});
  const {pager, result} = answer;
  // Rows start at the newest while following, and while only those have been read; a change of order starts at the top.
  const isUnsorted = [view, earlier?.view ?? view].every(({steps}) => steps[0].sort === undefined);
  const isTailed =
    (options.following || answer.datasetInfo.dataset.unread !== undefined) &&
    view.steps.length === 1 &&
    isUnsorted &&
    pager !== undefined;
  const wasScrolledBack = earlier?.answer.pager?.hasLines === true && !earlier.atEnd;
  const atEnd = same?.atEnd ?? (isTailed && !wasScrolledBack);
  const main = pager ? await rowsPane(answer, pager, startOf(view, earlier, atEnd), options) : paneFor(result);
  const page = new Page(view, answer, limit, main);
  page.atEnd = atEnd;
  // A chart of only the first rows would mislead.
  if (page.hasChart && !(main instanceof ListPane) && page.hasMoreRows && limit < maxRows) {
    return loadPage(session, view, {...options, refresh: false, limit: maxRows}, earlier);
  }
  if (earlier) page.resumeFrom(earlier);
  return page;
}
