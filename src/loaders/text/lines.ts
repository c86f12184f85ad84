import {isAscii} from 'node:buffer';
import type {Span} from '../batch-builder.ts';
import {maxRecordBytes, maxRejectCharacters} from '../limits.ts';
import type {Position} from '../records.ts';
import type {Decoder} from './encoding.ts';

/** A line of text. Its length leaves out the ending, which is empty for a last line that has none. */
export type Line = Span & {
  text: string;
  ending: string;
  /** What was taken off its start, which inside a quoted cell is text after all. */
  debris?: string;
};

export type Newline = '\n' | '\r';

/** Of a line over the limit only the start is kept. */
export function isTooLong({length}: Span): boolean {
  return length > maxRecordBytes;
}

export function spanOf(first: Span, last: Span): Span {
  return {line: first.line, offset: first.offset, length: last.offset + last.length - first.offset};
}

export function isBlank(text: string): boolean {
  return text.charCodeAt(0) > 32 && text.charCodeAt(0) < 127 ? false : /^[\s\0\x1a]*$/.test(text);
}

/** Colours from a terminal would hide the time and level of a line. */
export function withoutColours(text: string): string {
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

export type Splitting = {decoder: Decoder; newline: Newline; from: Position; count?: (oddity: string) => void};

/** The start of a piece that goes on in the next chunk. Past the limit it is only measured. */
export class Unfinished {
  length = 0;
  #parts: Buffer[] = [];

  add(bytes: Buffer): void {
    if (this.length <= maxRecordBytes + 4 && bytes.length > 0) this.#parts.push(bytes);
    this.length += bytes.length;
  }

  take(): {bytes: Buffer; length: number} {
    const {length} = this;
    const bytes = Buffer.concat(this.#parts, length > maxRecordBytes + 4 ? 2 * maxRejectCharacters : length);
    this.#parts = [];
    this.length = 0;
    return {bytes, length};
  }
}

/** Keeps back the odd byte of a chunk that ends inside a UTF-16 code unit. */
export function wholeUnits(unit: number): (chunk: Buffer) => Buffer {
  let spare: Buffer = Buffer.alloc(0);
  return chunk => {
    const bytes = spare.length > 0 ? Buffer.concat([spare, chunk]) : chunk;
    const end = bytes.length - (bytes.length % unit);
    spare = bytes.subarray(end);
    return bytes.subarray(0, end);
  };
}

const carriageReturn = 13;
const lineFeed = 10;
const byteOrderMark = 0xfeff;

export class LineSplitter implements Splitter {
  readonly next: Position;
  readonly #splitting: Splitting;
  readonly #unfinished = new Unfinished();
  readonly #aligned: (chunk: Buffer) => Buffer;
  readonly #newlineBytes: Buffer | number;

  constructor(splitting: Splitting) {
    const {decoder, newline, from} = splitting;
    this.next = {...from};
    this.#splitting = splitting;
    this.#aligned = wholeUnits(decoder.unit);
    const wide = Buffer.from(newline, 'utf16le');
    if (decoder.encoding === 'utf-16be') wide.swap16();
    this.#newlineBytes = decoder.unit === 1 ? newline.charCodeAt(0) : wide;
  }

  async push(chunk: Buffer): Promise<Line[]> {
    const {decoder, newline} = this.#splitting;
    const bytes = this.#aligned(chunk);
    const firstEnd = this.#findNewline(bytes, 0);
    if (firstEnd < 0) {
      this.#unfinished.add(bytes);
      return [];
    }
    this.#unfinished.add(bytes.subarray(0, firstEnd));
    const lines = [await this.#finish(newline)];
    const rest = bytes.subarray(firstEnd + decoder.unit);
    const isPlain = decoder.unit === 1 && isAscii(rest);
    if (!isPlain) await decoder.prepare(rest);
    this.#unfinished.add(rest.subarray(isPlain ? this.#splitAscii(rest, lines) : this.#splitEncoded(rest, lines)));
    return lines;
  }

  async end(): Promise<Line | undefined> {
    return this.#unfinished.length > 0 ? this.#finish('') : undefined;
  }

  /** One string for the whole chunk is much faster, and in ASCII its offsets are those of the bytes. */
  #splitAscii(bytes: Buffer, lines: Line[]): number {
    const {newline} = this.#splitting;
    const text = bytes.toString('latin1');
    let start = 0;
    for (let end = text.indexOf(newline); end >= 0; end = text.indexOf(newline, start)) {
      lines.push(this.#line(text.slice(start, end), end - start, newline));
      start = end + 1;
    }
    return start;
  }

  #splitEncoded(bytes: Buffer, lines: Line[]): number {
    const {decoder, newline, count} = this.#splitting;
    let start = 0;
    for (let end = this.#findNewline(bytes, 0); end >= 0; end = this.#findNewline(bytes, start)) {
      lines.push(this.#line(decoder.decode(bytes, start, end, count), end - start, newline));
      start = end + decoder.unit;
    }
    return start;
  }

  #findNewline(bytes: Buffer, from: number): number {
    let at = bytes.indexOf(this.#newlineBytes, from);
    while (at > 0 && at % this.#splitting.decoder.unit !== 0) at = bytes.indexOf(this.#newlineBytes, at + 1);
    return at;
  }

  async #finish(newline: string): Promise<Line> {
    const {decoder, count} = this.#splitting;
    const {bytes, length} = this.#unfinished.take();
    await decoder.prepare(bytes);
    return this.#line(decoder.decode(bytes, 0, bytes.length, count), length, newline);
  }

  #line(text: string, length: number, newline: string): Line {
    const {unit} = this.#splitting.decoder;
    const line = {text, ending: newline, line: this.next.line++, offset: this.next.offset, length};
    this.next.offset += length + newline.length * unit;
    if (text === '') return line;
    if (text.charCodeAt(text.length - 1) === carriageReturn) trimReturns(line, unit);
    const first = text.charCodeAt(0);
    if (first <= lineFeed || first === byteOrderMark) trimDebris(line, unit);
    return line;
  }
}

function trimReturns(line: Line, unit: number): void {
  let end = line.text.length;
  while (line.text.charCodeAt(end - 1) === carriageReturn) end--;
  if (line.ending !== '') line.ending = line.text.slice(end) + line.ending;
  line.length -= (line.text.length - end) * unit;
  line.text = line.text.slice(0, end);
}

/** Joined files have marks inside, one truncated under its writer has NULs, and one of CR lines may have a CRLF. */
function trimDebris(line: Line, unit: number): void {
  const [debris] = /^(?:\0+|\n|\ufeff)/.exec(line.text) ?? [];
  if (debris === undefined || isTooLong(line)) return;
  const bytes = unit === 1 ? Buffer.byteLength(debris) : debris.length * unit;
  line.debris = debris;
  line.text = line.text.slice(debris.length);
  line.offset += bytes;
  line.length -= bytes;
}
