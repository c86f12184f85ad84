import type {ReadOptions} from '../../records.ts';
import {shareOf, unindented} from '../format.ts';
import type {FirstLines, TextFormat} from '../format.ts';
import {startsLikeLogLine} from '../log4j.ts';
import {detectCsv} from './dialect.ts';
import type {DetectedCsv, CsvSample} from './dialect.ts';
import {findHeader, looksLikeValue} from './header.ts';
import type {CsvHeader} from './header.ts';
import {numberStyles} from './number-styles.ts';
import {CsvParser} from './parser.ts';
import type {CsvLayout} from './parser.ts';

const tableExtension = /\.(csv|tsv)(\.\w+)?$/i;

function isSentence(cell: string): boolean {
  return cell.trim().split(/\s+/).length > 3;
}

function hasValueColumn({columns, body}: CsvHeader): boolean {
  const valuesIn = (at: number) => body.filter(({cells}) => looksLikeValue(cells[at] ?? '')).length;
  return columns.some((_, at) => valuesIn(at) > body.length / 2);
}

/** Prose and log messages have commas too, so a table must also be regular, and headed by names or full of values. */
function isTable({dialect, rows}: CsvSample, header: CsvHeader): boolean {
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
function startsLikePlainText({texts}: FirstLines, {dialect}: CsvSample, {row, first, body}: CsvHeader): boolean {
  if (first?.cells.some(cell => cell.includes('\x1b'))) return true;
  const isDated = (cell: string) => /\d:\d\d:\d\d/.test(cell);
  if (row?.cells.some(isDated) && (body[0]?.cells.some(isDated) ?? true)) return true;
  return dialect.delimiter === '\t' && shareOf(unindented(texts), text => text.includes('\t')) === 0;
}

/** A log's lines may all have a comma before their milliseconds, or bars between their parts. */
function isLog({texts}: FirstLines, {dialect}: CsvSample, {row}: CsvHeader): boolean {
  const hasNames = row !== undefined && row.width > 1 && !startsLikeLogLine(row.cells.join(dialect.delimiter));
  return (
    !(hasNames && dialect.delimiter !== ',') && shareOf(unindented(texts), startsLikeLogLine) >= (hasNames ? 0.5 : 0.2)
  );
}

function bodyLineOf({rows, isDeclared}: DetectedCsv, {row, first}: CsvHeader): number {
  if (row !== undefined) return row.lastLine + 1;
  // With nothing to pass over, a broken first line must still reach the parser to be rejected.
  return first === rows[0] && !isDeclared ? 1 : (first?.line ?? 1);
}

function headerNotes({first, isMissing, isDoubtful}: CsvHeader, {rows}: CsvSample, {header}: ReadOptions): string[] {
  const above = header === undefined && first ? rows.indexOf(first) : 0;
  const title = `${above === 1 ? 'A row' : `${above} rows`} above line ${first?.line} looked like a title`;
  return [
    ...(above > 0 ? [`${title} and did not load; --header N names the header's line.`] : []),
    ...(isMissing
      ? ['Its first row looks like a record, so the columns are numbered; --header 1 or --header a,b,c names them.']
      : []),
    ...(isDoubtful
      ? [
          `Its first row was taken for the header, but may be a record; --header none or --header ${first?.line} settles it.`,
        ]
      : []),
  ];
}

export const csv: TextFormat = {
  name: 'csv',

  recognises(firstLines) {
    const sample = detectCsv(firstLines);
    if (sample.isDeclared) return true;
    if (sample.rows.length === 0 || /\.md$/i.test(firstLines.name)) return false;
    const header = findHeader(sample.rows, {});
    if (isLog(firstLines, sample, header)) return false;
    return (
      tableExtension.test(firstLines.name) ||
      (isTable(sample, header) && !startsLikePlainText(firstLines, sample, header))
    );
  },

  prepare(firstLines, options) {
    const sample = detectCsv(firstLines, options.delimiter);
    const header = findHeader(sample.rows, options);
    const {columns, row, first, body} = header;
    const numbers = numberStyles(
      body.map(({cells}) => cells),
      columns.length,
      sample.dialect.delimiter,
    );
    const layout: CsvLayout = {
      ...sample.dialect,
      columns,
      headerLine: row?.line,
      bodyLine: bodyLineOf(sample, header),
      numbers: numbers.styles,
    };
    return {
      layout,
      notes: [...headerNotes(header, sample, options), ...numbers.notes],
      firstRow: first?.cells,
      parser: builder => new CsvParser(layout, builder),
    };
  },
};
