import type {Drill} from '../../runner/answer.ts';
import {branchDrill, droppedPathsView} from '../../runner/journeys.ts';
import {cellFilter} from '../../query/filter/write.ts';
import {lastStep} from '../../query/view.ts';
import type {View} from '../../query/view.ts';
import {popped, pushed} from '../state/stack.ts';
import {ListPane} from '../state/list-panes.ts';
import {Page} from '../state/page.ts';
import {RowsPane} from '../state/rows-pane.ts';
import {TreePane} from '../state/tree-pane.ts';
import {onRow} from './handler.ts';
import type {Handler, KeyEffect, PageContext} from './handler.ts';
import {enterAnalysis} from './menu.ts';
import {lacksOptions, fixOptions} from './options.ts';
import {openRecord} from './record.ts';
import {onSameRows} from './sql.ts';
import {showStart} from './start.ts';

/** Where the cursor's cell leads. On a key, that is where its whole row does. */
export function drillAt({answer, extras, focus, pane}: Page): Drill | undefined {
  const {position, column} = pane;
  if (pane instanceof TreePane) return pane.branch && branchDrill(answer, pane.branch);
  const drill = (focus < 0 ? extras.head?.answer.drill : answer.panelDrills[focus - 1]) ?? answer.drill;
  return drill(position.row, column?.key || pane instanceof ListPane ? undefined : column?.name);
}

export function droppedAt({answer, focus, pane}: Page): Drill | undefined {
  const hasAny = focus === 0 && pane.cells.some(({column, value}) => column.name === 'dropped' && value);
  return hasAny ? answer.drill(pane.position.row, 'dropped') : undefined;
}

/** Opens one of the views that the cursor leads to. */
function follow({explorer, log, page}: PageContext, which: 'view' | 'differences'): KeyEffect {
  const drill = drillAt(page);
  return drill ? () => explorer.go(pushed(log.stack, drill[which])) : 'No rows lie behind this one.';
}

const drillRow = onRow(context => {
  const {pane, record} = context.page;
  if (record) return 'This is the record itself. a shows the rows around it.';
  return pane instanceof RowsPane ? () => openRecord(context, pane, pane.position.row) : follow(context, 'view');
});

export const drill: Handler = explorer => {
  const {log, start, menuFocus} = explorer;
  if (log === undefined) return () => start?.items[start.cursor]?.choose();
  // An analysis that cannot run until it is told what on leads to its options.
  if (lacksOptions(log)) return fixOptions(explorer);
  return menuFocus ? () => enterAnalysis({explorer, log}, menuFocus) : drillRow(explorer);
};

export const drillDropped = onRow(({explorer, log, page}) => {
  const dropped = droppedAt(page);
  return dropped
    ? () => explorer.go(pushed(log.stack, dropped.view))
    : 'x opens those who dropped out at a funnel step, and none did here.';
});

export const droppedPaths = onRow(({explorer, log, page, answer}) => {
  const view =
    page.focus === 0 && log.menu.some(({id}) => id === 'paths') && droppedPathsView(answer, page.pane.position.row);
  return view
    ? () => explorer.go(pushed(log.stack, view))
    : 'X shows where those who dropped out at a funnel step went, and none did here.';
});

/** About the rows that were drilled into, if those are on screen; among all raw rows, about those like the cell. */
export const differences = onRow(context => {
  const {explorer, log, page} = context;
  const {view, cell} = page;
  const show = (next: View) => () => explorer.go(pushed(log.stack, next));
  const isListing = ['rows', 'members'].includes(lastStep(view).analysis);
  if (!isListing) return follow(context, 'differences');
  if (view.steps.length > 1) return show(onSameRows(view, 'differences', {}));
  const field = cell?.column.field;
  if (!cell || field === undefined || field.startsWith('_')) return 'w works on a figure, or on the value of a field.';
  return show(onSameRows(view, 'differences', {focus: cellFilter(field, cell.value, true)}));
});

export const back: Handler = explorer => {
  const {log, menuFocus} = explorer;
  if (log === undefined) return 'q quits.';
  const {page} = log;
  if (menuFocus) return () => explorer.go(menuFocus.origin);
  if (page instanceof Page && page.record) return () => (page.record = undefined);
  const stack = log.wasRead && popped(log.stack);
  if (stack) return () => explorer.go(stack);
  return explorer.start ? () => showStart(explorer) : 'This is the top. Tab goes to the menu, and q quits.';
};
