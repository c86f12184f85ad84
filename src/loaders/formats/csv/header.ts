import {OptionError} from '../../errors.ts';
import type {ReadOptions} from '../../records.ts';
import {parseTimeText} from '../../time/written.ts';
import {mostCommon} from './dialect.ts';
import type {CsvRow} from './dialect.ts';

export type CsvHeader = {
  columns: string[];
  /** The header row, where the file has one. */
  row?: CsvRow;
  /** The first row of the table, header or not. */
  first?: CsvRow;
  /** The records among the opening rows. */
  body: CsvRow[];
  /** Whether the columns had to be numbered because the first row looks like a record. */
  isMissing?: boolean;
  /** Whether the first row was taken for the header with nothing to show that it is one. */
  isDoubtful?: boolean;
};

const maxTitleRows = 30;

const valuePattern = /^[-+$€£]?\.?\d[\d\s.,:/+%TZ-]*(?:e[+-]?\d+|[AP]M|UTC|GMT|[A-Za-z]{3}[-/ ]\d[\d\s:+-]*)?$/;
const maxValueCharacters = 60;

/** A number, a date, a time or an address. */
export function looksLikeValue(cell: string): boolean {
  if (cell.length > maxValueCharacters) return false;
  return valuePattern.test(cell.trim()) || (/\d:\d\d/.test(cell) && parseTimeText(cell, {fileDateMs: 0}) !== undefined);
}

function isHeaderAboveValues(row: CsvRow, below: CsvRow | undefined, usualWidth: number): boolean {
  if (below === undefined || isComment(below)) return false;
  return row.width >= usualWidth && !row.cells.some(looksLikeValue) && below.cells.some(looksLikeValue);
}

const isComment = ({cells}: CsvRow) => cells[0]!.startsWith('#');
const filledCells = ({cells}: CsvRow) => cells.filter(cell => cell.trim() !== '').length;

/** Whether all rows above one have fewer cells filled, or comments, or cut off from it by an empty line. */
function isSeparateFromRowsAbove(rows: CsvRow[], at: number): boolean {
  const row = rows[at]!;
  const above = rows.slice(0, at).filter(other => !isComment(other));
  const asWide = above.filter(other => filledCells(other) >= filledCells(row)).length;
  return asWide === 0 || (asWide <= 2 && row.line > rows[at - 1]!.lastLine + 1);
}

/** How many rows at the top are a title or comments. */
function countTitleRows(rows: CsvRow[]): number {
  const usualWidth = mostCommon(rows.map(({width}) => width).filter(width => width > 1));
  const top = rows.slice(0, maxTitleRows);
  const header = top.findIndex(
    (row, at) => isHeaderAboveValues(row, rows[at + 1], usualWidth) && isSeparateFromRowsAbove(rows, at),
  );
  if (header >= 0) return header;
  const isTitle = (row: CsvRow) =>
    row.cells.length === 1 ||
    (row.width === 1 && !looksLikeValue(row.cells[0]!)) ||
    (isComment(row) && row.width !== usualWidth);
  return usualWidth > 1
    ? Math.max(
        0,
        top.findIndex(row => !isTitle(row)),
      )
    : 0;
}

/** Among words alone, a record shows by a cell that many rows below have too. A repeated header has all of them. */
function hasCommonCell({cells}: CsvRow, below: CsvRow[]): boolean {
  const others = below.filter(row => row.cells.some((cell, at) => cell !== cells[at]));
  return cells.some(
    (cell, at) => cell !== '' && others.filter(row => row.cells[at] === cell).length > others.length / 3,
  );
}

function isValueColumn(below: CsvRow[], at: number): boolean {
  return below.filter(({cells}) => looksLikeValue(cells[at] ?? '')).length > below.length / 2;
}

function hasNameAboveValues({cells}: CsvRow, below: CsvRow[]): boolean {
  const isName = (cell: string) =>
    /\p{L}/u.test(cell) && !looksLikeValue(cell) && !/^(NA|N\/A|NULL|NaN|None|\\N)$/i.test(cell);
  return cells.some((cell, at) => isName(cell) && isValueColumn(below, at));
}

