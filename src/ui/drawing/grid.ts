import {sortTerms} from '../../analyses/shared/sorting.ts';
import {bar} from '../../render/charts/bars.ts';
import {columnGap, fitColumns, spanOf} from '../../render/columns.ts';
import type {ColumnSize} from '../../render/columns.ts';
import type {Pane} from '../state/pane.ts';
import {RowsPane} from '../state/rows-pane.ts';
import type {Area, Theme} from './theme.ts';
import {fromMatch} from './match.ts';
import {severityPaint} from './severity.ts';

export type GridOptions = Area & {
  focused: boolean;
  /** The step's order, whose first column is marked. */
  sort?: string;
  search?: string;
  /** Columns of levels or statuses, in which errors stand out. */
  severities?: readonly (string | undefined)[];
  headless?: boolean;
};

/** The cursor's mark on the left, and the mark for more columns on the right. */
export const gridMargins = 4;
const minText = 12;
const minBar = 8;
const maxBarWidth = 40;
const minWorthCutting = 8;

function sortMark(pane: Pane, at: number, {sort}: GridOptions, {marks}: Theme): string {
  const [first] = sortTerms(sort);
  if (first === undefined || first.name !== pane.result.columns[at]?.name) return '';
  return first.descending ? marks.descending : marks.ascending;
}

/** Text gives way as far as it must for every column to fit. If they cannot all fit anyway, it stays readable. */
function sizesOf(pane: Pane, naturals: readonly number[], room: number): ColumnSize[] {
  const cutTo = (min: number) =>
    naturals.map((natural, at) => ({
      natural,
      min: pane.columns[at]?.cuttable ? Math.min(natural, min) : natural,
    }));
  const tight = cutTo(minText);
  const allFit = !(pane instanceof RowsPane) && spanOf(tight.map(({min}) => min)) <= room;
  if (allFit) return tight;
  const readable = cutTo(Math.max(minText, Math.floor(room * 0.4)));
  // The leading columns share the room first, and are not cut for the sake of the others.
  const leading = fitColumns(readable.slice(0, pane.result.leading?.length ?? 0), room);
  return readable.map((size, at) => ({...size, min: leading[at] ?? size.min}));
}

/** The widths of the columns on screen, scrolling sideways until the cursor's is among them. */
function layOut(pane: Pane, sizes: readonly ColumnSize[], room: number): number[] {
  const {column} = pane.position;
  const from = (first: number) => fitColumns(sizes.slice(first), room);
  pane.firstColumn = Math.min(pane.firstColumn, column);
  while (pane.firstColumn + from(pane.firstColumn).length <= column) pane.firstColumn++;
  while (pane.firstColumn > 0 && pane.firstColumn - 1 + from(pane.firstColumn - 1).length === sizes.length) {
    pane.firstColumn--;
  }
  const widths = from(pane.firstColumn);
  const left = room - spanOf(widths) - columnGap;
  const startOfNext = pane.columns[pane.firstColumn + widths.length]?.cuttable && left >= minWorthCutting;
  return startOfNext ? [...widths, left] : widths;
}

/** Paths often differ only at their end, so a long one loses its middle. */
function withTail(text: string, columns: number, theme: Theme): string {
  if (text.length <= columns || columns < minText || !/^\/[ -~]*$/.test(text)) return text;
  const tail = Math.floor(columns / 3);
  return theme.cut(text, columns - tail) + text.slice(-tail);
}

function toneOf(pane: Pane, at: number, text: string, options: GridOptions, theme: Theme): (cell: string) => string {
  const {name = '', field} = pane.result.columns[at] ?? {};
  if (options.search && text.toLowerCase().includes(options.search.toLowerCase())) {
    return cell => theme.bold(theme.warning(cell));
  }
  const isSeverity = name === 'level' || (field !== undefined && options.severities?.includes(field));
  const severity = isSeverity ? severityPaint(text, theme) : undefined;
  return severity ?? (text === '-' || name.startsWith('_') ? theme.faint : String);
}

/** A header and the rows around the cursor, with bars beside them if the result has those. */
export function gridLines(pane: Pane, options: GridOptions, theme: Theme): string[] {
  const {focused, headless} = options;
  const indexes = pane.scroll.reveal(pane.position.row, options.height - (headless ? 0 : 1), pane.count);
  const rows = indexes.map(index => pane.textsAt(index));
  const titles = pane.columns.map(({title}, at) => title + sortMark(pane, at, options, theme));
  pane.measure(rows, titles);

  const room = options.width - gridMargins;
  const sizes = sizesOf(pane, headless ? pane.cellWidths : pane.widths, room);
  const barRoom = pane.bars.length > 0 ? minBar + columnGap : 0;
  const hasBars = barRoom > 0 && spanOf(sizes.map(({min}) => min)) + barRoom <= room;
  const widths = layOut(pane, sizes, hasBars ? room - barRoom : room);
  const barWidth = hasBars ? Math.min(maxBarWidth, room - spanOf(widths) - 1) : 0;

  /** Each cell has a space either side, so that the cursor's bar has no gaps. */
  const cells = (texts: readonly string[], paintCell: (cell: string, at: number) => string) =>
    widths
      .map((columns, shown) => {
        const at = pane.firstColumn + shown;
        const text = texts[at] ?? '';
        const part = fromMatch(text, options.search, columns, theme) ?? withTail(text, columns, theme);
        return paintCell(` ${theme.fit(part, columns, pane.columns[at]?.alignment)} `, at);
      })
      .join('');
  const isCurrent = (at: number) => focused && at === pane.position.column;
  const header =
    (pane.firstColumn > 0 ? theme.accent(theme.marks.before) : ' ') +
    cells(titles, (cell, at) => theme.bold(isCurrent(at) ? theme.accent(cell) : cell)) +
    (pane.firstColumn + widths.length < sizes.length ? theme.accent(theme.marks.crumb) : '');

  const lines = indexes.map((index, shown) => {
    const texts = rows[shown] ?? [];
    const drawnBar = hasBars ? ` ${theme.accent(bar(pane.bars[index] ?? 0, barWidth, theme.style))}` : '';
    if (!focused || index !== pane.position.row) {
      return ` ${cells(texts, (cell, at) => toneOf(pane, at, texts[at] ?? '', options, theme)(cell))}${drawnBar}`;
    }
    const restOfRow = theme.style.color ? theme.selected : theme.bold;
    const row = cells(texts, (cell, at) => (isCurrent(at) ? theme.inverse(theme.bold(cell)) : restOfRow(cell)));
    return theme.accent(theme.marks.cursor) + row + drawnBar;
  });
  return headless ? lines : [header, ...lines];
}
