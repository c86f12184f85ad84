import type {ReadOptions} from '../../records.ts';
import {shareOf, unindented} from '../format.ts';
import type {FirstLines, TextFormat} from '../format.ts';
import {startsLikeLogEntry} from '../log4j.ts';
import {findTable} from './dialect.ts';
import type {FoundTable, Table} from './dialect.ts';
import {findHeader, isValue} from './header.ts';
import type {Header} from './header.ts';
import {numberStyles} from './number-styles.ts';
import {CsvParser} from './parser.ts';
import type {CsvLayout} from './parser.ts';

const tableExtension = /\.(csv|tsv)(\.\w+)?$/i;

function isSentence(cell: string): boolean {
  return cell.trim().split(/\s+/).length > 3;
}

function hasValueColumn({columns, body}: Header): boolean {
  const valuesIn = (at: number) => body.filter(({cells}) => isValue(cells[at] ?? '')).length;
  return columns.some((_, at) => valuesIn(at) > body.length / 2);
}

/** Prose and log messages have commas too, so a table must also be regular, and headed by names or full of values. */
function isTable({dialect, rows}: Table, header: Header): boolean {
  const {columns, row, body} = header;
  if (columns.some(name => /^[[{]/.test(name) && !/[\]}]/.test(name))) return false;
  if (columns.length === 1) return row !== undefined && !isSentence(columns[0]!) && hasValueColumn(header);
  const fitting = body.filter(({cells, width}) => cells.length >= columns.length && width <= columns.length);
  if (row === undefined) return fitting.length >= 0.8 * body.length && hasValueColumn(header);
  if (rows.indexOf(row) > body.length && !hasValueColumn(header)) return false;
  if (body.filter(({cells}) => cells.length > 1).length < body.length / 2) return false;
  if (!dialect.padded && columns.every(name => /^[\p{L}\p{N}_.@#-]+$/u.test(name))) return true;
  const readsAsProse = (dialect.padded ? [row, ...body] : [row]).some(({cells}) => cells.some(isSentence));
  return fitting.length >= 0.6 * body.length && (hasValueColumn(header) || dialect.delimiter !== ',' || !readsAsProse);
}

/** No table starts with colour codes, with a time in the middle of a name, or with the tab that indents a stack trace. */
function startsAsText({texts}: FirstLines, {dialect}: Table, {row, first, body}: Header): boolean {
  if (first?.cells.some(cell => cell.includes('\x1b'))) return true;
  const isDated = (cell: string) => /\d:\d\d:\d\d/.test(cell);
  if (row?.cells.some(isDated) && (body[0]?.cells.some(isDated) ?? true)) return true;
  return dialect.delimiter === '\t' && shareOf(unindented(texts), text => text.includes('\t')) === 0;
}

/** A log's lines may all have a comma before their milliseconds, or bars between their parts. */
function isLog({texts}: FirstLines, {dialect}: Table, {row}: Header): boolean {
  const hasNames = row !== undefined && row.width > 1 && !startsLikeLogEntry(row.cells.join(dialect.delimiter));
  return (
    !(hasNames && dialect.delimiter !== ',') && shareOf(unindented(texts), startsLikeLogEntry) >= (hasNames ? 0.5 : 0.2)
  );
}

function bodyLineOf({rows, isDeclared}: FoundTable, {row, first}: Header): number {
  if (row !== undefined) return row.lastLine + 1;
  // With nothing to pass over, a broken first line must still reach the parser to be rejected.
  return first === rows[0] && !isDeclared ? 1 : (first?.line ?? 1);
}

function notesOn({first, isMissing}: Header, {rows}: Table, {header}: ReadOptions): string[] {
  const above = header === undefined && first ? rows.indexOf(first) : 0;
  const title = `${above === 1 ? 'A row' : `${above} rows`} above line ${first?.line} looked like a title`;
  return [
    ...(above > 0 ? [`${title} and did not load; --header N names the header's line.`] : []),
    ...(isMissing
      ? ['Its first row looks like a record, so the columns are numbered; --header 1 or --header a,b,c names them.']
      : []),
  ];
}

export const csv: TextFormat = {
  name: 'csv',

  recognises(opening) {
    const table = findTable(opening);
    if (table.isDeclared) return true;
    if (table.rows.length === 0 || /\.md$/i.test(opening.name)) return false;
    const header = findHeader(table.rows, {});
    if (isLog(opening, table, header)) return false;
    return tableExtension.test(opening.name) || (isTable(table, header) && !startsAsText(opening, table, header));
  },

  prepare(opening, options) {
    const table = findTable(opening, options.delimiter);
    const header = findHeader(table.rows, options);
    const {columns, row, first, body} = header;
    const numbers = numberStyles(
      body.map(({cells}) => cells),
      columns.length,
      table.dialect.delimiter,
    );
    const layout: CsvLayout = {
      ...table.dialect,
      columns,
      headerLine: row?.line,
      bodyLine: bodyLineOf(table, header),
      numbers: numbers.styles,
    };
    return {
      layout,
      notes: [...notesOn(header, table, options), ...numbers.notes],
      firstRow: first?.cells,
      parser: out => new CsvParser(layout, out),
    };
  },
};
