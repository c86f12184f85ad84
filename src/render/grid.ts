import type {Column, Figure, Kind, Result} from '../query/result.ts';
import type {Row, Value} from '../query/value.ts';
import {alignment, formatCell, formatChange} from './cells.ts';
import {visible, type Alignment} from './text.ts';

export type GridColumn = {
  title: string;
  alignment: Alignment;
  /** Holds a log's own text, which can be cut short. A figure cut short would mislead. */
  cuttable: boolean;
};

/** In a key, a missing value names a group, so it needs a word. */
export function formatKey(value: Value, kind: Kind): string {
  if (value === '') return '(empty)';
  return value === null ? '(missing)' : formatCell(value, kind);
}

function kindAt(result: Result, column: Column | undefined, rowIndex: number): Kind {
  return (column?.key ? undefined : result.rowKinds?.[rowIndex]) ?? column?.kind ?? 'value';
}

function comparedColumn({columns, comparison}: Result): Column | undefined {
  return columns.find(column => column.name === comparison?.column);
}

/** The columns that people see: the result's own, then `previous` and `change` if it is compared. */
export function gridColumns(result: Result): GridColumn[] {
  const own = result.columns.map(({name, kind, key}, at): GridColumn => {
    const values = result.rows.map(row => row[at] ?? null);
    const side = result.rowKinds && !key ? 'right' : alignment(kind, values);
    return {title: visible(name), alignment: side, cuttable: kind === 'value' && side === 'left'};
  });
  const added = comparedColumn(result) ? ['previous', 'change'] : [];
  return [...own, ...added.map((title): GridColumn => ({title, alignment: 'right', cuttable: false}))];
}

/** The text of one row under `gridColumns`. */
export function gridCells(result: Result, row: Row, rowIndex: number): string[] {
  const cells = result.columns.map((column, at) =>
    (column.key ? formatKey : formatCell)(row[at] ?? null, kindAt(result, column, rowIndex)),
  );
  const compared = comparedColumn(result);
  if (compared === undefined) return cells;
  const {previous = null, change = null} = result.comparison?.cells[rowIndex] ?? {};
  return [...cells, formatCell(previous, kindAt(result, compared, rowIndex)), formatChange(change)];
}

export type ShownFigure = {label: string; text: string; previous?: string; change?: string};

/** The summary for people: figures that do not apply are left out, and compared ones gain what they were. */
export function shownFigures({summary, comparison}: Result): ShownFigure[] {
  const valueIn = (figures: Figure[] | undefined, name: string) =>
    figures?.find(figure => figure.name === name)?.value ?? null;
  return summary
    .filter(({name, value}) => value !== null || valueIn(comparison?.summary, name) !== null)
    .map(({name, kind, value}) => {
      const previous = valueIn(comparison?.summary, name);
      const change = valueIn(comparison?.change, name);
      return {
        label: visible(name).replaceAll('_', ' '),
        text: formatCell(value, kind),
        ...(previous !== null && previous !== value && {previous: formatCell(previous, kind)}),
        // An hour or an id is a number that has no percentages.
        ...(change !== null && kind !== 'value' && {change: formatChange(change)}),
      };
    });
}

/** The place of a column that a chart names. */
export function columnIndex(result: Result, name: string): number {
  const index = result.columns.findIndex(column => column.name === name);
  if (index < 0) throw new Error(`the chart of ${result.analysis} names ${name}, which is not one of its columns`);
  return index;
}

/** Whether a result still has the columns that its chart draws, which `--fields` can take away. */
export function canChart({chart, columns, rows}: Result): boolean {
  if (chart === undefined || rows.length === 0) return false;
  const {type, ...named} = chart;
  const needed = [
    ...(type === 'funnel' ? ['step', 'count', 'percent_of_first', 'dropped'] : []),
    ...Object.values(named),
  ];
  return needed.every(name => name === undefined || columns.some(column => column.name === name));
}
