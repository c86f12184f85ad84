import {basename} from 'node:path';
import {headingOf} from '../../runner/dataset-info.ts';
import {displayPath} from '../../query/paths.ts';
import {counted} from '../../query/words.ts';
import {extensionOf, formatOfExtension, formatsFor, renderResult} from '../../render/formats.ts';
import type {FormatName} from '../../render/formats.ts';
import {writeWhole} from '../../render/write-file.ts';
import {Picker} from '../dialogs/picker.ts';
import {askForOutput} from './files.ts';
import {onPage} from './handler.ts';
import type {PageContext} from './handler.ts';

const descriptions: Record<FormatName, string> = {
  csv: 'for a spreadsheet',
  tsv: 'with tabs between cells',
  json: 'summary, columns, rows and notes',
  jsonl: 'one object to a line',
  markdown: 'for a chat or a ticket',
  html: 'one page with its chart',
  table: 'aligned text with its chart',
  libsvm: 'labels and features for training',
  raw: 'the records as their files have them',
};

/** Such as `shop-funnel-2019-11-17`. */
export function suggestedName({page: {view}, answer}: PageContext): string {
  const stem = basename(view.source.paths[0] ?? '').split('.')[0];
  const words = [stem, answer.result.analysis, view.date].join(' ').match(/[\p{L}\p{N}]+/gu);
  return words?.join('-') ?? '';
}

function askForFile(context: PageContext, format: FormatName): void {
  const {explorer, log, page} = context;
  askForOutput(explorer, {
    title: 'Export to',
    suggestion: suggestedName(context) + extensionOf(format),
    async write(path, control) {
      const {result, datasetInfo} = await log.session.answer(page.view, {...control, limit: Infinity, partial: false});
      const options = {style: {...explorer.settings.style, color: false}, heading: headingOf(datasetInfo, page.view)};
      await writeWhole(path, renderResult(result, formatOfExtension(path) ?? format, options));
      const amount = result.total === undefined ? '' : `${counted(result.total, 'row')} to `;
      explorer.tell(`Wrote ${amount}${displayPath(path)}`);
    },
  });
}

export const exportView = onPage(context => () => {
  const usable = formatsFor(context.answer.result);
  const inOrder = (Object.keys(descriptions) as FormatName[]).filter(format => usable.includes(format));
  const items = inOrder.map(label => ({label, detail: descriptions[label], choose: () => askForFile(context, label)}));
  context.explorer.dialog = new Picker({title: 'Export as', items});
});
