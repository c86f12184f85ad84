import {maxRows, Page} from '../state/page.ts';
import type {Pane} from '../state/pane.ts';
import {RowsPane} from '../state/rows-pane.ts';
import type {Watch} from '../state/work.ts';
import {ask} from './ask.ts';
import {onRow} from './handler.ts';
import type {LogScene} from './handler.ts';

type Direction = 'after' | 'before';

/** The first column of a row that holds the text, as shown or as stored; -1 if none does. */
function matchingColumn(pane: Pane, row: number, text: string): number {
  const values = pane.rowAt(row) ?? [];
  const needle = text.toLowerCase();
  return pane.textsAt(row).findIndex((shown, at) => `${shown}\n${values[at] ?? ''}`.toLowerCase().includes(needle));
}

async function findRow(pane: Pane, text: string, direction: Direction, {signal}: Watch): Promise<number | undefined> {
  if (pane instanceof RowsPane) {
    const found = pane.pagedRow && (await pane.window.pager.find(text, pane.pagedRow, direction, signal));
    return found && pane.window.centre(found.row, found.index, signal);
  }
  for (let steps = 1; steps <= pane.count; steps++) {
    const row = (pane.place.row + (direction === 'after' ? steps : pane.count - steps)) % pane.count;
    if (matchingColumn(pane, row, text) >= 0) return row;
  }
  return undefined;
}

async function goToMatch({explorer, log}: LogScene, direction: Direction, watch: Watch): Promise<void> {
  if (log.page instanceof Page && log.page.isPartial && log.page.limit < maxRows) {
    await log.show(log.stack, {...watch, limit: maxRows});
  }
  const {page} = log;
  if (!(page instanceof Page)) return;
  const {pane} = page;
  const row = await findRow(pane, explorer.search, direction, watch);
  if (row === undefined) return explorer.warn(`No row holds "${explorer.search}".`);
  const wrapped = direction === 'after' ? row <= pane.place.row : row >= pane.place.row;
  if (wrapped) explorer.tell(direction === 'after' ? 'Went on from the top' : 'Went on from the end');
  const column = page.hasChart ? -1 : matchingColumn(pane, row, explorer.search);
  pane.place = {row, column: column < 0 ? pane.place.column : column};
  page.record = undefined;
  page.atEnd = false;
  page.highlight = explorer.search;
}

export const search = onRow(scene => () => {
  ask(scene.explorer, {
    title: 'Search',
    example: 'text in any column, in any case',
    history: 'search',
    doing: 'Searching',
    async submit(text, watch) {
      scene.explorer.search = text;
      if (text !== '') await goToMatch(scene, 'after', watch);
    },
  });
});

export const searchAgain = (direction: Direction) =>
  onRow(scene => {
    if (scene.explorer.search === '') return '/ starts a search.';
    return () => scene.explorer.work.run('Searching', watch => goToMatch(scene, direction, watch));
  });
