import {setTimeout as sleep} from 'node:timers/promises';
import {messageOf} from '../../query/errors.ts';
import type {OpenLog} from './open-log.ts';
import {Page} from './page.ts';
import {RowsPane} from './rows-pane.ts';
import type {TaskRunner} from './tasks.ts';

/** What refreshing needs of the explorer. */
export type RefreshHost = {
  tasks: TaskRunner;
  settings: {refresh: number};
  changed(): void;
  warn(text: string): void;
};

/** Raw rows are fetched around the cursor, so an answer is of no use once that has moved. */
function rowCursorOf({page}: OpenLog): number | undefined {
  return page instanceof Page && page.pane instanceof RowsPane ? page.pane.position.row : undefined;
}

async function refresh(explorer: RefreshHost, log: OpenLog, signal: AbortSignal): Promise<void> {
  const {stack} = log;
  const cursor = rowCursorOf(log);
  const fresh = await log.fetch(stack, {signal, refresh: true});
  if (log.stack !== stack || rowCursorOf(log) !== cursor || explorer.tasks.running) return;
  log.setStack(fresh);
  explorer.changed();
}

/** Answers the view on screen at intervals, in the background, until the signal stops it. */
export async function keepRefreshing(explorer: RefreshHost, log: OpenLog, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    try {
      await sleep(explorer.settings.refresh, undefined, {signal});
      if (!explorer.tasks.running) await refresh(explorer, log, signal);
    } catch (error) {
      // A failed page says why already.
      if (!signal.aborted && log.page instanceof Page) explorer.warn(`Following: ${messageOf(error)}`);
    }
  }
}
