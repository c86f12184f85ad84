import type {Dataset} from '../../query/dataset.ts';
import type {Value} from '../../query/value.ts';
import {formatCell} from '../../render/cells.ts';
import {visible, width, wrap} from '../../render/text.ts';
import type {ResultCell} from './pane.ts';
import {Scroll} from './scroll.ts';

/** One line of the record view. Only the first line of a value has its label. */
export type RecordLine = {label: string; text: string; /** Undefined for the original text. */ cell?: number};

const maxLabelWidth = 28;
/** Wrapping more than this takes long enough to feel. `y` copies a value whole. */
const maxShownLength = 100_000;
const jsonToken = /"(?:[^"\\]|\\.)*"|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s"{}[\],:]+/g;

function isJson(text: string): boolean {
  try {
    return typeof JSON.parse(text) === 'object';
  } catch {
    return false;
  }
}

/** Works on the text itself, since parsing would round large integers and reorder keys. */
export function indentJson(text: string): string {
  let depth = 0;
  const newLine = () => `\n${'  '.repeat(depth)}`;
  const pieces = (text.match(jsonToken) ?? []).map(token => {
    const opens = token === '{' || token === '[';
    const closes = token === '}' || token === ']';
    depth += Number(opens) - Number(closes);
    if (opens || token === ',') return token + newLine();
    if (closes) return newLine() + token;
    return token === ':' ? ': ' : token;
  });
  return pieces.join('');
}

function linesOf(value: Value, shown: string, columns: number): string[] {
  if (typeof value !== 'string' || visible(value) !== shown) return [shown];
  const start = value.slice(0, maxShownLength);
  const lines = (isJson(start) ? indentJson(start) : start.replace(/\r?\n$/, '')).split(/\r?\n/);
  if (start !== value) lines.push('(cut short here; y copies all of it)');
  return lines.flatMap(line => wrap(visible(line.replaceAll('\t', '    ')), columns));
}

/** `line 7`, or `row 7` in a file that has no lines. */
export function locationInFile({files}: Dataset, file: Value, line: Value): string {
  return `${files.find(({path}) => path === file)?.format === 'parquet' ? 'row' : 'line'} ${line}`;
}

/** One raw row, a field to a line, with the text that its file has. */
export class RecordView {
  readonly scroll = new Scroll();
  /** The line that the cursor is on. */
  cursor = 0;
  readonly labelWidth: number;
  #lines: RecordLine[] = [];
  #columns = 0;

  constructor(
    readonly cells: readonly ResultCell[],
    readonly original: string,
  ) {
    const widest = cells.reduce((max, {column}) => Math.max(max, width(visible(column.name))), 'original'.length);
    this.labelWidth = Math.min(maxLabelWidth, widest);
    this.wrapAt(60);
  }

  get lines(): readonly RecordLine[] {
    return this.#lines;
  }

  /** The index of the cell under the cursor; one past the last on the original text. */
  get field(): number {
    return this.#lines[this.cursor]?.cell ?? this.cells.length;
  }

  get cell(): ResultCell | undefined {
    return this.cells[this.field];
  }

  /** Where the record came from, as `file:line`. */
  get origin(): {file: Value; line: Value} {
    const valueOf = (name: string) => this.cells.find(({column}) => column.name === name)?.value ?? null;
    return {file: valueOf('_file'), line: valueOf('_line')};
  }

  wrapAt(columns: number): void {
    if (columns === this.#columns) return;
    const labelled = (label: string, texts: string[], cell?: number) =>
      texts.map((text, at) => ({label: at === 0 ? visible(label) : '', text, cell}));
    const field = this.#lines.length > 0 ? this.field : 0;
    this.#columns = columns;
    this.#lines = [
      ...this.cells.flatMap(({column, value}, at) =>
        labelled(column.name, linesOf(value, formatCell(value, column.kind), columns), at),
      ),
      ...labelled('original', linesOf(this.original, visible(this.original), columns)),
    ];
    this.moveToField(field);
  }

  moveToField(index: number): void {
    this.cursor = this.#lines.findIndex(({cell = this.cells.length}) => cell >= index);
  }
}
