import {analysisNamed} from '../../runner/registry.ts';
import {keepingProfile, listViews, saveView} from '../../config/views.ts';
import {commandFor} from '../../query/command.ts';
import {UsageError} from '../../query/errors.ts';
import type {View} from '../../query/view.ts';
import type {Explorer} from '../state/explorer.ts';
import {Page} from '../state/page.ts';
import type {ResultCell} from '../state/pane.ts';
import {rescoped} from '../state/stack.ts';
import {maxBytesCopied} from '../terminal/clipboard.ts';
import {ask} from './ask.ts';
import {suggestedName} from './export.ts';
import {onPage, onRow} from './handler.ts';
import type {PageContext} from './handler.ts';

const textOf = ({value}: ResultCell) => String(value ?? '');

/** Acts on the page once it covers the whole log. */
function whenWhole({explorer, log, page}: PageContext, act: (page: Page) => void): void {
  if (!page.isPartial) return act(page);
  explorer.tasks.run('Reading the rest first', async control => {
    await log.show(rescoped(log.stack, {}), {...control, partial: false});
    if (log.page instanceof Page) act(log.page);
  });
}

/** Values are copied as they are stored, without rounding or separators. */
function copyFrom(explorer: Explorer, {cell, record, pane}: Page, wantsRow: boolean): void {
  const wantsCell = cell !== undefined && !wantsRow;
  const text = wantsCell ? textOf(cell) : (record?.original ?? pane.cells.map(textOf).join('\t'));
  if (Buffer.byteLength(text) > maxBytesCopied)
    return explorer.warn('That is too long for a terminal to copy. e exports it.');
  explorer.host.copy(text);
  explorer.tell(wantsCell ? `Copied ${cell.column.name}; y again copies the row` : 'Copied the row');
}

/** A figure waits for the whole log. A raw row is whole already. */
export const copy = onRow(context => () => {
  const {explorer, page} = context;
  const wantsRow = explorer.lastKey === 'y';
  if (page.answer.pager) copyFrom(explorer, page, wantsRow);
  else whenWhole(context, whole => copyFrom(explorer, whole, wantsRow));
});

/** A ranking prints only its first rows unless told otherwise, and the screen may show more. */
function limitFlag({answer, panes: [{scroll, position, count}]}: Page): string {
  const lastOnScreen = (scroll.reveal(position.row, scroll.height, count).at(-1) ?? 0) + 1;
  return lastOnScreen > (analysisNamed(answer.result.analysis).defaultLimit ?? Infinity)
    ? ` --limit ${lastOnScreen}`
    : '';
}

const isRelative = (date: string | undefined) => date?.split('..').some(end => !/^(\d{4}(-.*)?)?$/.test(end));

/** What was drilled into may not be there once `today` or `latest` has moved on. */
function withDatesPinned({view, answer}: Page): View {
  const moves = view.steps.length > 1 && [view.date, view.from, view.to].some(isRelative);
  return moves ? {...view, date: answer.datasetInfo.date, from: undefined, to: undefined} : view;
}

function copyCommandOf(explorer: Explorer, page: Page): void {
  const command = commandFor(withDatesPinned(page)) + limitFlag(page);
  explorer.host.copy(command);
  const what = page.record ? 'lists all these rows, not only this record' : 'prints this view';
  explorer.notice = {text: `Copied the command that ${what}`, command};
}

/** A command is answered from the whole log when it is run. Only dates that are pinned depend on what has been read. */
export const copyCommand = onPage(context => () => {
  const {explorer, page} = context;
  if (withDatesPinned(page) === page.view) copyCommandOf(explorer, page);
  else whenWhole(context, whole => copyCommandOf(explorer, whole));
});

export const save = onPage(context => () => {
  const {explorer, page} = context;
  let warnedOf: string | undefined;
  ask(explorer, {
    title: 'Save this view as',
    suggestion: suggestedName(context),
    async submit(name) {
      if (listViews().some(saved => saved.name === name && saved.view) && warnedOf !== name) {
        warnedOf = name;
        throw new UsageError(`@${name} exists. Enter again replaces it.`);
      }
      saveView(name, page.answer ? keepingProfile(page.view, page.answer.datasetInfo.profile) : page.view);
      explorer.tell(`Saved: logdrill @${name} opens it`);
    },
  });
});
