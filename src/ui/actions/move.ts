import {formatCount} from '../../query/words.ts';
import type {Move} from '../keys.ts';
import {LinePane} from '../state/chart-panes.ts';
import type {Explorer} from '../state/explorer.ts';
import {maxRows, Page} from '../state/page.ts';
import type {RecordView} from '../state/record.ts';
import {RowsPane} from '../state/rows-pane.ts';
import {pushed} from '../state/stack.ts';
import {widenAround} from './around.ts';
import type {PageContext} from './handler.ts';
import {focusMenu, moveInMenu} from './menu.ts';
import {openRecord} from './record.ts';

const paneSteps: Partial<Record<Move, number>> = {up: -1, left: -1, down: 1, right: 1};
const isSideways = (direction: Move) => direction === 'left' || direction === 'right';

function moveInRecord(context: PageContext, record: RecordView, direction: Move): void {
  const {pane} = context.page;
  record.cursor = record.scroll.after(direction, record.cursor, record.lines.length);
  if (!isSideways(direction)) return;
  const {row} = pane.positionAfter(direction === 'left' ? 'up' : 'down');
  if (pane instanceof RowsPane && row !== pane.position.row) openRecord(context, pane, row);
}

/** Moves on from the edge of a pane: to the pane above, below or beside it, or to the menu. */
function leavePane(context: PageContext, direction: Move): void {
  const {page} = context;
  const next = page.focus + (paneSteps[direction] ?? 0);
  const neighbour = page.paneAt(next);
  const {newest} = page.extras;
  if (direction === 'up' && next < 0 && newest && page.isPartial) {
    return context.explorer.go(pushed(context.log.stack, {...page.view, compare: undefined, steps: newest.view.steps}));
  }
  if (neighbour && (!isSideways(direction) || (page.isRanking(page.pane) && page.isRanking(neighbour))))
    page.focus = next;
  else if (direction === 'left' && page.view.steps.length === 1) focusMenu(context);
}

function moveInPane(context: PageContext, direction: Move, mayWiden: boolean): void {
  const {explorer, log, page} = context;
  const {pane, lines} = page;
  if (pane.moveWithinRow(direction)) return;
  if (mayWiden && widenAround(context, direction, () => move(explorer, direction, {mayWiden: false}))) return;
  const isVertical = direction === 'up' || direction === 'down';
  const position = pane.positionAfter(direction);
  if (!isSideways(direction)) page.atEnd = direction === 'bottom';

  const wantsMore = ['down', 'pageDown', 'bottom'].includes(direction) && position.row === pane.count - 1;
  if (wantsMore && page.focus === 0 && page.hasMoreRows) {
    if (page.limit < maxRows) return explorer.go(log.stack, {limit: maxRows}, () => move(explorer, direction));
    explorer.tell(`The list stops at ${formatCount(maxRows)} rows. s sorts it, and e exports all of it.`);
  }
  const isStuck = position.row === pane.position.row && position.column === pane.position.column;
  // Among panels, a chart has only buckets to move along, and a ranking only rows.
  const leaves =
    page.panes.length > 1 && (pane instanceof LinePane ? isVertical : isSideways(direction) && page.isRanking(pane));
  if (isStuck || leaves) return leavePane(context, direction);
  const moveTo = (row: number) => {
    // A reader expects a whole new page, with the cursor at the same height.
    if (lines && direction.startsWith('page')) pane.scroll.top += row - pane.position.row;
    pane.position = {...position, row};
  };
  if (pane instanceof RowsPane && !pane.window.covers(position.row)) {
    return explorer.tasks.run('Fetching rows', async ({signal}) => {
      moveTo(await pane.window.fetchNear(position.row, signal));
    });
  }
  moveTo(position.row);
}

export function move(explorer: Explorer, direction: Move, {mayWiden = true} = {}): void {
  const {log, start, menuFocus} = explorer;
  if (log === undefined) {
    if (start) start.cursor = start.scroll.after(direction, start.cursor, start.items.length);
    return;
  }
  const {page} = log;
  if (menuFocus) return moveInMenu({explorer, log}, menuFocus, direction);
  if (page instanceof Page && !page.isEmpty) {
    const context = {explorer, log, page, answer: page.answer};
    return page.record ? moveInRecord(context, page.record, direction) : moveInPane(context, direction, mayWiden);
  }
  // With nothing else to move in, the arrows go to the menu.
  if (!log.wasRead) return;
  focusMenu({explorer, log});
  if (direction !== 'right') move(explorer, direction);
}
