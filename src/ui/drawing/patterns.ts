import {formatCell} from '../../render/cells.ts';
import {pad, width} from '../../render/text.ts';
import type {PatternsPane} from '../state/list-panes.ts';
import {clamp} from '../state/scroll.ts';
import type {GridOptions} from './grid.ts';
import {fromMatch} from './match.ts';
import {severityPaint} from './severity.ts';
import {painted, searchPattern} from './spans.ts';
import {resampled, sparkline} from './sparkline.ts';
import type {Theme} from './theme.ts';

const minWidthForPercent = 100;
const maxLevelWidth = 6;
const rowsMeasured = 200;

/** A line for each pattern: its count, level and course over time, and then the pattern in the rest of the width. */
export function patternLines(pane: PatternsPane, options: GridOptions, theme: Theme): string[] {
  const {sparklines} = pane.result;
  const indexes = pane.scroll.reveal(pane.position.row, options.height, pane.count);
  const measured = [...Array(Math.min(pane.count, rowsMeasured)).keys(), ...indexes];
  const countAt = (at: number) => formatCell(pane.valueAt(at, 'count'), 'count');
  const levelAt = (at: number) => formatCell(pane.valueAt(at, 'level') ?? '', 'value');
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

/** The cursor's pattern in full, as far as so many lines hold it, and when it was first and last seen. */
export function patternDetail(pane: PatternsPane, columns: number, height: number, theme: Theme): string[] {
  const {row} = pane.position;
  const [first, last] = ['first', 'last'].map(name => formatCell(pane.valueAt(row, name), 'time').slice(0, 19));
  const seen = first === '-' ? '' : first === last ? ` (${first})` : ` (${first} → ${last})`;
  const lines = theme.paragraph(
    String(pane.valueAt(row, 'pattern') ?? '').slice(0, height * columns) + seen,
    columns - 3,
  );
  return [...lines.slice(0, height - 1), lines.slice(height - 1).join(' ')].map(line => `  ${theme.faint(line)}`);
}
