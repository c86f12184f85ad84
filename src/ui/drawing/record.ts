import type {RecordView} from '../state/record.ts';
import type {Area, Theme} from './theme.ts';

export function recordLines(record: RecordView, {width, height}: Area, theme: Theme): string[] {
  const labelWidth = Math.min(record.labelWidth, Math.floor(width / 3));
  record.wrapAt(width - labelWidth - 5);
  return record.scroll.reveal(record.cursor, height, record.lines.length).map(at => {
    const {label = '', text = '', cell} = record.lines[at] ?? {};
    const name = ` ${theme.fit(label, labelWidth)} `;
    const value = cell === undefined || record.cells[cell]?.value === null ? theme.faint(text) : text;
    if (at === record.cursor) return `${theme.accent(theme.marks.cursor)}${theme.selected(name)} ${value}`;
    return ` ${theme.accent(name)} ${value}`;
  });
}
