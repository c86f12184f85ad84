import type {Result} from '../query/result.ts';
import type {Row} from '../query/value.ts';
import {bar, rowBars, type RowBars} from './charts/bars.ts';
import {resampled, sparkline} from './charts/sparkline.ts';
import {columnGap, fitColumns, spanOf, type ColumnSize} from './columns.ts';
import {gridCells, gridColumns, type GridColumn} from './grid.ts';
import {glyphs, paint, type Style} from './style.ts';
import {cut, pad, width} from './text.ts';

export type TextTable = {header: string[]; line(row: Row, rowIndex: number): string};

export type TableLayout = {
  main: TextTable;
  /** For the same rows again, with the columns that did not fit. */
  continuations: TextTable[];
  /** The titles of the columns that are in none of them. */
  hidden: string[];
};

type Options = {width?: number; style: Style};

type SizedColumn = GridColumn & ColumnSize & {at: number};

const minTextWidth = 16;
/** With no width to keep to, a longer cell runs on instead of widening every other row. */
const maxPaddedWidth = 80;
/** Stands for the index of a column, in the one that draws a row's sparkline. */
const sparklineAt = -1;
const barWidths = {min: 10, max: 30};

function sizedColumns(result: Result, sample: Row[], ceiling: number): SizedColumn[] {
  const texts = sample.map((row, rowIndex) => gridCells(result, row, rowIndex));
  return gridColumns({...result, rows: sample}).map((column, at) => {
    const widest = texts.reduce((max, cells) => Math.max(max, width(cut(cells[at] ?? '', ceiling))), 0);
    const natural = Math.max(1, widest, Math.min(ceiling, width(column.title)));
    const min = Math.max(column.cuttable ? 0 : widest, Math.min(natural, minTextWidth));
    return {...column, at, natural, min};
  });
}

/**
 * The columns of each table. Raw rows lose their last columns. Rows with a key lose a second time if that is enough
 * (a session's end, beside its start and length), and otherwise go on in further tables, so that no figure is lost.
 */
function arrange(result: Result, columns: SizedColumn[], room: number): SizedColumn[][] {
  const fitting = (some: SizedColumn[]) => some.slice(0, fitColumns(some, room).length);
  const fits = (some: SizedColumn[]) => fitting(some).length === some.length;
  const keys = columns.filter(({at}) => result.columns[at]?.key);
  if (fits(columns) || keys.length === 0 || result.stream) return [fitting(columns)];

  const laterTimes = columns.filter(({at}) => result.columns[at]?.kind === 'time').slice(1);
  const essential = columns.filter(column => !laterTimes.includes(column));
  if (fits(essential)) return [essential];

  const tables = [fitting(columns)];
  for (;;) {
    const left = columns.filter(column => !keys.includes(column) && !tables.flat().includes(column));
    const next = fitting([...keys, ...left]);
    if (next.length <= keys.length) return tables;
    tables.push(next);
  }
}

/** Text is cut to make room for bars, but no column is left out for them. */
function shareRoom(sizes: ColumnSize[], room: number | undefined, hasBars: boolean) {
  if (room === undefined) return {widths: sizes.map(size => size.natural), barWidth: barWidths.max};
  const roomBesideBars = room - columnGap - barWidths.min;
  const drawsBars = hasBars && spanOf(sizes.map(size => size.min)) <= roomBesideBars;
  const widths = fitColumns(sizes, drawsBars ? roomBesideBars : room);
  return {widths, barWidth: drawsBars ? Math.min(barWidths.max, room - spanOf(widths) - columnGap) : 0};
}

function textTable(result: Result, columns: SizedColumn[], bars: RowBars | undefined, options: Options): TextTable {
  const {width: room, style} = options;
  const {widths, barWidth} = shareRoom(columns, room, bars !== undefined);
  const gap = ' '.repeat(columnGap);
  const within = (text: string, limit?: number) => (room === undefined ? text : cut(text, limit ?? room, style));
  const join = (textOf: (column: SizedColumn, limit: number) => string) =>
    columns
      .map((column, place) => {
        const limit = widths[place] ?? 0;
        return pad(textOf(column, limit), limit, column.alignment);
      })
      .join(gap);

  const titles = (join(({title}, limit) => within(title, limit)) + gap + within(bars?.title ?? '', barWidth)).trimEnd();
  const rules = join((_, limit) => glyphs(style).rule.repeat(limit));
  return {
    header: [paint(titles, 'bold', style), paint(rules, 'faint', style)],
    line(row, rowIndex) {
      const cells = gridCells(result, row, rowIndex);
      const text = join(({at, cuttable}, limit) => {
        if (at !== sparklineAt) return cuttable ? within(cells[at] ?? '', limit) : (cells[at] ?? '');
        return paint(sparkline(resampled(result.sparklines?.[rowIndex] ?? [], limit), options), 'accent', style);
      });
      const drawn = paint(bar(bars?.fractions[rowIndex] ?? 0, barWidth, style), 'accent', style);
      return within((text + gap + drawn).trimEnd());
    },
  };
}

/** A key too long to pad goes last, where it can run on whole and push no figure out of line. */
function longKeysLast(result: Result, columns: SizedColumn[]): SizedColumn[] | undefined {
  const long = columns.filter(({at, natural}) => result.columns[at]?.key && natural >= maxPaddedWidth);
  return long.length > 0 ? [...columns.filter(column => !long.includes(column)), ...long] : undefined;
}

/** Rows with sparklines are read by their key, a long text. It goes last, and times and percents give way to it. */
function besideSparklines(result: Result, columns: SizedColumn[], room = Infinity): SizedColumn[] {
  const length = room < 100 ? 12 : 24;
  const drawn = {title: 'over time', alignment: 'left', cuttable: false, natural: length, min: length} as const;
  const keys = columns.filter(({at}) => result.columns[at]?.key);
  const isFilled = ({at}: SizedColumn) => result.rows.length === 0 || result.rows.some(row => row[at] !== null);
  const without = (kinds: string[]) => [
    ...columns.filter(
      column => isFilled(column) && !keys.includes(column) && !kinds.includes(result.columns[column.at]?.kind ?? ''),
    ),
    {...drawn, at: sparklineAt},
    ...keys,
  ];
  const fitsWhole = (some: SizedColumn[]) => spanOf(some.map(({natural}) => natural)) <= room;
  return [without([]), without(['time'])].find(fitsWhole) ?? without(['time', 'percent']);
}

/** Lays out aligned columns, with bars if the result has them, to suit a sample of its first rows. */
export function layOutTable(result: Result, sample: Row[], options: Options): TableLayout {
  const columns = sizedColumns(result, sample, options.width ?? maxPaddedWidth);
  if (result.sparklines) {
    const chosen = besideSparklines(result, columns, options.width);
    const hidden = columns.filter(column => !chosen.includes(column)).map(column => column.title);
    return {main: textTable(result, chosen, undefined, options), continuations: [], hidden};
  }
  const reordered = options.width === undefined ? longKeysLast(result, columns) : undefined;
  const tables = options.width === undefined ? [reordered ?? columns] : arrange(result, columns, options.width);
  const [first = [], ...others] = tables;
  const shown = new Set(tables.flat());
  return {
    main: textTable(result, first, reordered ? undefined : rowBars(result), options),
    continuations: others.map(some => textTable(result, some, undefined, options)),
    hidden: columns.filter(column => !shown.has(column)).map(column => column.title),
  };
}
