import type {ZipMember} from '../../bytes/zip.ts';
import {plainNumber} from './number-formats.ts';
import type {NumberWriter} from './number-formats.ts';
import {parseXml, RichText} from './xml.ts';
import type {Attributes} from './xml.ts';

/** What the cells of every sheet refer to by index. */
export type SharedParts = {strings: readonly string[]; styles: readonly NumberWriter[]};

/** A row that is not empty: its number from 1, and its cells up to the last that is filled. */
export type SheetRow = {number: number; cells: string[]};

const maxColumns = 16_384;
const maxRows = 1_048_576;

/** 0 for `A7`, and 26 for `AA7`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

/** A formula's cell holds the result that was last worked out. */
function cellText(stored: string, {t: type = 'n', s: style}: Attributes, {strings, styles}: SharedParts): string {
  if (stored === '') return '';
  if (type === 'n') return (styles[Number(style ?? 0)] ?? plainNumber)(stored);
  if (type === 'b') return stored === '1' || stored === 'true' ? 'true' : 'false';
  const text = type === 's' ? strings[Number(stored)] : stored;
  if (text === undefined) throw new Error('a cell refers to a string that is not there');
  return text;
}

/** The rows of a sheet, some at a time, with the share of it that has been read. */
export async function* sheetRows(
  part: ZipMember,
  shared: SharedParts,
): AsyncIterable<{rows: SheetRow[]; share: number}> {
  const rows: SheetRow[] = [];
  const value = new RichText();
  let row: SheetRow = {number: 0, cells: []};
  let cell: Attributes = {};
  let column = -1;
  let bytes = 0;
  const parsing = parseXml(part.open(), {
    open(name, attributes) {
      if (name === 'row') [row, column] = [{number: Number(attributes.r ?? row.number + 1), cells: []}, -1];
      else if (name === 'c') [cell, column] = [attributes, attributes.r ? columnOf(attributes.r) : column + 1];
      value.open(name);
    },
    text: text => value.text(text),
    close(name) {
      value.close(name);
      if (name === 'row' && row.cells.length > 0) rows.push(row);
      if (name !== 'c') return;
      const text = cellText(value.take(), cell, shared);
      if (!(column >= 0 && column < maxColumns && row.number <= maxRows))
        throw new Error('a cell is outside the sheet');
      if (text === '') return;
      while (row.cells.length < column) row.cells.push('');
      row.cells[column] = text;
    },
  });
  for await (const length of parsing) yield {rows: rows.splice(0), share: (bytes += length) / part.size};
}
