import {counted} from '../../query/words.ts';
import {formatCell} from '../../render/cells.ts';
import {pad, width} from '../../render/text.ts';
import type {PatternsPane} from '../state/list-panes.ts';
import {clamp} from '../state/scroll.ts';
import type {GridOptions} from './grid.ts';
import {fromMatch} from './match.ts';
import {maxLevelWidth, severityPaint, shortLevel} from './severity.ts';
import {painted, searchPattern} from './spans.ts';
import {resampled, sparkline} from '../../render/charts/sparkline.ts';
import type {Theme} from './theme.ts';

const minWidthForPercent = 100;
const rowsMeasured = 200;

/** A line for each pattern: its count, level and course over time, and then the pattern in the rest of the width. */
export function patternLines(pane: PatternsPane, options: GridOptions, theme: Theme): string[] {
  const {sparklines} = pane.result;
  const indexes = pane.scroll.reveal(pane.position.row, options.height, pane.count);
  const measured = [...Array(Math.min(pane.count, rowsMeasured)).keys(), ...indexes];
  const countAt = (at: number) => formatCell(pane.valueAt(at, 'count'), 'count');
  const levelAt = (at: number) => shortLevel(formatCell(pane.valueAt(at, 'level') ?? '', 'value'));
  const countWidth = Math.max(...measured.map(at => countAt(at).length));
  const levelWidth = Math.min(maxLevelWidth, Math.max(...measured.map(at => width(levelAt(at)))));
  const sparkWidth = Math.min(sparklines?.[0]?.length ?? 0, clamp(4 * Math.floor(options.width / 28), 8, 24));
  const search = searchPattern(options.search);

  return indexes.map(at => {
    const isCurrent = options.focused && at === pane.position.row;
    const levelPaint = severityPaint(levelAt(at), theme);
    const percent = formatCell(pane.valueAt(at, 'percent'), 'percent');
    const head = [
      (isCurrent ? theme.selected : String)(` ${pad(countAt(at), countWidth, 'right')} `),
      options.width >= minWidthForPercent ? `${theme.faint(pad(percent, 6, 'right'))} ` : '',
      sparkWidth > 0
        ? `${(levelPaint ?? theme.accent)(sparkline(resampled(sparklines?.[at] ?? [], sparkWidth), theme))} `
        : '',
      levelWidth > 0 ? `${(levelPaint ?? theme.faint)(theme.fit(levelAt(at), levelWidth))} ` : '',
    ].join('');
    const room = options.width - width(head) - 2;
    const pattern = formatCell(pane.valueAt(at, 'pattern') ?? '(no text)', 'value');
    const spans = theme
      .cut(fromMatch(pattern, options.search, room, theme) ?? pattern, room)
      .split(/(<\*>)/)
      .map((text, part) => ({text, paint: part % 2 ? theme.faint : isCurrent ? theme.bold : String}));
    return (isCurrent ? theme.accent(theme.marks.cursor) : ' ') + head + painted(spans, search, theme);
  });
}

/** The cursor's pattern on up to two lines. */
export function wholePattern(pane: PatternsPane, columns: number, theme: Theme): string[] {
  const pattern = String(pane.valueAt(pane.position.row, 'pattern') ?? '').slice(0, 3 * columns);
  const [first = '', ...rest] = theme.paragraph(pattern, columns - 3);
  return [first, rest.join(' ')].map(line => `  ${theme.faint(line)}`);
}

/** `12 rows from 2024-05-14 14:06:00 to 2024-05-14 15:00:41`. */
export function patternRows(pane: PatternsPane): string {
  const {row} = pane.position;
  const rows = counted(Number(pane.valueAt(row, 'count')), 'row');
  const [first, last] = ['first', 'last'].map(name => formatCell(pane.valueAt(row, name) ?? '', 'time').slice(0, 19));
  if (!first || !last) return rows;
  return first === last ? `${rows} at ${first}` : `${rows} from ${first} to ${last}`;
}
