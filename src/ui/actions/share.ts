import {analysisNamed} from '../../runner/registry.ts';
import {keepingProfile, listViews, saveView} from '../../config/views.ts';
import {commandFor} from '../../query/command.ts';
import {UsageError} from '../../query/errors.ts';
import type {View} from '../../query/view.ts';
import type {Page} from '../state/page.ts';
import type {ResultCell} from '../state/pane.ts';
import {maxBytesCopied} from '../terminal/clipboard.ts';
import {ask} from './ask.ts';
import {suggestedName} from './export.ts';
import {onPage, onRow} from './handler.ts';

const textOf = ({value}: ResultCell) => String(value ?? '');

/** Values are copied as they are stored, without rounding or separators. */
export const copy = onRow(({explorer, page}) => () => {
  const {cell, record, pane} = page;
  const wantsCell = cell !== undefined && explorer.lastKey !== 'y';
  const text = wantsCell ? textOf(cell) : (record?.original ?? pane.cells.map(textOf).join('\t'));
  if (Buffer.byteLength(text) > maxBytesCopied)
    return explorer.warn('That is too long for a terminal to copy. e exports it.');
  explorer.host.copy(text);
  explorer.tell(wantsCell ? `Copied ${cell.column.name}; y again copies the row` : 'Copied the row');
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

export const copyCommand = onPage(({explorer, page}) => () => {
  const command = commandFor(withDatesPinned(page)) + limitFlag(page);
  explorer.host.copy(command);
  const what = page.record ? 'lists all these rows, not only this record' : 'prints this view';
  explorer.notice = {text: `Copied the command that ${what}`, command};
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
