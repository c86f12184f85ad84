// What all sources said around a line. The rows are those of a short time, so that the strip and any analysis are about
// that time, and it grows when the reader moves past either end.

import {floorTo} from '../../query/time/calendar.ts';
import {instantText, readTime} from '../../query/time/clock.ts';
import {second} from '../../query/time/duration.ts';
import type {View} from '../../query/view.ts';
import type {Move} from '../keys.ts';
import {Page} from '../state/page.ts';
import {RowsPane} from '../state/rows-pane.ts';
import {pushed, replaced} from '../state/stack.ts';
import type {KeyEffect, PageContext, RawRowContext} from './handler.ts';
import {allRows, showOnRow} from './lines.ts';

/** The first of these that holds enough rows is the time shown on either side of a line. */
const distancesAround = [
  {seconds: 5, label: '5 seconds'},
  {seconds: 60, label: 'a minute'},
  {seconds: 900, label: '15 minutes'},
  {seconds: 21_600, label: '6 hours'},
];
const minRowsAround = 20;
/** Each try adds this many times the length that the time has by then. */
const growth = 3;

const sides: Partial<Record<Move, 'from' | 'to'>> = {up: 'from', pageUp: 'from', down: 'to', pageDown: 'to'};

export function aroundInTime(context: RawRowContext, time: number): KeyEffect {
  const {explorer, log, page, pane, answer, current} = context;
  const start = floorTo(time, second);
  const within = (seconds: number): View => ({
    ...allRows(page.view),
    from: instantText(start - seconds * second, answer.datasetInfo.clock),
    to: instantText(start + (seconds + 1) * second, answer.datasetInfo.clock),
  });
  return () =>
    explorer.tasks.run('Looking around', async control => {
      for (const distance of distancesAround) {
        const view = within(distance.seconds);
        const {scopeRows} = await log.session.answer(view, {...control, limit: 0});
        if (scopeRows < minRowsAround && distance !== distancesAround.at(-1)) continue;
        await showOnRow(log, pushed(log.stack, view), current.row, Math.floor(pane.scroll.height / 2), control);
        if (log.page instanceof Page) log.page.isAround = true;
        return explorer.tell(`Everything within ${distance.label} of this line; scroll for more`);
      }
    });
}

/** Takes in more time if a move would leave the rows around a line, and then calls `retry`. False for any other move. */
export function widenAround({explorer, log, page, answer}: PageContext, move: Move, retry: () => void): boolean {
  const {view, pane} = page;
  const {clock, dataset} = answer.datasetInfo;
  const {span} = dataset.tables.log;
  const side = sides[move];
  if (!page.isAround || !side || !span || !(pane instanceof RowsPane)) return false;
  const {current, count, scroll, window} = pane;
  const [from, to] = [view.from, view.to].map(text => (text === undefined ? undefined : readTime(text, clock)));
  if (!current || from === undefined || to === undefined || window.pager.timeOrder !== 'ascending') return false;

  const range = {from, to};
  const rowsNeeded = move.startsWith('page') ? scroll.height : 1;
  const rowsLeft = side === 'from' ? current.index : count - 1 - current.index;
  const hasMore = () => (side === 'from' ? range.from > span.first : range.to <= span.last);
  if (rowsLeft >= rowsNeeded || !hasMore()) return false;

  explorer.tasks.run('Looking further', async control => {
    let wider = view;
    for (let added = 0; added < Math.max(rowsNeeded, minRowsAround) && hasMore();) {
      const more = growth * (range.to - range.from);
      range[side] =
        side === 'from'
          ? Math.max(range.from - more, floorTo(span.first, second))
          : Math.min(range.to + more, floorTo(span.last, second) + second);
      wider = {...view, [side]: instantText(range[side], clock)};
      added = (await log.session.answer(wider, {...control, limit: 0})).scopeRows - count;
    }
    await showOnRow(log, replaced(log.stack, wider), current.row, current.index - scroll.top, control);
    retry();
  });
  return true;
}
