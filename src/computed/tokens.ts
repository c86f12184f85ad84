// Splits the first line of a message into words, punctuation and values. A value is what varies whatever the rest of
// the log says: a number, id, address, path, date or quoted text. The rules go by the form of the characters, never
// by one program's words. Every row passes through here, so it is one hand-written pass that allocates nothing.

export const Token = {
  word: 0,
  punctuation: 1,
  space: 2,
  value: 3,
  /** A number with a unit, such as `16ms`. The unit stays in the pattern if all its rows agree on it. */
  quantity: 4,
  /** A word such as `eth0` or `ssh2`. It stays in the pattern if all its rows agree on it. */
  numberedWord: 5,
} as const;

/** The rest of a longer line counts as one value. */
const maxTokens = 400;
export const maxLineLength = 4096;
const maxWordLength = 120;

// The classes of characters, as bits.
const lower = 1;
const upper = 2;
const digit = 4;
const dot = 8;
const slash = 16;
const at = 32;
const other = 64;
const space = 128;
const delimiter = 256;
const notHex = 512;
const letter = lower | upper;

const classes = Uint16Array.from({length: 128}, (_, code) => {
  const char = String.fromCharCode(code);
  if (code <= 32 || code === 127) return space;
  if (/\d/.test(char)) return digit;
  if (/[a-z]/i.test(char)) return (/[a-z]/.test(char) ? lower : upper) | (/[a-f]/i.test(char) ? 0 : notHex);
  if (`=,;:()[]{}<>"'\`|`.includes(char)) return delimiter;
  return (char === '.' ? dot : char === '/' || char === '\\' ? slash : char === '@' ? at : other) | notHex;
});

/** Scripts that are written without spaces have values directly beside their words. */
const firstUnspacedCode = 0x2e80;

function classOf(code: number): number {
  return code < 128 ? classes[code]! : code < firstUnspacedCode ? lower | notHex : delimiter;
}

function endsSentence(code: number): boolean {
  return code === 46 || code === 33 || code === 63;
}

const sticky = (source: string) => new RegExp(source, 'y');
const months = 'Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec';
const clock = String.raw`\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AP]M)?(?: (?:[A-Z]{1,3}T|UTC|[+-]\d{4})\b)?`;
const writtenDate = sticky(
  String.raw`(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? )?(?:(?:${months}) +\d\d?\b|\d\d? (?:${months}) \d{4})(?:,? \d{4}\b)?(?: ${clock})?(?: \d{4}\b)?`,
);
const timeAfterDate = sticky(` ${clock}`);
const hexGroups = sticky(String.raw`(?:[\da-fA-F]{0,4}:){2,20}[\da-fA-F]{1,4}(?![\w.])|::ffff:[\d.]+`);
const restOfPath = sticky(String.raw`(?:[^\s"'<>()[\]{},;:|]|[,;:](?=[^\s"'<>()[\]{}]))*`);
const requestLine = sticky('[A-Z]{3,7} (?:/|https?:)');
const colour = sticky(String.raw`\x1b\[[\d;]*[A-Za-z]`);
const attachedUnit = sticky(
  String.raw`(?:[nuµm]?s|sec|secs|min|[hm%]|[KMGT]i?B|[kmg]b|kB|[kKMG]|[kMG]?Hz|px)(?![\w/-])`,
);
const sizeUnit = sticky(String.raw` (?:[KMGT]i?B|kB|B)(?![\w/-])`);
const numberedWord = sticky(String.raw`[A-Za-z][A-Za-z_]*\d\d?(?:[A-Za-z_]+\d?)?(?![\w@/\\-]|\.\w)`);
/** Most hosts and files end in two or three letters. */
const longEndings = new Set(
  'info local localdomain internal cloud online site home corp arpa example test json jsonl yaml toml html conf lock sock jpeg webp xlsx docx parquet'.split(
    ' ',
  ),
);
const plainNumber = sticky(String.raw`[-+]?\d+(?:\.\d+)?`);

/** The end of a match that starts at a position, or 0. */
function endOf(expression: RegExp, text: string, start: number): number {
  expression.lastIndex = start;
  return expression.test(text) ? expression.lastIndex : 0;
}

/** The tokens of one line. It is reused for the next. */
export class Tokens {
  text = '';
  count = 0;
  readonly kinds = new Uint8Array(maxTokens + 4);
  readonly starts = new Int32Array(maxTokens + 4);
  readonly ends = new Int32Array(maxTokens + 4);
  /** Where the part of a token begins that a pattern may show: a quantity's unit, or all of a word. */
  readonly shownFrom = new Int32Array(maxTokens + 4);

