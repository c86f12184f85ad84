import {formatCount} from '../../query/words.ts';
import {visible, width} from '../../render/text.ts';
import {Calendar} from '../dialogs/calendar.ts';
import {Checklist} from '../dialogs/picker.ts';
import type {List} from '../dialogs/picker.ts';
import {Prompt} from '../dialogs/prompt.ts';
import type {Preview} from '../dialogs/prompt.ts';
import {TextViewer} from '../dialogs/text-viewer.ts';
import type {Dialog} from '../state/explorer.ts';
import {clamp} from '../state/scroll.ts';
import {calendarLines} from './calendar.ts';
import {inputLine} from './input.ts';
import {listLines} from './list.ts';
import {fromMatch} from './match.ts';
import {filled} from './theme.ts';
import type {Area, Theme} from './theme.ts';

/** What a dialog shows, and a word on it for the end of its title line. */
export type DialogContent = {lines: string[]; remark?: string};

const maxListed = 14;
const maxCompletions = 6;
const minViewerColumn = 58;

function tickOf({ticked, options}: Checklist, label: string): string {
  const at = ticked.indexOf(label);
  if (at < 0) return '[ ] ';
  return options.ordered && at < 9 ? `[${at + 1}] ` : '[x] ';
}

function listContent(list: List, area: Area, theme: Theme): DialogContent {
  const {shown, items, cursor, scroll} = list;
  const height = Math.min(area.height - 1, clamp(items.length, 2, maxListed));
  const tick = list instanceof Checklist ? (label: string) => tickOf(list, label) : undefined;
  const choices =
    shown.length === 0
      ? [theme.faint('  Nothing matches. Backspace shortens the text.')]
      : listLines(shown, {width: area.width, height, cursor, scroll, tickOf: tick}, theme);
  return {
    lines: [inputLine(list.editor, 'type to narrow the list', area.width, theme).line, ...filled(choices, height)],
    remark: shown.length > height ? `${formatCount(cursor + 1)} of ${formatCount(shown.length)}` : undefined,
  };
}

function previewLines({summary, isGood, lines}: Preview, {width: columns, height}: Area, theme: Theme): string[] {
  const shown = lines.slice(0, height - 1);
  const resultWidth = Math.min(
    Math.floor(columns / 2),
    Math.max(0, ...shown.map(({result = ''}) => width(visible(result)))),
  );
  const rows = shown.map(({text, match = '', result = ''}) => {
    const start = resultWidth > 0 ? `    ${theme.accent(theme.fit(visible(result), resultWidth))}  ` : '    ';
    const room = columns - width(start) - 1;
    const part = theme.cut(fromMatch(visible(text), visible(match) || undefined, room, theme) ?? visible(text), room);
    const at = match === '' ? -1 : part.indexOf(visible(match));
    if (at < 0) return start + theme.faint(part);
    const end = at + visible(match).length;
    return start + theme.faint(part.slice(0, at)) + theme.bold(part.slice(at, end)) + theme.faint(part.slice(end));
  });
  return filled([`    ${(isGood ? theme.good : theme.warning)(theme.phrase(summary))}`, ...rows], height);
}

function promptContent(prompt: Prompt, area: Area, theme: Theme): DialogContent {
  const {problem, preview, options, cursor, scroll} = prompt;
  const {line, caretColumn} = inputLine(prompt.editor, options.example ?? '', area.width, theme);
  const height = (options.complete ?? preview) ? Math.min(area.height - 1, maxCompletions) : 0;
  if (preview && problem === undefined) return {lines: [line, ...previewLines(preview, {...area, height}, theme)]};
  if (problem === undefined) {
    return {lines: [line, ...filled(listLines(prompt.completions, {...area, height, cursor, scroll}, theme), height)]};
  }
  const pointer = problem.position === undefined ? [] : [`${' '.repeat(caretColumn)}^`];
  const message = [...pointer, ...theme.paragraph(problem.message, area.width - 5).map(text => `    ${text}`)];
  return {lines: [line, ...filled(message.map(theme.bad), clamp(message.length, height, area.height - 1))]};
}

function sectionLines(
  {title, entries}: TextViewer['sections'][number],
  labelWidth: number,
  columns: number,
  theme: Theme,
) {
  const lines = entries.flatMap(({label, text}) =>
    theme
      .paragraph(text, columns - labelWidth - 5)
      .map((line, at) => `  ${theme.accent(theme.fit(at === 0 ? theme.phrase(label) : '', labelWidth))}  ${line}`),
  );
  return [`  ${theme.bold(title)}`, ...lines, ''];
}

/** In two columns if it is long and the window is wide, split between sections. */
function viewerContent({sections, scroll}: TextViewer, area: Area, theme: Theme): DialogContent {
  const labelWidth = Math.max(...sections.flatMap(({entries}) => entries.map(({label}) => width(label))));
  const inColumns = (columns: number) => sections.map(section => sectionLines(section, labelWidth, columns, theme));
  let lines = inColumns(area.width).flat();
  const half = Math.floor(area.width / 2);
  if (lines.length > area.height && half >= minViewerColumn && sections.length > 3) {
    const blocks = inColumns(half);
    const split = blocks.findIndex((_, at) => blocks.slice(0, at).flat().length >= blocks.slice(at + 1).flat().length);
    const [left = [], right = []] = [blocks.slice(0, split).flat(), blocks.slice(split).flat()];
    lines = filled(left, Math.max(left.length, right.length)).map(
      (line, at) => theme.fit(line, half) + (right[at] ?? ''),
    );
  }
  const shown = scroll.reveal(scroll.top, area.height, lines.length - 1);
  const below = lines.length - 1 - scroll.top - shown.length;
  return {lines: shown.map(at => lines[at] ?? ''), remark: below > 0 ? `${below} more below` : undefined};
}

export function dialogContent(dialog: Dialog, area: Area, theme: Theme): DialogContent {
  if (dialog instanceof Calendar) return {lines: calendarLines(dialog, area.width, theme)};
  if (dialog instanceof Prompt) return promptContent(dialog, area, theme);
  return dialog instanceof TextViewer ? viewerContent(dialog, area, theme) : listContent(dialog, area, theme);
}
