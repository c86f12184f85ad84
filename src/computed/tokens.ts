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
const maxWordLength = 120;

const [lower, upper, digit, dot, slash, at, other, space, delimiter, notHex] = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512];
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
  #end = 0;

  read(text: string): this {
    let position = 0;
    while (position < text.length && text.charCodeAt(position) <= 32 && text.charCodeAt(position) !== 27) position++;
    const lineEnd = text.indexOf('\n', position);
    const end = lineEnd < 0 ? text.length : lineEnd;
    this.text = text;
    this.#end = end;
    this.count = 0;
    while (position < end) {
      const code = text.charCodeAt(position);
      const kind = classOf(code);
      if (this.count >= maxTokens) position = this.#addValue(position, end);
      else if (kind === space) position = (code === 27 && endOf(colour, text, position)) || this.#addSpace(position);
      else position = kind === delimiter ? this.#readDelimiter(code, position) : this.#readWord(position);
    }
    if (this.kinds[this.count - 1] === Token.space) this.count--;
    return this;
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
    if (this.count > 0 && this.kinds[this.count - 1] !== Token.space) this.#add(Token.space, position, position + 1);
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
    } else if (code === 58 && text.charCodeAt(position + 1) === 58 && this.kinds[this.count - 1] !== Token.word) {
      const end = endOf(hexGroups, text, position);
      if (end > 0) return this.#addValue(position, end);
    }
    return this.#add(Token.punctuation, position, position + 1);
  }

  /** Where a quoted value ends, or 0 if the quote opens none: an apostrophe, a JSON key, a request, a whole message. */
  #closingQuote(quote: number, open: number): number {
    const {text} = this;
    if (open > 0 && this.kinds[this.count - 1] !== Token.space && this.kinds[this.count - 1] !== Token.punctuation)
      return 0;
    for (let close = open + 1; close < this.#end; close++) {
      const code = text.charCodeAt(close);
      if (code === 92) close++;
      if (code !== quote && !(quote === 96 && code === 39)) continue;
      const next = close + 1 < this.#end ? text.charCodeAt(close + 1) : 32;
      if (next < firstUnspacedCode && classOf(next) & (letter | digit)) {
        if (quote === 39) continue;
        return 0;
      }
      const before =
        this.count > 0
          ? text.charAt(this.starts[this.count - (this.kinds[this.count - 1] === Token.space ? 2 : 1)]!)
          : '';
      const isKey = next === 58 && (before === '{' || before === ',');
      const isWhole = this.count === 0 && close === this.#end - 1;
      return isKey || isWhole || endOf(requestLine, text, open + 1) > 0 ? 0 : close;
    }
    return 0;
  }

  #readWord(start: number): number {
    const {text} = this;
    const first = classOf(text.charCodeAt(start));
    let [seen, end] = [0, start];
    for (; end < this.#end; end++) {
      const kind = classOf(text.charCodeAt(end));
      if (kind & (space | delimiter)) break;
      seen |= kind;
    }
    const next = text.charCodeAt(end);
    const length = end - start;
    if (next === 58) {
      const after = text.charCodeAt(end + 1);
      const isUrl = (after === 47 && text.charCodeAt(end + 2) === 47) || (after === 92 && length === 1);
      if (isUrl) return this.#addPath(start, end);
      const groupsEnd = length <= 4 && !(seen & notHex) ? endOf(hexGroups, text, start) : 0;
      if (groupsEnd > 0) return this.#addValue(start, groupsEnd);
    }
    if (
      (length === 3 && first & upper) ||
      (length <= 2 && seen === digit && classOf(text.charCodeAt(end + 1) || 0) & upper)
    ) {
      const dateEnd = endOf(writtenDate, text, start);
      if (dateEnd > 0) return this.#addValue(start, dateEnd);
    }
    if (!(seen & (digit | dot | slash | at))) {
      const isId = (length >= 8 && !(seen & notHex)) || length > maxWordLength;
      return isId ? this.#addValue(start, end) : this.#add(seen & letter ? Token.word : Token.punctuation, start, end);
    }
    if (seen & slash && seen & (letter | digit) && this.#isPath(start, end, seen)) return this.#addPath(start, end);
    const ellipsis = seen & dot ? text.slice(start, end).indexOf('...') : -1;
    if (ellipsis === 0) return this.#add(Token.punctuation, start, start + 3);
    const wordEnd = this.#withoutFullStop(start, ellipsis > 0 ? start + ellipsis : end);
    if (wordEnd === start) return this.#add(Token.punctuation, start, start + 1);
    if (seen & digit && (ellipsis < 0 || /\d/.test(text.slice(start, wordEnd))))
      return this.#readWithDigit(start, wordEnd, first, seen);
    if (this.#isAddress(start, wordEnd) || length > maxWordLength) return this.#addValue(start, wordEnd);
    return this.#add(seen & letter ? Token.word : Token.punctuation, start, wordEnd);
  }

  #readWithDigit(start: number, end: number, first: number, seen: number): number {
    const {text} = this;
    if (first & letter) {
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
    const unitEnd = classOf(text.charCodeAt(end + 1) || 0) & letter ? endOf(sizeUnit, text, end) : 0;
    return unitEnd > 0 ? this.#add(Token.quantity, start, unitEnd, end) : this.#addValue(start, end);
  }

  #withoutFullStop(start: number, end: number): number {
    let trimmed = end;
    while (trimmed > start && '.!?'.includes(this.text.charAt(trimmed - 1))) trimmed--;
    return trimmed;
  }

  #addPath(start: number, from: number): number {
    return this.#addValue(
      start,
      this.#withoutFullStop(start + 1, Math.min(endOf(restOfPath, this.text, from), this.#end)),
    );
  }

  /** `I/O` and `read/write` are words. */
  #isPath(start: number, end: number, seen: number): boolean {
    const word = this.text.slice(start, this.#withoutFullStop(start, end));
    return !(seen & digit && /^[^/\\]+\/[^/\\]*$/.test(word)) && !/^[A-Za-z-]+\/[A-Za-z-]*$/.test(word);
  }

  /** Such as `org.h2.JdbcSQLException`, which says what happened. */
  #isClassName(start: number, end: number): boolean {
    return end - start > 12 && /^(?:[a-z][a-z\d]*\.){2,}[A-Z][a-z\d]*[A-Z][A-Za-z]*$/.test(this.text.slice(start, end));
  }

  /** A host, a mail address or a file's name, but not `e.g` or a class such as `java.io.IOException`. */
  #isAddress(start: number, end: number): boolean {
    return /\w@\w|\w\w\.(?:[\w-]+\.)*[a-z]{2,}$/.test(this.text.slice(start, end));
  }
}
