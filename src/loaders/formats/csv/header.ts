import {OptionError} from '../../errors.ts';
import type {ReadOptions} from '../../records.ts';
import {readWritten} from '../../time/written.ts';
import {commonest} from './dialect.ts';
import type {Row} from './dialect.ts';

export type Header = {
  columns: string[];
  /** The header row, where the file has one. */
  row?: Row;
  /** The first row of the table, header or not. */
  first?: Row;
  /** The records among the opening rows. */
  body: Row[];
  /** Whether the columns had to be numbered because the first row looks like a record. */
  isMissing?: boolean;
};

const maxTitleRows = 30;

const valuePattern = /^[-+$€£]?\.?\d[\d\s.,:/+%TZ-]*(?:e[+-]?\d+|[AP]M|UTC|GMT|[A-Za-z]{3}[-/ ]\d[\d\s:+-]*)?$/;
const longestValue = 60;

/** A number, a date, a time or an address. */
export function isValue(cell: string): boolean {
  if (cell.length > longestValue) return false;
  return valuePattern.test(cell.trim()) || (/\d:\d\d/.test(cell) && readWritten(cell, {fileDateMs: 0}) !== undefined);
}

function namesValues(row: Row, below: Row | undefined, usualWidth: number): boolean {
  if (below === undefined || isComment(below)) return false;
  return row.width >= usualWidth && !row.cells.some(isValue) && below.cells.some(isValue);
}

const isComment = ({cells}: Row) => cells[0]!.startsWith('#');
const filledCells = ({cells}: Row) => cells.filter(cell => cell.trim() !== '').length;

/** Whether all rows above one have fewer cells filled, or comments, or cut off from it by an empty line. */
function standsApart(rows: Row[], at: number): boolean {
  const row = rows[at]!;
  const above = rows.slice(0, at).filter(other => !isComment(other));
  const asWide = above.filter(other => filledCells(other) >= filledCells(row)).length;
  return asWide === 0 || (asWide <= 2 && row.line > rows[at - 1]!.lastLine + 1);
}

/** How many rows at the top are a title or comments. */
function titleRows(rows: Row[]): number {
  const usualWidth = commonest(rows.map(({width}) => width).filter(width => width > 1));
  const top = rows.slice(0, maxTitleRows);
  const header = top.findIndex((row, at) => namesValues(row, rows[at + 1], usualWidth) && standsApart(rows, at));
  if (header >= 0) return header;
  const isTitle = (row: Row) =>
    row.cells.length === 1 ||
    (row.width === 1 && !isValue(row.cells[0]!)) ||
    (isComment(row) && row.width !== usualWidth);
  return usualWidth > 1
    ? Math.max(
        0,
        top.findIndex(row => !isTitle(row)),
      )
    : 0;
}

/** Among words alone, a record shows by a cell that many rows below have too. A repeated header has all of them. */
function hasCommonCell({cells}: Row, below: Row[]): boolean {
  const others = below.filter(row => row.cells.some((cell, at) => cell !== cells[at]));
  return cells.some(
    (cell, at) => cell !== '' && others.filter(row => row.cells[at] === cell).length > others.length / 3,
  );
}

function looksLikeRecord(first: Row, below: Row[]): boolean {
  const values = first.cells.filter(isValue);
  const isValueColumn = (at: number) => below.filter(({cells}) => isValue(cells[at] ?? '')).length > below.length / 2;
  const isName = (cell: string) =>
    /\p{L}/u.test(cell) && !isValue(cell) && !/^(NA|N\/A|NULL|NaN|None|\\N)$/i.test(cell);
  if (first.cells.some((cell, at) => isName(cell) && isValueColumn(at))) return false;
  if (values.length === 0) return hasCommonCell(first, below);
  // Years, or the 0, 1, 2 of a data frame, count up along a header.
  const countsUp = values.length > 1 && values.every((cell, at) => Number(cell) === Number(values[0]) + at);
  return !(countsUp && /^(0|(19|20)\d\d)$/.test(values[0]!));
}

function distinctNames(cells: readonly string[]): string[] {
  const written = cells.map((cell, at) => cell.trim() || `column${at + 1}`);
  const taken = new Set(written);
  const nextCopy = new Map<string, number>();
  return written.map(name => {
    let copy = nextCopy.get(name);
    if (copy !== undefined) while (taken.has(`${name}_${copy}`)) copy++;
    nextCopy.set(name, (copy ?? 1) + 1);
    return copy === undefined ? name : `${name}_${copy}`;
  });
}

function headerAt(rows: Row[], at: number): Header {
  const row = rows[at]!;
  const body = rows.slice(at + 1);
  // Nameless columns at the end are only a trailing separator, unless they hold something.
  const width = Math.min(row.cells.length, Math.max(row.width, ...body.map(({width}) => width)));
  return {columns: distinctNames(row.cells.slice(0, width)), row, first: row, body};
}

function numberedColumns(body: Row[]): string[] {
  return distinctNames(Array.from({length: commonest(body.map(({cells}) => cells.length))}, () => ''));
}

export function findHeader(rows: Row[], {header, columns}: ReadOptions): Header {
  if (header !== undefined && /^\d+$/.test(header)) {
    const at = rows.findIndex(({line}) => line === Number(header));
    if (at >= 0) return headerAt(rows, at);
    throw new OptionError(`--header ${header}: no row starts on that line. Give a line number, none, or names.`);
  }
  const at = titleRows(rows);
  const body = rows.slice(at);
  const [first, ...below] = body;
  const names = header === undefined || header === 'none' ? columns : header.split(',');
  if (names !== undefined) return {columns: distinctNames(names), first, body};
  if (header === 'none' || first === undefined) return {columns: numberedColumns(body), first, body};
  if (looksLikeRecord(first, below)) return {columns: numberedColumns(body), first, body, isMissing: true};
  return headerAt(rows, at);
}
