// Reads and writes the value of `--drill`, `ROW[:COLUMN]`. A row is named by its number from 1, its whole key
// (`origin=SFO,dest=LAX`), one `column=value`, or the text of its first key. There is no escaping, so a written path is
// read back, and the row's number is used if it leads elsewhere.

import {answeringTo} from '../query/fields.ts';
import type {Column} from '../query/result.ts';
import type {Row, Value} from '../query/value.ts';

/** A result's rows in the order in which they are shown. */
type ShownRows = {columns: readonly Column[]; rows: readonly Row[]};

/** A row's index in display order, and optionally a column. */
export type CellAddress = {at: number; column: string | undefined};

function keyOf(columns: readonly Column[], row: Row): string {
  return columns.flatMap(({name, key}, at) => (key ? [`${name}=${row[at] ?? ''}`] : [])).join(',');
}

function cellEquals(text: string, cell: Value | undefined): boolean {
  return cell === null ? text === '' || text === 'null' : String(cell) === text;
}

function findRow(text: string, {columns, rows}: ShownRows): number {
  if (/^\d+$/.test(text)) return Number(text) <= rows.length ? Number(text) - 1 : -1;
  const byKey = rows.findIndex(row => keyOf(columns, row) === text);
  const firstKey = columns.findIndex(({key}) => key);
  if (!text.includes('=')) return text === '' ? -1 : rows.findIndex(row => row[firstKey] === text);
  const [, name = '', value = ''] = /^(.+?)\s*=\s*(.*)$/s.exec(text) ?? [];
  const [column] = answeringTo(name, columns);
  if (byKey >= 0 || !column) return byKey;
  const at = columns.indexOf(column);
  // A time may be given by a prefix.
  const starts = (cell: Value | undefined): boolean =>
    column.kind === 'time' && value !== '' && String(cell).startsWith(value);
  return rows.findIndex(row => cellEquals(value, row[at]) || starts(row[at]));
}

/** Reads `ROW[:COLUMN]`. A value may hold colons, so the text is first tried as a row alone. */
export function findCell(text: string, shown: ShownRows): CellAddress | undefined {
  const candidates = [{row: text, column: undefined as string | undefined}];
  for (const {name} of shown.columns) {
    if (text.toLowerCase().endsWith(`:${name.toLowerCase()}`))
      candidates.push({row: text.slice(0, -name.length - 1), column: name});
  }
  return candidates.map(({row, column}) => ({at: findRow(row, shown), column})).find(({at}) => at >= 0);
}

/** Writes `ROW[:COLUMN]`. It prefers the row's key, which stays valid as the data grows, to its number. */
export function drillPathOf({at, column}: CellAddress, shown: ShownRows): string {
  const isKey = shown.columns.some(({name, key}) => key && name === column);
  const suffix = column === undefined || isKey ? '' : `:${column}`;
  const byKey = keyOf(shown.columns, shown.rows[at] ?? []) + suffix;
  const found = findCell(byKey, shown);
  return found?.at === at && found.column === (suffix ? column : undefined) ? byKey : `${at + 1}${suffix}`;
}
