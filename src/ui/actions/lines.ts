import {UsageError} from '../../query/errors.ts';
import {cellFilter} from '../../query/filter/write.ts';
import type {IndexedRow, PageDirection, PagedRow} from '../../query/pager.ts';
import {dayText, readTime} from '../../query/time/clock.ts';
import type {Clock} from '../../query/time/clock.ts';
import {day, readDuration, roughLength} from '../../query/time/duration.ts';
import {lastStep, step, withLastStep} from '../../query/view.ts';
import type {View} from '../../query/view.ts';
import type {OpenLog} from '../state/open-log.ts';
import {Page} from '../state/page.ts';
import {RowsPane} from '../state/rows-pane.ts';
import {narrowed, pushed} from '../state/stack.ts';
import type {Stack} from '../state/stack.ts';
import type {TaskControl} from '../state/tasks.ts';
import {ask} from './ask.ts';
import {onRawRow} from './handler.ts';
import type {KeyEffect, RawRowContext} from './handler.ts';

const idFields = ['trace_id', 'request_id'];

async function jump(
  {page, pane}: Pick<RawRowContext, 'page' | 'pane'>,
  found: IndexedRow,
  {signal}: TaskControl,
): Promise<void> {
  await pane.jumpTo(found, signal);
  page.record = undefined;
  page.atEnd = false;
}

/** Among rows that have no error at all, the next warning will do. */
async function goToError(context: RawRowContext, direction: PageDirection, control: TaskControl): Promise<void> {
  const {explorer, page, pane, current} = context;
  const {pager} = pane.window;
  const {volume, answer} = page.extras;
  const errorTowards = async (side: PageDirection) =>
    pane.window.findHeld(({isError}) => isError, current.index, side) ?? pager.findError(current, side, control.signal);
  // The strip's counts save two passes over the rows, if they are current and left out no row for lack of a time.
  const isCounted = answer === page.answer && answer.datasetInfo.dataset.tables.log.untimed === 0;
  const isKnownClean = isCounted && volume !== undefined && !volume.errors.some(Boolean);
  const error = isKnownClean ? undefined : await errorTowards(direction);
  if (error) return jump(context, error, control);

  const isClean =
    isKnownClean || !(current.row.isError || (await errorTowards(direction === 'after' ? 'before' : 'after')));
  const warning = isClean ? await pager.findWarning(current, direction, control.signal) : undefined;
  const soFar = page.isPartial ? ' in what has been read' : '';
  if (warning) await jump(context, warning, control);
  const none = `No error ${isClean ? 'or warning ' : ''}${direction === 'after' ? 'below' : 'above'} this row${soFar}`;
  explorer.tell(warning ? `No errors here${soFar}, so this is a warning` : none);
}

export const nextError = (direction: PageDirection) =>
  onRawRow(context =>
    context.pane.window.pager.hasErrors
      ? () => context.explorer.tasks.run('Looking for an error', control => goToError(context, direction, control))
      : 'This log has neither levels nor statuses, so no row is an error. / searches.',
  );

/** A time as typed, with whatever it leaves out taken from the cursor's. */
export function readTypedTime(text: string, cursorTime: number, clock: Clock): number | undefined {
  const distance = /^[+-]/.test(text) ? readDuration(text.slice(1).trim()) : undefined;
  if (distance) return cursorTime + (text.startsWith('-') ? -1 : 1) * roughLength(distance);
  const date = dayText(cursorTime, clock);
  const padded = text.replace(/(^|[ T])(\d:)/, '$10$2').replace(/^\d\d?$/, hour => `${hour.padStart(2, '0')}:00`);
  if (/^\d\d:/.test(padded)) return readTime(`${date}T${padded}`, clock);
  return readTime(/^\d\d-\d\d( |T|$)/.test(padded) ? date.slice(0, 5) + padded : padded, clock);
}

/** The cursor starts on the oldest line, but one who asks for 14:00 from there means the latest 14:00 of these rows. */
function latestTimeOfDay(text: string, first: number, last: number, clock: Clock): number | undefined {
  if (!/^\d\d?(:|$)/.test(text)) return undefined;
  return [last, last - day]
    .flatMap(time => readTypedTime(text, time, clock) ?? [])
    .find(time => time >= first && time <= last);
}