  read(message: string): this {
    let position = 0;
    while (position < message.length && message.charCodeAt(position) <= 32 && message.charCodeAt(position) !== 27)
      position++;
    const newline = message.indexOf('\n', position);
    const lineEnd = newline < 0 ? message.length : newline;
    const end = Math.min(lineEnd, position + maxLineLength);
    const text = end < message.length ? message.slice(0, end) : message;
    this.text = text;
    this.count = 0;
    while (position < end && this.count < maxTokens) {
      const code = text.charCodeAt(position);
      const kind = classOf(code);
      if (kind === space) position = (code === 27 && endOf(colour, text, position)) || this.#addSpace(position);
      else position = kind === delimiter ? this.#readDelimiter(code, position) : this.#readWord(position);
    }
    if (position < lineEnd) {
      // A word or value that the cut goes through belongs to the rest.
      if (position === end && this.#lastKind !== Token.space && this.count > 0) position = this.starts[--this.count]!;
      this.#addValue(position, lineEnd);
    }
    if (this.#lastKind === Token.space) this.count--;
    return this;
  }

  get #lastKind(): number {
    return this.count > 0 ? this.kinds[this.count - 1]! : -1;
  }

  /** A line ends as if with spaces. */
  #codeAt(position: number): number {
    return position < this.text.length ? this.text.charCodeAt(position) : 32;
  }

