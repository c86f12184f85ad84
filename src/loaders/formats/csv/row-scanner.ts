export type CsvDialect = {
  delimiter: string;
  /** What stands before a quote inside a quoted cell: a second quote, or a backslash as Spark writes it. */
  escape: '"' | '\\';
  /** Whether most cells are padded, so that a quote after spaces opens a cell even if it closes on a later line. */
  padded: boolean;
};

/** `open`: a quoted cell goes on in the next line. `broken`: one that came from an earlier line ends badly. */
export type RowState = 'whole' | 'open' | 'broken';

/** Only spaces: `trim` would also take a no-break space or a tab, which someone meant. */
function withoutPadding(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text[start] === ' ') start++;
  while (start < end && text[end - 1] === ' ') end--;
  return text.slice(start, end);
}

/** Cuts one row into the texts of its cells, a line at a time. */
export class RowScanner {
  cells: string[] = [];
  readonly #dialect: CsvDialect;
  /** The text so far of the quoted cell being read. */
  #quoted = '';

  constructor(dialect: CsvDialect) {
    this.#dialect = dialect;
  }

  start(text: string): RowState {
    this.cells = [];
    return this.#scan(text, 0);
  }

  /** Goes on after `open`, given how the line before ended. */
  resume(ending: string, text: string): RowState {
    this.#quoted += ending;
    const afterQuote = this.#readQuoted(text, 0);
    if (afterQuote < 0) return 'open';
    const end = this.#cellEnd(text, afterQuote);
    if (text.slice(afterQuote, end).trim() !== '') return 'broken';
    this.cells.push(this.#quoted);
    return this.#scan(text, end + 1);
  }

  #scan(text: string, from: number): RowState {
    const {padded} = this.#dialect;
    for (let start = from, end; start <= text.length; start = end + 1) {
      if (padded) while (text[start] === ' ' && this.#dialect.delimiter !== ' ') start++;
      if (text[start] !== '"') {
        end = this.#cellEnd(text, start);
        this.cells.push(padded ? text.slice(start, end).trimEnd() : withoutPadding(text.slice(start, end)));
        continue;
      }
      this.#quoted = '';
      const afterQuote = this.#readQuoted(text, start + 1);
      if (afterQuote < 0) return 'open';
      end = this.#cellEnd(text, afterQuote);
      const isClean = end === afterQuote || text.slice(afterQuote, end).trim() === '';
      // In `"Best" of all` the quotes are part of the text.
      this.cells.push(isClean ? this.#quoted : text.slice(start, end).replace(/^"(.*)"$/s, '$1'));
    }
    return 'whole';
  }

  #cellEnd(text: string, from: number): number {
    const end = text.indexOf(this.#dialect.delimiter, from);
    return end < 0 ? text.length : end;
  }

  /** Returns the index after the closing quote, or -1 if the line ends first. */
  #readQuoted(text: string, from: number): number {
    for (let start = from; ;) {
      const at = this.#dialect.escape === '"' ? text.indexOf('"', start) : quoteOrEscape(text, start);
      this.#quoted += text.slice(start, at < 0 ? text.length : at);
      if (at < 0) return -1;
      if (text[at] === '"' && text[at + 1] !== '"') return at + 1;
      this.#quoted += text[at + 1];
      start = at + 2;
    }
  }
}

const quoteOrEscapePattern = /"|\\["\\]/g;

function quoteOrEscape(text: string, from: number): number {
  quoteOrEscapePattern.lastIndex = from;
  return quoteOrEscapePattern.exec(text)?.index ?? -1;
}
