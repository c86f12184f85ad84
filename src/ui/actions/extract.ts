import {parseExtraction} from '../../query/regex/extraction.ts';
import {Picker} from '../dialogs/picker.ts';
import {lineTextOf} from '../state/line-text.ts';
import {RowsPane} from '../state/rows-pane.ts';
import {rescoped} from '../state/stack.ts';
import type {TaskControl} from '../state/tasks.ts';
import {ask} from './ask.ts';
import {previewExtraction} from './extract-preview.ts';
import type {Sample} from './extract-preview.ts';
import {onPage} from './handler.ts';
import type {PageContext} from './handler.ts';
import {onSameRows} from './sql.ts';

const maxSamples = 200;

/** The rows from the cursor on, or else the first rows of the view. */
async function samplesOf({log, page}: PageContext, control: TaskControl): Promise<Sample[]> {
  const {result, pager} = await log.session.answer(onSameRows(page.view, 'rows', {}), {...control, limit: 0});
  const {pane} = page;
  const current =
    pane instanceof RowsPane && pane.pagedRow ? await pager?.findRow(pane.pagedRow, control.signal) : undefined;
  const later = (await pager?.after(current?.row, maxSamples - Number(current !== undefined), control.signal)) ?? [];
  const {columns} = result;
  return [...(current ? [current.row] : []), ...later].map(row => {
    const fields = columns.map(({name}, at) => ({name, text: String(row.cells[at] ?? '')}));
    const message = fields.find(({name, text}) => /^(message|msg)$/i.test(name) && text !== '')?.text;
    return {fields, message: message ?? lineTextOf(row, {columns, severalSources: false}).body};
  });
}

function askForPattern(context: PageContext, index: number): void {
  const {explorer, log, page} = context;
  const patterns = page.view.extract ?? [];
  explorer.tasks.run('Working', async control => {
    const samples = await samplesOf(context, control);
    control.signal.throwIfAborted();
    ask(explorer, {
      title: 'Extract fields',
      initial: patterns[index],
      example: String.raw`in (?<took>\d+) ms, or FIELD ~ PATTERN`,
      preview: text => previewExtraction(text, samples),
      async submit(text, submitControl) {
        const extract = patterns.toSpliced(index, 1, text).filter(Boolean);
        await log.show(rescoped(log.stack, {extract: extract.length > 0 ? extract : undefined}), submitControl);
        const names = text === '' ? [] : parseExtraction(text).groups.map(({name}) => name);
        if (names.length > 0) explorer.tell(`Added ${names.join(', ')}, for t, f and any analysis`);
      },
    });
  });
}

/** Each pattern can be edited, or emptied to remove it. */
export const extract = onPage(context => () => {
  const patterns = context.page.view.extract ?? [];
  if (patterns.length === 0) return askForPattern(context, 0);
  const items = [...patterns, 'Add another'].map((label, at) => ({label, choose: () => askForPattern(context, at)}));
  context.explorer.dialog = new Picker({title: 'Extract fields', items, current: 'Add another'});
});
