import type {IndexedRow} from '../../query/pager.ts';
import type {Answer} from '../../runner/answer.ts';
import type {Explorer} from '../state/explorer.ts';
import type {OpenLog} from '../state/open-log.ts';
import {Page} from '../state/page.ts';
import {RowsPane} from '../state/rows-pane.ts';

/** What a key would do now, or the sentence that says why it can do nothing. The footer offers only the former. */
export type KeyEffect = (() => void) | string;

export type Handler = (explorer: Explorer) => KeyEffect;

export type LogContext = {explorer: Explorer; log: OpenLog};
export type PageContext = LogContext & {page: Page; answer: Answer};

export type RawRowContext = PageContext & {pane: RowsPane; current: IndexedRow};

/** For keys that need a log that has been read, whether or not the view on screen could be answered. */
export function onLog(handler: (context: LogContext) => KeyEffect): Handler {
  return explorer => {
    const {log} = explorer;
    return log?.wasRead ? handler({explorer, log}) : 'That key needs an open log. O opens one.';
  };
}

/** For keys that need an answer. */
export function onPage(handler: (context: PageContext) => KeyEffect): Handler {
  return onLog(context => {
    const {page} = context.log;
    return page instanceof Page ? handler({...context, page, answer: page.answer}) : 'This view has no result.';
  });
}

/** For keys that act on the row or cell under the cursor. */
export function onRow(handler: (context: PageContext) => KeyEffect): Handler {
  return onPage(context =>
    context.page.isEmpty || context.page.pane.count === 0 ? 'There are no rows here.' : handler(context),
  );
}

/** For keys that act on the raw row under the cursor. */
export function onRawRow(handler: (context: RawRowContext) => KeyEffect): Handler {
  return onRow(context => {
    const {pane} = context.page;
    const current = pane instanceof RowsPane ? pane.current : undefined;
    return pane instanceof RowsPane && current
      ? handler({...context, pane, current})
      : 'That key works on raw rows. Enter leads to them.';
  });
}
