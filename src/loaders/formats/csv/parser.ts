import {noColumn} from '../../batch-builder.ts';
import type {BatchBuilder, TextSpan} from '../../batch-builder.ts';
import {tooLong} from '../../limits.ts';
import {cellOf} from '../../numbers.ts';
import type {Cell, Position} from '../../records.ts';
import {isBlank, isTooLong, spanOf} from '../../text/lines.ts';
import type {Line} from '../../text/lines.ts';
import type {LineParser} from '../format.ts';
import {headerSpellings} from './header.ts';
import {styledCell} from './number-styles.ts';
import type {NumberStyle} from './number-styles.ts';
import {RowScanner} from './row-scanner.ts';
import type {CsvDialect} from './row-scanner.ts';

export type CsvLayout = CsvDialect & {
  columns: string[];
  headerLine?: number;
  /** The first line that can hold a record. */
  bodyLine: number;
  numbers: NumberStyle[];
};

const space = 32;
const isDigit = (code: number) => code >= 48 && code <= 57;
const neverCloses = 'a quote opens here and never closes';

export class CsvParser implements LineParser {
  readonly #layout: CsvLayout;
  readonly #builder: BatchBuilder;
  readonly #scanner: RowScanner;
  readonly #styles: (NumberStyle | 'text')[];
  /** The columns that are not wanted, whose cells in a usual row are not converted. */
  readonly #skipped: boolean[];
  readonly #overflows: boolean;
  readonly #header: string[][];
  /** The lines of a row whose quoted cell is still open. */
  #pending: Line[] = [];

  constructor(layout: CsvLayout, builder: BatchBuilder) {
    this.#layout = layout;
    this.#builder = builder;
    this.#scanner = new RowScanner(layout);
    this.#header = headerSpellings(layout.columns);
    this.#styles = layout.columns.map((name, at) => (builder.staysText(name) ? 'text' : layout.numbers[at]!));
    const hasNumberedName = layout.columns.some(name => isDigit(name.charCodeAt(0)));
    this.#skipped = layout.columns.map((name, at) => at > 0 && !builder.wants(name) && !hasNumberedName);
    this.#overflows = layout.columns.map(name => builder.column(name)).includes(noColumn);
  }

  pendingStart(): Position | undefined {
    return this.#pending[0];
  }

  line(line: Line): void {
    if (this.#pending.length > 0) this.#resumeRow(line);
    else if (line.line < this.#layout.bodyLine) return;
    else if (isTooLong(line)) this.#builder.reject(line, tooLong, line.text);
    else if (!this.#layout.padded && !line.text.includes('"')) this.#addRow(this.#unquotedCells(line.text), line, line);
    else if (this.#scanner.start(line.text) === 'open') this.#pending = [line];
    else this.#addRow(this.#scannedCells(), line, line);
  }

  end(): void {
    while (this.#pending.length > 0) this.#rejectPendingRow(neverCloses);
  }

  /** The usual row: numbers are read in place, without a string for each. */
  #unquotedCells(text: string): Cell[] {
    const {delimiter} = this.#layout;
    const cells: Cell[] = [];
    let isUsual = false;
    for (let start = 0, end; start <= text.length; start = end + 1) {
      end = text.indexOf(delimiter, start);
      if (end < 0) end = text.length;
      // Only a row that starts with a number or a time is surely no header, blank row or total.
      if (start === 0) isUsual = isDigit(text.charCodeAt(0));
      if (isUsual && this.#skipped[cells.length]) {
        cells.push(null);
        continue;
      }
      let [first, last] = [start, end];
      while (first < last && text.charCodeAt(first) === space) first++;
      while (first < last && text.charCodeAt(last - 1) === space) last--;
      cells.push(this.#cell(text, first, last, cells.length));
    }
    return cells;
  }

  #scannedCells(): Cell[] {
    return this.#scanner.cells.map((text, column) => this.#cell(text, 0, text.length, column));
  }

  #cell(text: string, start: number, end: number, column: number): Cell {
    if (start === end) return null;
    const style = this.#styles[column] ?? 'plain';
    if (style === 'text') return text.slice(start, end);
    const isTrimmed = text.charCodeAt(start) !== space && text.charCodeAt(end - 1) !== space;
    return style === 'plain' && isTrimmed ? cellOf(text, start, end) : styledCell(text.slice(start, end), style);
  }

  #resumeRow(line: Line): void {
    const span = spanOf(this.#pending[0]!, line);
    const state = this.#scanner.resume(this.#pending.at(-1)!.ending + (line.strippedPrefix ?? ''), line.text);
    this.#pending.push(line);
    if (isTooLong(span)) return this.#rejectPendingRow(`${neverCloses}, or ${tooLong}`);
    const surplus = this.#scanner.cells.slice(this.#layout.columns.length);
    if (state === 'broken' || surplus.length > 1 || surplus.some(Boolean)) return this.#rejectPendingRow(neverCloses);
    if (state === 'open') return;
    if (this.#endsOnFullRow(line)) return this.#rejectPendingRow(neverCloses);
    const [first] = this.#pending;
    this.#pending = [];
    this.#addRow(this.#scannedCells(), span, {text: first!.text, ending: line.ending});
  }

  /** A row that ends short, on a line that is a full row by itself, was closed by another stray quote. */
  #endsOnFullRow({text}: Line): boolean {
    const {columns, delimiter} = this.#layout;
    return this.#scanner.cells.length < columns.length && text.split(delimiter).length === columns.length;
  }

  /** The quote was a stray: only its own line is lost, and those that it swallowed are read again. */
  #rejectPendingRow(reason: string): void {
    const [first, ...rest] = this.#pending;
    this.#pending = [];
    this.#builder.reject(first!, reason, first!.text);
    for (const line of rest) this.line(line);
  }

  #addRow(cells: Cell[], span: TextSpan, {text, ending}: Pick<Line, 'text' | 'ending'>): void {
    const {columns} = this.#layout;
    if ((cells[0] === null && cells.every(cell => cell === null)) || isBlank(text)) return;
    while (cells.length > columns.length && cells.at(-1) === null) cells.pop();
    if (cells.length > columns.length) {
      return this.#builder.reject(
        span,
        `the row has ${cells.length} cells, but there are ${columns.length} columns`,
        text,
      );
    }
    if (cells.length < columns.length) {
      if (ending === '') return this.#builder.reject(span, 'the last line is incomplete: it has too few cells', text);
      this.#builder.countOddity('rows have fewer cells than the header and were padded');
    } else if (this.#repeatsHeader(cells)) {
      return this.#builder.countOddity('lines repeat the header and were passed over');
    } else if (this.#reordersHeader(cells)) {
      return this.#builder.reject(
        span,
        'the header comes again in another order, which the rows below were not read in',
        text,
      );
    }
    this.#builder.add(this.#overflows ? this.#withOverflow(cells) : cells, span);
  }

  #repeatsHeader(cells: Cell[]): boolean {
    return cells.length > 1 && this.#header.every((names, at) => names.includes((cells[at] ?? '') as string));
  }

  #reordersHeader(cells: Cell[]): boolean {
    const {columns} = this.#layout;
    if (columns.length < 2 || typeof cells[0] !== 'string' || !cells.includes(columns[0]!)) return false;
    return columns.every(name => cells.includes(name));
  }

  #withOverflow(cells: Cell[]): Cell[] {
    const record: Cell[] = [];
    cells.forEach((cell, at) => this.#builder.set(record, this.#layout.columns[at]!, cell));
    return record;
  }
}