export const goToTime = onRawRow(({explorer, log, answer, pane: {window}}) => {
  const {clock, dataset} = answer.datasetInfo;
  const {span} = dataset.tables.log;
  if (span === undefined) return 'No row has a time.';
  if (window.pager.timeOrder === undefined) return 'These rows are not in order of time. s on _time sorts them so.';
  return () =>
    ask(explorer, {
      title: 'Go to a time',
      example: '14:05, 05-14 14:05:30, 2024-05-14, +10m or -1h',
      doing: 'Looking',
      async submit(text, control) {
        // Following may have replaced the page while the prompt was open.
        const {page} = log;
        if (!(page instanceof Page && page.pane instanceof RowsPane && page.pane.current)) return;
        const [pane, current] = [page.pane, page.pane.current];
        const cursorTime = current.row.time ?? span.last;
        const isOnOldest = current.index === 0 && pane.window.pager.timeOrder === 'ascending';
        const newest = isOnOldest
          ? await pane.window.pager.findTime(span.last + 2 * day, current, control.signal)
          : undefined;
        const time =
          (newest && latestTimeOfDay(text, cursorTime, newest.row.time ?? cursorTime, clock)) ??
          readTypedTime(text, cursorTime, clock);
        if (time === undefined)
          throw new UsageError('Write a time like 14:05 or 2024-05-14 14:05, or a step like +10m.');
        const found = await pane.window.pager.findTime(time, current, control.signal);
        if (found === undefined) throw new UsageError('None of these rows has a time.');
        await jump({page, pane}, found, control);
        const isPastEnd = pane.window.pager.timeOrder === 'ascending' && Number(found.row.time) < time;
        if (isPastEnd) explorer.tell('The rows end before that time, so this is the last');
      },
    });
});

export const wrap = onRawRow(({explorer, page: {lines}}) => {
  if (lines === undefined) return "W wraps a text log's lines. Enter shows a row whole.";
  return () => {
    lines.display.wrap = !lines.display.wrap;
    explorer.tell(lines.display.wrap ? 'Long lines wrap; W cuts them again' : 'Long lines are cut');
  };
});

/** Requests have no body, so their route stands in for a pattern. */
export function filterByPattern({explorer, log, page, answer, pane, current}: RawRowContext, keep: boolean): KeyEffect {
  const {fields: own, computed} = answer.datasetInfo;
  const hasOwn = (name: string) => own.some(field => field.name === name);
  // A log's own field keeps its name, and the computed one gets a prefix.
  const fields = [
    ...(hasOwn('pattern') && hasOwn('message') ? ['computed.pattern'] : []),
    ...['pattern', 'route'].filter(
      name => computed.some(field => field.name === name) || (name === 'route' && hasOwn(name)),
    ),
  ];
  if (fields.length === 0) return 'These lines have no patterns. v shows the grid, where this key works on a cell.';
  return () =>
    explorer.tasks.run('Finding the pattern', async control => {
      const values = await pane.window.pager.valuesOf(current.row, fields, control.signal);
      const at = Math.max(
        0,
        values.findIndex(value => value !== null),
      );
      const [field = '', value = null] = [fields[at], values[at]];
      const where = [...new Set([...lastStep(page.view).where, cellFilter(field, value, keep)])];
      await log.show(narrowed(log.stack, withLastStep(page.view, {where})), control);
      explorer.tell(
        `${keep ? 'Only' : 'Hid'} ${value === null ? `lines with no ${field}` : quotedStart(String(value))}; esc undoes it`,
      );
    });
}

function quotedStart(text: string): string {
  return `"${text.length > 36 ? `${text.slice(0, 35)}…` : text}"`;
}

/** The log's rows with no dates, filters or drills. */
export function allRows(view: View, where: string[] = []): View {
  const lifted = {date: undefined, from: undefined, to: undefined, compare: undefined, allRows: true};
  return {...view, ...lifted, steps: [{...step('rows'), where}]};
}

/** Shows other rows with the cursor on the same one, under `rowsAbove` others. */
export async function showOnRow(log: OpenLog, next: Stack, row: PagedRow, rowsAbove: number, control: TaskControl) {
  const stack = await log.fetch(next, control);
  const {page} = stack.top;
  if (page instanceof Page && page.pane instanceof RowsPane) {
    const found = await page.pane.window.pager.findRow(row, control.signal);
    if (found) await page.pane.jumpTo(found, control.signal);
    page.pane.scroll.top = page.pane.position.row - rowsAbove;
    page.atEnd = false;
  }
  log.setStack(stack);
}

export const sameRequest = onRawRow(context => {
  const {explorer, log, page, answer, pane, current} = context;
  const {fields} = answer.datasetInfo;
  const known = idFields.filter(name => fields.some(field => field.name === name));
  const hasNone = known.every(name => pane.cells.some(({column, value}) => column.name === name && value === null));
  if (hasNone) return 'This row has no request_id or trace_id. + makes a field of an id in its text.';
  return () =>
    explorer.tasks.run('Looking for the request', async control => {
      const values = await pane.window.pager.valuesOf(current.row, known, control.signal);
      const ids = [...new Set(values.filter(value => value !== null).map(String))];
      if (ids.length === 0) return explorer.tell('This row has no request_id or trace_id.');
      // Another program may hold the id only in its text. A short id would be found inside other words too.
      const filters = known.flatMap((name, at) => {
        const id = values[at] ?? null;
        if (id === null) return [];
        return String(id).length >= 8 ? `"${String(id).replaceAll('"', '""')}"` : cellFilter(name, id, true);
      });
      const view = allRows(page.view, [[...new Set(filters)].join(' or ')]);
      await showOnRow(log, pushed(log.stack, view), current.row, Math.floor(pane.scroll.height / 2), control);
    });
});