  #add(kind: number, start: number, end: number, shownFrom = start): number {
    const index = this.count++;
    this.kinds[index] = kind;
    this.starts[index] = start;
    this.ends[index] = end;
    this.shownFrom[index] = shownFrom;
    return end;
  }

  #addSpace(position: number): number {
    if (this.count > 0 && this.#lastKind !== Token.space) this.#add(Token.space, position, position + 1);
    return position + 1;
  }

  /** Values with only colons between them are one: a time, or an address and its port. */
  #addValue(start: number, end: number): number {
    const {kinds, starts, text} = this;
    const last = this.count - 1;
    if (
      last >= 1 &&
      kinds[last - 1] === Token.value &&
      text.charCodeAt(starts[last]!) === 58 &&
      starts[last] === start - 1
    ) {
      this.count -= 2;
      return this.#add(Token.value, starts[last - 1]!, end, end);
    }
    return this.#add(Token.value, start, end, end);
  }

  #readDelimiter(code: number, position: number): number {
    const {text} = this;
    if (code === 34 || code === 39 || code === 96) {
      const close = this.#closingQuote(code, position);
      if (close > 0) {
        this.#add(Token.punctuation, position, position + 1);
        this.#add(Token.value, position + 1, close, close);
        return this.#add(Token.punctuation, close, close + 1);
      }
    } else if (code === 60 && text.startsWith('<*>', position)) {
      return this.#addValue(position, position + 3);
    } else if (code === 58 && this.#codeAt(position + 1) === 58 && this.#lastKind !== Token.word) {
      const end = endOf(hexGroups, text, position);
      if (end > 0) return this.#addValue(position, end);
    }
    return this.#add(Token.punctuation, position, position + 1);
  }

  /** Where a quoted value ends, or 0 if the quote opens none: an apostrophe, a JSON key, a request, a whole message. */
  #closingQuote(quote: number, open: number): number {
    const {text} = this;
    if (open > 0 && this.#lastKind !== Token.space && this.#lastKind !== Token.punctuation) return 0;
    for (let close = open + 1; close < text.length; close++) {
      const code = text.charCodeAt(close);
      if (code === 92) close++;
      if (code !== quote && !(quote === 96 && code === 39)) continue;
      const next = this.#codeAt(close + 1);
      if (next < firstUnspacedCode && classOf(next) & (letter | digit)) {
        if (quote === 39) continue;
        return 0;
      }
      const before =
        this.count > 0 ? text.charAt(this.starts[this.count - (this.#lastKind === Token.space ? 2 : 1)]!) : '';
      const isKey = next === 58 && (before === '{' || before === ',');
      const isWhole = this.count === 0 && close === text.length - 1;
      return isKey || isWhole || endOf(requestLine, text, open + 1) > 0 ? 0 : close;
    }
    return 0;
  }

  #readWord(start: number): number {
    const {text} = this;
    let seen = 0;
    let end = start;
    for (; end < text.length; end++) {
      const kind = classOf(text.charCodeAt(end));
      if (kind & (space | delimiter)) break;
      seen |= kind;
    }
    const longerEnd = this.#readLongerValue(start, end, seen);
    if (longerEnd > 0) return longerEnd;
    if (end - start > maxWordLength && !(seen & slash)) return this.#addValue(start, end);
    if (seen & (digit | dot | slash | at)) return this.#readMixedWord(start, end, seen);
    if (end - start >= 8 && !(seen & notHex)) return this.#addValue(start, end);
    return this.#add(seen & letter ? Token.word : Token.punctuation, start, end);
  }

  /** Reads a URL, a date or a MAC or IPv6 address that goes on past this word. Gives 0 if there is none. */
  #readLongerValue(start: number, end: number, seen: number): number {
    const length = end - start;
    let valueEnd = 0;
    if (this.#codeAt(end) === 58) {
      const after = this.#codeAt(end + 1);
      if ((after === 47 && this.#codeAt(end + 2) === 47) || (after === 92 && length === 1))
        return this.#addPath(start, end);
      if (length <= 4 && !(seen & notHex)) valueEnd = endOf(hexGroups, this.text, start);
    } else if (length === 3 ? seen & upper : length < 3 && seen === digit && classOf(this.#codeAt(end + 1)) & upper) {
      valueEnd = endOf(writtenDate, this.text, start);
    }
    return valueEnd > 0 ? this.#addValue(start, valueEnd) : 0;
  }

  #readMixedWord(start: number, end: number, seen: number): number {
    const {text} = this;
    if (seen & slash && seen & (letter | digit) && this.#isPath(start, end, seen)) return this.#addPath(start, end);
    if (end - start > maxWordLength) return this.#addValue(start, end);
    const ellipsis = seen & dot && seen & letter ? text.slice(start, end).indexOf('...') : -1;
    if (ellipsis === 0) return this.#add(Token.punctuation, start, start + 3);
    const wordEnd = this.#withoutFullStop(start, ellipsis > 0 ? start + ellipsis : end);
    if (wordEnd === start) return this.#add(Token.punctuation, start, end);
    if (seen & digit && (ellipsis < 0 || /\d/.test(text.slice(start, wordEnd))))
      return this.#readWithDigit(start, wordEnd, seen);
    if (this.#isAddress(start, wordEnd, seen)) return this.#addValue(start, wordEnd);
    return this.#add(seen & letter ? Token.word : Token.punctuation, start, wordEnd);
  }

  #readWithDigit(start: number, end: number, seen: number): number {
    const {text} = this;
    if (classOf(text.charCodeAt(start)) & letter) {
      const isWord = seen & notHex && endOf(numberedWord, text, start) === end;
      if (isWord) return this.#add(Token.numberedWord, start, end);
      return this.#isClassName(start, end) ? this.#add(Token.numberedWord, start, end) : this.#addValue(start, end);
    }
    if (seen & (letter | other)) {
      const numberEnd = endOf(plainNumber, text, start);
      if (numberEnd > 0 && endOf(attachedUnit, text, numberEnd) === end)
        return this.#add(Token.quantity, start, end, numberEnd);
      const isDate = end - start === 10 && text.charCodeAt(start + 4) === 45;
      return this.#addValue(start, (isDate && endOf(timeAfterDate, text, end)) || end);
    }
    const unitEnd = classOf(this.#codeAt(end + 1)) & letter ? endOf(sizeUnit, text, end) : 0;
    return unitEnd > 0 ? this.#add(Token.quantity, start, unitEnd, end) : this.#addValue(start, end);
  }

  #withoutFullStop(start: number, end: number): number {
    let trimmed = end;
    while (trimmed > start && endsSentence(this.text.charCodeAt(trimmed - 1))) trimmed--;
    return trimmed;
  }

  #addPath(start: number, from: number): number {
    return this.#addValue(start, this.#withoutFullStop(start + 1, endOf(restOfPath, this.text, from)));
  }

  /** `I/O` and `read/write` are words. */
  #isPath(start: number, end: number, seen: number): boolean {
    const word = this.text.slice(start, this.#withoutFullStop(start, end));
    return !(seen & digit && /^[^/\\]+\/[^/\\]*$/.test(word)) && !/^[A-Za-z-]+\/[A-Za-z-]*$/.test(word);
  }

  /** Such as `org.h2.JdbcSQLException`, which says what happened. */
  #isClassName(start: number, end: number): boolean {
    return (
      end - start > 12 &&
      /^(?!.*\d{3})(?:[a-z][a-z\d]*\.){2,}[A-Z][a-z\d]*[A-Z][A-Za-z]*$/.test(this.text.slice(start, end))
    );
  }

  /** A host, a mail address or a file's name, but not `e.g`, a key, a class or an event such as `order.created`. */
  #isAddress(start: number, end: number, seen: number): boolean {
    const {text} = this;
    if (seen & at && /\w@\w/.test(text.slice(start, end))) return true;
    let ending = end;
    while (ending > start && classOf(text.charCodeAt(ending - 1)) & lower) ending--;
    if (end - ending < 2 || ending - start < 2 || text.charCodeAt(ending - 1) !== 46) return false;
    if (this.#codeAt(end) === 61 || this.#codeAt(end) === 40 || (this.count === 0 && end === text.length)) return false;
    return end - ending <= 3 || longEndings.has(text.slice(ending, end));
  }
}