const usualName =
  /^(?:.*[ _.-])?(?:id|name|type|kind|code|key|value|time|timestamp|date|user|username|event|action|level|message|status|title|description|category|city|country|email|url|path|text|label)$/i;

/** Among words alone only a usual name shows a header. A first row with both names and values above values may be either. */
function mayBeRecord(first: CsvRow, below: CsvRow[]): boolean {
  const others = below.filter(({cells}) => cells.some(cell => !first.cells.includes(cell)));
  const isRepeated = (cell: string, at: number) => others.some(({cells}) => cells[at] === cell);
  const isUsual = (cell: string, at: number) =>
    usualName.test(cell.replace(/([a-z])([A-Z])/g, '$1_$2')) && !isRepeated(cell, at);
  if (first.cells.some(isUsual)) return false;
  if (!hasNameAboveValues(first, others)) return true;
  return first.cells.some(
    (cell, at) => looksLikeValue(cell) && !/^(19|20)\d\d$/.test(cell) && isValueColumn(below, at),
  );
}

function looksLikeRecord(first: CsvRow, below: CsvRow[]): boolean {
  const values = first.cells.filter(looksLikeValue);
  if (hasNameAboveValues(first, below)) return false;
  if (values.length === 0) return hasCommonCell(first, below);
  // Years, or the 0, 1, 2 of a data frame, count up along a header.
  const countsUp = values.length > 1 && values.every((cell, at) => Number(cell) === Number(values[0]) + at);
  return !(countsUp && /^(0|(19|20)\d\d)$/.test(values[0]!));
}

/** For each column, what a header may have said: its name, or the empty or repeated one that `distinctNames` replaced. */
export function headerSpellings(columns: readonly string[]): string[][] {
  return columns.map((name, at) => {
    const repeated = name.replace(/_\d+$/, '');
    if (name === `column${at + 1}`) return [name, ''];
    return repeated !== name && columns.includes(repeated) ? [name, repeated] : [name];
  });
}

function distinctNames(cells: readonly string[]): string[] {
  const names = cells.map((cell, at) => cell.trim() || `column${at + 1}`);
  const taken = new Set(names);
  const nextCopy = new Map<string, number>();
  return names.map(name => {
    let copy = nextCopy.get(name);
    if (copy !== undefined) while (taken.has(`${name}_${copy}`)) copy++;
    nextCopy.set(name, (copy ?? 1) + 1);
    return copy === undefined ? name : `${name}_${copy}`;
  });
}

function headerAt(rows: CsvRow[], at: number): CsvHeader {
  const row = rows[at]!;
  const body = rows.slice(at + 1);
  // Nameless columns at the end are only a trailing separator, unless they hold something.
  const width = Math.min(row.cells.length, Math.max(row.width, ...body.map(({width}) => width)));
  return {columns: distinctNames(row.cells.slice(0, width)), row, first: row, body};
}

function numberedColumns(body: CsvRow[]): string[] {
  return distinctNames(Array.from({length: mostCommon(body.map(({cells}) => cells.length))}, () => ''));
}

export function findHeader(rows: CsvRow[], {header, columns}: ReadOptions): CsvHeader {
  if (header !== undefined && /^\d+$/.test(header)) {
    const at = rows.findIndex(({line}) => line === Number(header));
    if (at >= 0) return headerAt(rows, at);
    throw new OptionError(`--header ${header}: no row starts on that line. Give a line number, none, or names.`);
  }
  const at = countTitleRows(rows);
  const body = rows.slice(at);
  const [first, ...below] = body;
  const names = header === undefined || header === 'none' ? columns : header.split(',');
  if (names !== undefined) return {columns: distinctNames(names), first, body};
  if (header === 'none' || first === undefined) return {columns: numberedColumns(body), first, body};
  if (looksLikeRecord(first, below)) return {columns: numberedColumns(body), first, body, isMissing: true};
  return {...headerAt(rows, at), isDoubtful: mayBeRecord(first, below)};
}
