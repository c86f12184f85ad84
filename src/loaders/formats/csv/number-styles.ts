import {cellOf} from '../../numbers.ts';
import type {Cell} from '../../records.ts';

/**
 * How a column writes numbers, besides the plain way: `1,234.5`, or `1,5`, or `1.234,5` where `1.234` is a thousand.
 */
export type NumberStyle = 'plain' | 'comma-groups' | 'decimal-comma' | 'point-groups';

export const commaGroups = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/;
export const pointGroups = /^-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/;
export const decimalComma = /^-?(\d+|[1-9]\d{0,2}([. \u00a0\u202f']\d{3})+),\d+([eE][+-]?\d+)?$/;
export const spaceGroups = /^-?[1-9]\d{0,2}([\u00a0\u202f]\d{3})+$/;

// `1,234` and `1.234` could each be a thousand or a little over one; other cells show which.
const showsDecimalComma = (cell: string) => decimalComma.test(cell) && !commaGroups.test(cell);
const showsDecimalPoint = (cell: string) =>
  (/^-?\d*\.\d+$/.test(cell) && !pointGroups.test(cell)) || (commaGroups.test(cell) && !decimalComma.test(cell));
const isPlain = (cell: string) => typeof cellOf(cell) !== 'string' || /^(NA|NULL|\\N)$/.test(cell);

type FileConvention = {delimiter: string; hasDecimalComma: boolean; hasDecimalPoint: boolean};

function styleOf(cells: string[], {delimiter, hasDecimalComma, hasDecimalPoint}: FileConvention): NumberStyle {
  const styled = cells.filter(cell => !isPlain(cell));
  const areAll = (passes: (cell: string) => boolean) => styled.length > 0 && styled.every(passes);
  const prefersDecimalComma = hasDecimalComma || (delimiter === ';' && !hasDecimalPoint);
  if (areAll(cell => commaGroups.test(cell)) && (!prefersDecimalComma || cells.some(showsDecimalPoint)))
    return 'comma-groups';
  if (hasDecimalComma) return cells.some(showsDecimalPoint) ? 'decimal-comma' : 'point-groups';
  // Beside commas, a quoted `1,5` is as likely a list, so only a column of cents counts.
  return delimiter === ';' || areAll(cell => decimalComma.test(cell) && /,\d\d$/.test(cell))
    ? 'decimal-comma'
    : 'plain';
}

/** Each column's style, and a note where a reading is a guess that changes a value a thousandfold. */
export function numberStyles(
  rows: readonly string[][],
  width: number,
  delimiter: string,
): {styles: NumberStyle[]; notes: string[]} {
  const columns = Array.from({length: width}, (_, at) => rows.map(cells => cells[at]?.trim() ?? ''));
  const hasCommas = columns.some(cells => cells.some(cell => cell.includes(',')));
  const anyCell = (shows: (cell: string) => boolean) => columns.some(cells => cells.some(shows));
  if (!hasCommas && delimiter !== ';') return {styles: columns.map(() => 'plain'), notes: []};
  const hasDecimalComma = delimiter !== ',' && anyCell(showsDecimalComma);
  const convention = {delimiter, hasDecimalComma, hasDecimalPoint: anyCell(showsDecimalPoint)};
  const styles = columns.map(cells => styleOf(cells, convention));
  const guessed = columns
    .filter((cells, at) => styles[at] === 'point-groups' && !cells.some(showsDecimalComma))
    .flatMap(cells => cells.find(cell => pointGroups.test(cell)) ?? []);
  if (guessed.length > 0) {
    return {styles, notes: [`It has decimal commas, so the point in ${guessed[0]} was read as separating thousands.`]};
  }
  const isUndecided = delimiter === ';' && !hasDecimalComma && !convention.hasDecimalPoint;
  const ambiguous = isUndecided && columns.flat().find(cell => pointGroups.test(cell) && isPlain(cell));
  const note = `Its first rows have no decimal comma, so the point in ${ambiguous} was read as a decimal point.`;
  return {styles, notes: ambiguous ? [note] : []};
}

function asPlain(text: string, style: NumberStyle): string {
  if (style === 'plain') return text;
  if (style === 'comma-groups') return commaGroups.test(text) ? text.replaceAll(',', '') : text;
  const isNumber =
    decimalComma.test(text) || spaceGroups.test(text) || (style === 'point-groups' && pointGroups.test(text));
  return isNumber ? text.replaceAll(/[.\s']/g, '').replace(',', '.') : text;
}

export function styledCell(text: string, style: NumberStyle): Cell {
  const cell = cellOf(asPlain(text.trim(), style));
  return typeof cell === 'string' ? text : cell;
}
