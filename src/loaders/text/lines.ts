import {isAscii} from 'node:buffer';
import type {TextSpan} from '../batch-builder.ts';
import {maxRecordBytes, maxRejectCharacters} from '../limits.ts';
import type {Position} from '../records.ts';
import type {Decoder} from './encoding.ts';

/** A line of text. Its length leaves out the ending, which is empty for a last line that has none. */
export type Line = TextSpan & {
  text: string;
  ending: string;
  /** What was taken off its start, which inside a quoted cell is text after all. */
  strippedPrefix?: string;
};

export type Newline = '\n' | '\r';

/** Of a line over the limit only the start is kept. */
export function isTooLong({length}: TextSpan): boolean {
  return length > maxRecordBytes;
}

export function spanOf(first: TextSpan, last: TextSpan): TextSpan {
  return {line: first.line, offset: first.offset, length: last.offset + last.length - first.offset};
}

export function isBlank(text: string): boolean {
  return text.charCodeAt(0) > 32 && text.charCodeAt(0) < 127 ? false : /^[\s\0\x1a]*$/.test(text);
}

/** Colours from a terminal would hide the time and level of a line. */
export function withoutColourCodes(text: string): string {
  return text.includes('\x1b') ? text.replaceAll(/\x1b\[[\d;]*m/g, '') : text;
}

/** Cuts bytes into decoded pieces, in the same way however the bytes arrive. */
export type Splitter = {
  push(chunk: Buffer): Promise<Line[]>;
  /** What is left when the bytes end. */
  end(): Promise<Line | undefined>;
  /** Where the next piece starts. */
  readonly next: Position;
};

export type SplitterOptions = {
  decoder: Decoder;
  newline: Newline;
  from: Position;
  countOddity?: (oddity: string) => void;
};

/** The start of a piece that goes on in the next chunk. Past the limit it is only measured. */
export class PendingBytes {
  length = 0;
  #buffers: Buffer[] = [];

  add(bytes: Buffer): void {
    if (this.length <= maxRecordBytes + 4 && bytes.length > 0) this.#buffers.push(bytes);
    this.length += bytes.length;
  }

  take(): {bytes: Buffer; length: number} {
    const {length} = this;
    const bytes = Buffer.concat(this.#buffers, length > maxRecordBytes + 4 ? 2 * maxRejectCharacters : length);
    this.#buffers = [];
    this.length = 0;
    return {bytes, length};
  }
}

/** Keeps back the odd byte of a chunk that ends inside a UTF-16 code unit. */
export function codeUnitAligner(unitBytes: number): (chunk: Buffer) => Buffer {
  let leftover: Buffer = Buffer.alloc(0);
  return chunk => {
    const bytes = leftover.length > 0 ? Buffer.concat([leftover, chunk]) : chunk;
    const end = bytes.length - (bytes.length % unitBytes);
    leftover = bytes.subarray(end);
    return bytes.subarray(0, end);
  };
}

const carriageReturn = 13;
const lineFeed = 10;
const byteOrderMark = 0xfeff;

export class LineSplitter implements Splitter {
  readonly next: Position;
  readonly #options: SplitterOptions;
  readonly #pending = new PendingBytes();
  readonly #align: (chunk: Buffer) => Buffer;
  readonly #newlineBytes: Buffer | number;

  constructor(options: SplitterOptions) {
    const {decoder, newline, from} = options;
    this.next = {...from};
    this.#options = options;
    this.#align = codeUnitAligner(decoder.unitBytes);
    const utf16Newline = Buffer.from(newline, 'utf16le');
    if (decoder.encoding === 'utf-16be') utf16Newline.swap16();
    this.#newlineBytes = decoder.unitBytes === 1 ? newline.charCodeAt(0) : utf16Newline;
  }

  async push(chunk: Buffer): Promise<Line[]> {
    const {decoder, newline} = this.#options;
    const bytes = this.#align(chunk);
    const firstEnd = this.#findNewline(bytes, 0);
    if (firstEnd < 0) {
      this.#pending.add(bytes);
      return [];
    }
    this.#pending.add(bytes.subarray(0, firstEnd));
    const lines = [await this.#finish(newline)];
    const rest = bytes.subarray(firstEnd + decoder.unitBytes);
    const isAllAscii = decoder.unitBytes === 1 && isAscii(rest);
    if (!isAllAscii) await decoder.prepare(rest);
    this.#pending.add(rest.subarray(isAllAscii ? this.#splitAscii(rest, lines) : this.#splitEncoded(rest, lines)));
    return lines;
  }

  async end(): Promise<Line | undefined> {
    return this.#pending.length > 0 ? this.#finish('') : undefined;
  }

  /** One string for the whole chunk is much faster, and in ASCII its offsets are those of the bytes. */
  #splitAscii(bytes: Buffer, lines: Line[]): number {
    const {newline} = this.#options;
    const text = bytes.toString('latin1');
    let start = 0;
    for (let end = text.indexOf(newline); end >= 0; end = text.indexOf(newline, start)) {
      lines.push(this.#line(text.slice(start, end), end - start, newline));
      start = end + 1;
    }
    return start;
  }

  #splitEncoded(bytes: Buffer, lines: Line[]): number {
    const {decoder, newline, countOddity} = this.#options;
    let start = 0;
    for (let end = this.#findNewline(bytes, 0); end >= 0; end = this.#findNewline(bytes, start)) {
      lines.push(this.#line(decoder.decode(bytes, start, end, countOddity), end - start, newline));
      start = end + decoder.unitBytes;
    }
    return start;
  }

  #findNewline(bytes: Buffer, from: number): number {
    let at = bytes.indexOf(this.#newlineBytes, from);
    while (at > 0 && at % this.#options.decoder.unitBytes !== 0) at = bytes.indexOf(this.#newlineBytes, at + 1);
    return at;
  }

  async #finish(newline: string): Promise<Line> {
    const {decoder, countOddity} = this.#options;
    const {bytes, length} = this.#pending.take();
    await decoder.prepare(bytes);
    return this.#line(decoder.decode(bytes, 0, bytes.length, countOddity), length, newline);
  }

  #line(text: string, length: number, newline: string): Line {
    const {unitBytes} = this.#options.decoder;
    const line = {text, ending: newline, line: this.next.line++, offset: this.next.offset, length};
    this.next.offset += length + newline.length * unitBytes;
    if (text === '') return line;
    if (text.charCodeAt(text.length - 1) === carriageReturn) trimCarriageReturns(line, unitBytes);
    const first = text.charCodeAt(0);
    if (first <= lineFeed || first === byteOrderMark) stripPrefix(line, unitBytes);
    return line;
  }
}

function trimCarriageReturns(line: Line, unitBytes: number): void {
  let end = line.text.length;
  while (line.text.charCodeAt(end - 1) === carriageReturn) end--;
  if (line.ending !== '') line.ending = line.text.slice(end) + line.ending;
  line.length -= (line.text.length - end) * unitBytes;
  line.text = line.text.slice(0, end);
}

/** Joined files have marks inside, one truncated under its writer has NULs, and one of CR lines may have a CRLF. */
function stripPrefix(line: Line, unitBytes: number): void {
  const [strippedPrefix] = /^(?:\0+|\n|\ufeff)/.exec(line.text) ?? [];
  if (strippedPrefix === undefined || isTooLong(line)) return;
  const bytes = unitBytes === 1 ? Buffer.byteLength(strippedPrefix) : strippedPrefix.length * unitBytes;
  line.strippedPrefix = strippedPrefix;
  line.text = line.text.slice(strippedPrefix.length);
  line.offset += bytes;
  line.length -= bytes;
}
