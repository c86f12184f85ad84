import {visible, width} from '../../render/text.ts';
import type {LineEditor} from '../dialogs/line-editor.ts';
import type {Theme} from './theme.ts';

/** The line being typed, slid left if the caret would be off screen, and the column that the caret is in. */
export function inputLine(editor: LineEditor, placeholder: string, columns: number, theme: Theme) {
  const {text, caret, current} = editor;
  const start = `  ${theme.accent(theme.marks.crumb)} `;
  const room = columns - width(start) - 4;
  const characters = [...visible(text.slice(0, caret))];
  const kept = characters.slice(-room);
  while (width(kept.join('')) > room) kept.shift();
  const shown = editor.isSelected ? theme.selected(kept.join('')) : kept.join('');
  const before = start + (kept.length < characters.length ? theme.marks.ellipsis : '') + shown;
  const after = text === '' ? theme.faint(placeholder) : visible(text.slice(caret + current.length));
  return {
    line: theme.cut(before + theme.inverse(visible(current) || ' ') + after, columns),
    caretColumn: width(before),
  };
}
