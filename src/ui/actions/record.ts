import {basename} from 'node:path';
import {DataError} from '../../query/errors.ts';
import {cellFilter} from '../../query/filter/write.ts';
import {lastStep, withLastStep} from '../../query/view.ts';
import {Page} from '../state/page.ts';
import type {Pane} from '../state/pane.ts';
import {locationInFile, RecordView} from '../state/record.ts';
import type {RowsPane} from '../state/rows-pane.ts';
import {pushed} from '../state/stack.ts';
import type {TaskControl} from '../state/tasks.ts';
import {aroundInTime} from './around.ts';
import {onRawRow} from './handler.ts';
import type {PageContext} from './handler.ts';
import {allRows} from './lines.ts';

const linesAround = 100;

/** A record shows every field, also those that the grid hides. */
async function fetchRecord({log, page}: PageContext, {window}: RowsPane, index: number, control: TaskControl) {
  const hidesFields = lastStep(page.view).fields !== undefined;
  const whole = withLastStep(page.view, {fields: undefined});
  const {result, pager = window.pager} = hidesFields
    ? await log.session.answer(whole, {...control, limit: 1})
    : page.answer;
  const [row] = hidesFields ? await pager.after(window.at(index - 1), 1, control.signal) : [window.at(index)];
  if (row === undefined) throw new DataError('That row is no longer there. r reads the files again.');
  const cells = result.columns.map((column, at) => ({column, value: row.cells[at] ?? null}));
  return new RecordView(cells, await pager.original(row, control.signal));
}

export function openRecord(context: PageContext, pane: RowsPane, index: number): void {
  const {explorer, page} = context;
  explorer.tasks.run('Reading the record', async control => {
    const row = await pane.window.fetchNear(index, control.signal);
    const record = await fetchRecord(context, pane, row, control);
    control.signal.throwIfAborted();
    if (page.record) record.moveToField(page.record.field);
    pane.position = {...pane.position, row};
    page.record = record;
  });
}

function putCursorOnLine(pane: Pane, line: number, height: number): void {
  const {columns, rows} = pane.result;
  const at = columns.findIndex(({name}) => name === '_line');
  const row = Math.max(
    0,
    rows.findIndex(cells => cells[at] === line),
  );
  pane.position = {row, column: 0};
  pane.scroll.top = row - Math.floor(height / 2);
}

/** From a line, what all sources said around then. From a record or the grid, the rows around it in its file. */
export const around = onRawRow(context => {
  const {explorer, log, page, pane, current} = context;
  if (page.lines && current.row.time !== null) return aroundInTime(context, current.row.time);
  return () =>
    explorer.tasks.run('Reading the file', async control => {
      const {file, line} = (page.record ?? (await fetchRecord(context, pane, pane.position.row, control))).origin;
      if (typeof line !== 'number') throw new DataError('This engine does not know the lines that rows come from.');
      const where = [
        cellFilter('_file', file, true),
        `_line >= ${line - linesAround} and _line <= ${line + linesAround}`,
      ];
      const view = withLastStep(allRows(page.view, where), {sort: '_line'});
      await log.show(pushed(log.stack, view), control);
      if (log.page instanceof Page) putCursorOnLine(log.page.pane, line, pane.scroll.height);
      explorer.tell(
        `Every row near ${locationInFile(page.answer.datasetInfo.dataset, file, line)} of ${basename(String(file))}`,
      );
    });
});
