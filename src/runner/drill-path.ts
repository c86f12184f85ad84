import {answeringTo} from '../query/fields.ts';
import type {Column} from '../query/result.ts';
import type {Row, Value} from '../query/value.ts';

/** A result's rows in the order in which they are shown. */
type Shown = {columns: readonly Column[]; rows: readonly Row[]};

/** A row's place among those shown, and perhaps one of its columns. */
export type Cell = {at: number; column: string | undefined};

function keyOf(columns: readonly Column[], row: Row): string {
  return columns.flatMap(({name, key}, at) => (key ? [`${name}=${row[at] ?? ''}`] : [])).join(',');
}

function spells(text: string, cell: Value | undefined): boolean {
  return cell === null ? text === '' || text === 'null' : String(cell) === text;
}

function rowNamed(text: string, {columns, rows}: Shown): number {
  if (/^\d+$/.test(text)) return Number(text) <= rows.length ? Number(text) - 1 : -1;
  const byKey = rows.findIndex(row => keyOf(columns, row) === text);
  const firstKey = columns.findIndex(({key}) => key);
  if (!text.includes('=')) return text === '' ? -1 : rows.findIndex(row => row[firstKey] === text);
  const [, name = '', value = ''] = /^(.+?)\s*=\s*(.*)$/s.exec(text) ?? [];
  const [column] = answeringTo(name, columns);
  if (byKey >= 0 || !column) return byKey;
  const at = columns.indexOf(column);
  // A time may be given by as much of its start as tells it apart.
  const starts = (cell: Value | undefined): boolean =>
    column.kind === 'time' && value !== '' && String(cell).startsWith(value);
  return rows.findIndex(row => spells(value, row[at]) || starts(row[at]));
}

/** Reads `ROW[:COLUMN]`. A value may hold colons, so the text is first tried as a row alone. */
export function findCell(text: string, shown: Shown): Cell | undefined {
  const readings = [{row: text, column: undefined as string | undefined}];
  for (const {name} of shown.columns) {
    if (text.toLowerCase().endsWith(`:${name.toLowerCase()}`))
      readings.push({row: text.slice(0, -name.length - 1), column: name});
  }
  return readings.map(({row, column}) => ({at: rowNamed(row, shown), column})).find(({at}) => at >= 0);
}

/** Writes `ROW[:COLUMN]`: by the row's key, which still means the same tomorrow, or else by its number. */
export function cellText({at, column}: Cell, shown: Shown): string {
  const isKey = shown.columns.some(({name, key}) => key && name === column);
  const suffix = column === undefined || isKey ? '' : `:${column}`;
  const byKey = keyOf(shown.columns, shown.rows[at] ?? []) + suffix;
  const found = findCell(byKey, shown);
  return found?.at === at && found.column === (suffix ? column : undefined) ? byKey : `${at + 1}${suffix}`;
}
