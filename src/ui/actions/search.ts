import {maxRows, Page} from '../state/page.ts';
import type {Pane} from '../state/pane.ts';
import {RowsPane} from '../state/rows-pane.ts';
import type {TaskControl} from '../state/tasks.ts';
import {ask} from './ask.ts';
import {onRow} from './handler.ts';
import type {LogContext} from './handler.ts';

type Direction = 'after' | 'before';

/** The first column of a row that holds the text, as shown or as stored; -1 if none does. */
function matchingColumn(pane: Pane, row: number, text: string): number {
  const values = pane.rowAt(row) ?? [];
  const needle = text.toLowerCase();
  return pane.textsAt(row).findIndex((shown, at) => `${shown}\n${values[at] ?? ''}`.toLowerCase().includes(needle));
}

async function findRow(
  pane: Pane,
  text: string,
  direction: Direction,
  {signal}: TaskControl,
): Promise<number | undefined> {
  if (pane instanceof RowsPane) {
    const found = pane.current && (await pane.window.pager.find(text, pane.current, direction, signal));
    if (found) await pane.jumpTo(found, signal);
    return found && pane.position.row;
  }
  for (let steps = 1; steps <= pane.count; steps++) {
    const row = (pane.position.row + (direction === 'after' ? steps : pane.count - steps)) % pane.count;
    if (matchingColumn(pane, row, text) >= 0) return row;
  }
  return undefined;
}

async function goToMatch({explorer, log}: LogContext, direction: Direction, control: TaskControl): Promise<void> {
  if (log.page instanceof Page && log.page.hasMoreRows && log.page.limit < maxRows) {
    await log.show(log.stack, {...control, limit: maxRows});
  }
  const {page} = log;
  if (!(page instanceof Page)) return;
  const {pane} = page;
  const from = pane.position.row;
  const row = await findRow(pane, explorer.search, direction, control);
  if (row === undefined)
    return explorer.warn(`No row ${page.isPartial ? 'read so far ' : ''}holds "${explorer.search}".`);
  const wrapped = direction === 'after' ? row <= from : row >= from;
  if (wrapped) explorer.tell(direction === 'after' ? 'Went on from the top' : 'Went on from the end');
  const column = page.hasChart || page.lines ? -1 : matchingColumn(pane, row, explorer.search);
  pane.position = {row, column: column < 0 ? pane.position.column : column};
  page.record = undefined;
  page.atEnd = false;
  page.highlight = explorer.search;
}

export const search = onRow(context => () => {
  ask(context.explorer, {
    title: 'Search',
    example: 'text in any column, in any case',
    history: 'search',
    doing: 'Searching',
    async submit(text, control) {
      context.explorer.search = text;
      if (text === '') context.page.highlight = undefined;
      else await goToMatch(context, 'after', control);
    },
  });
});

export const searchAgain = (direction: Direction) =>
  onRow(context => {
    if (context.explorer.search === '') return '/ starts a search.';
    return () => context.explorer.tasks.run('Searching', control => goToMatch(context, direction, control));
  });
