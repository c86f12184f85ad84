// Keeps the view on screen up to date in the background: while following, and while a large log is still being read.

import {setTimeout as sleep} from 'node:timers/promises';
import {messageOf} from '../../query/errors.ts';
import type {PageRequest} from './load-page.ts';
import type {OpenLog} from './open-log.ts';
import {Page} from './page.ts';
import {RowsPane} from './rows-pane.ts';
import {rescoped} from './stack.ts';
import type {Stack} from './stack.ts';
import type {TaskRunner} from './tasks.ts';

/** What refreshing needs of the explorer. */
export type RefreshHost = {tasks: TaskRunner; changed(): void; warn(text: string): void};

/** While a log is being read, answering again takes at most this share of the time. */
const maxShareForAnswers = 0.2;
const pollMs = 40;

/** Raw rows are fetched around the cursor, so an answer is of no use once that has moved. */
function rowCursorOf({page}: OpenLog): number | undefined {
  return page instanceof Page && page.pane instanceof RowsPane ? page.pane.position.row : undefined;
}

/** Answers `next`, and shows it unless the user has moved on meanwhile. */
async function replace(host: RefreshHost, log: OpenLog, next: Stack, request: PageRequest): Promise<void> {
  const {stack} = log;
  const cursor = rowCursorOf(log);
  const fresh = await log.fetch(next, request);
  if (log.stack !== stack || rowCursorOf(log) !== cursor || host.tasks.running) return;
  log.setStack(fresh);
  host.changed();
}

/** Answers the view on screen at intervals, until the signal stops it. */
export async function keepRefreshing(host: RefreshHost, log: OpenLog, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    try {
      await sleep(log.refreshMs, undefined, {signal});
      if (!host.tasks.running && !log.unread)
        await replace(host, log, log.stack, {signal, partial: true, refresh: true});
    } catch (error) {
      // A failed page says why already.
      if (!signal.aborted && log.page instanceof Page) host.warn(`Following: ${messageOf(error)}`);
    }
  }
}

/**
 * Reads the rest of a large log a part at a time, until the view on screen is whole. The user's own tasks go first:
 * the engine does one thing at a time, so no part is started while one of them runs.
 */
export async function keepLoading(host: RefreshHost, log: OpenLog, signal: AbortSignal): Promise<void> {
  let nextAnswerAt = 0;
  while (log.unread) {
    await sleep(host.tasks.running ? pollMs : 0, undefined, {signal});
    if (host.tasks.running) continue;
    const isWhole = await log.readMore(signal);
    host.changed();
    if (host.tasks.running || !(isWhole || performance.now() >= nextAnswerAt)) continue;
    const [{stack}, started] = [log, performance.now()];
    try {
      await replace(host, log, rescoped(stack, {}), {signal, partial: true});
    } catch (error) {
      // A view that fails on a part of the log may work on all of it.
      signal.throwIfAborted();
      if (isWhole && log.stack === stack) log.fail(stack, error, {isWhole});
      host.changed();
    }
    nextAnswerAt = started + (performance.now() - started) / maxShareForAnswers;
  }
}
