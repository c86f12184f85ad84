import {formatCount} from '../../query/words.ts';
import {width} from '../../render/text.ts';
import {Calendar} from '../dialogs/calendar.ts';
import {Checklist} from '../dialogs/picker.ts';
import type {List} from '../dialogs/picker.ts';
import {Prompt} from '../dialogs/prompt.ts';
import {Reader} from '../dialogs/reader.ts';
import type {Dialog} from '../state/explorer.ts';
import {clamp} from '../state/scroll.ts';
import {calendarLines} from './calendar.ts';
import {inputLine} from './input.ts';
import {listLines} from './list.ts';
import {filled} from './look.ts';
import type {Area, Look} from './look.ts';

/** What a dialog shows, and a word on it for the end of its title line. */
export type Sheet = {lines: string[]; remark?: string};

const maxListed = 14;
const maxCompletions = 6;
const minReaderColumn = 58;

function tickOf({ticked, options}: Checklist, label: string): string {
  const at = ticked.indexOf(label);
  if (at < 0) return '[ ] ';
  return options.ordered && at < 9 ? `[${at + 1}] ` : '[x] ';
}

function listSheet(list: List, area: Area, look: Look): Sheet {
  const {shown, items, cursor, scroll} = list;
  const height = Math.min(area.height - 1, clamp(items.length, 2, maxListed));
  const tick = list instanceof Checklist ? (label: string) => tickOf(list, label) : undefined;
  const choices =
    shown.length === 0
      ? [look.faint('  Nothing matches. Backspace shortens the text.')]
      : listLines(shown, {width: area.width, height, cursor, scroll, tickOf: tick}, look);
  return {
    lines: [inputLine(list.editor, 'type to narrow the list', area.width, look).line, ...filled(choices, height)],
    remark: shown.length > height ? `${formatCount(cursor + 1)} of ${formatCount(shown.length)}` : undefined,
  };
}

function promptSheet(prompt: Prompt, area: Area, look: Look): Sheet {
  const {problem, options, cursor, scroll} = prompt;
  const {line, caretColumn} = inputLine(prompt.editor, options.example ?? '', area.width, look);
  const height = options.complete ? Math.min(area.height - 1, maxCompletions) : 0;
  if (problem === undefined) {
    return {lines: [line, ...filled(listLines(prompt.completions, {...area, height, cursor, scroll}, look), height)]};
  }
  const pointer = problem.position === undefined ? [] : [`${' '.repeat(caretColumn)}^`];
  const message = [...pointer, ...look.paragraph(problem.message, area.width - 5).map(text => `    ${text}`)];
  return {lines: [line, ...filled(message.map(look.bad), clamp(message.length, height, area.height - 1))]};
}

function sectionLines({title, entries}: Reader['sections'][number], labelWidth: number, columns: number, look: Look) {
  const lines = entries.flatMap(({label, text}) =>
    look
      .paragraph(text, columns - labelWidth - 5)
      .map((line, at) => `  ${look.accent(look.fit(at === 0 ? look.phrase(label) : '', labelWidth))}  ${line}`),
  );
  return [`  ${look.bold(title)}`, ...lines, ''];
}

/** In two columns if it is long and the window is wide, split between sections. */
function readerSheet({sections, scroll}: Reader, area: Area, look: Look): Sheet {
  const labelWidth = Math.max(...sections.flatMap(({entries}) => entries.map(({label}) => width(label))));
  const inColumns = (columns: number) => sections.map(section => sectionLines(section, labelWidth, columns, look));
  let lines = inColumns(area.width).flat();
  const half = Math.floor(area.width / 2);
  if (lines.length > area.height && half >= minReaderColumn && sections.length > 3) {
    const blocks = inColumns(half);
    const split = blocks.findIndex((_, at) => blocks.slice(0, at).flat().length >= blocks.slice(at + 1).flat().length);
    const [left = [], right = []] = [blocks.slice(0, split).flat(), blocks.slice(split).flat()];
    lines = filled(left, Math.max(left.length, right.length)).map(
      (line, at) => look.fit(line, half) + (right[at] ?? ''),
    );
  }
  const shown = scroll.reveal(scroll.top, area.height, lines.length - 1);
  const below = lines.length - 1 - scroll.top - shown.length;
  return {lines: shown.map(at => lines[at] ?? ''), remark: below > 0 ? `${below} more below` : undefined};
}

export function sheetOf(dialog: Dialog, area: Area, look: Look): Sheet {
  if (dialog instanceof Calendar) return {lines: calendarLines(dialog, area.width, look)};
  if (dialog instanceof Prompt) return promptSheet(dialog, area, look);
  return dialog instanceof Reader ? readerSheet(dialog, area, look) : listSheet(dialog, area, look);
}
