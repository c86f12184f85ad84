// A shape is a line with its values taken out. Most logs have few, however many rows they have, and patterns are
// found among the shapes alone. In a log of free text every row has its own, so they are stored as bytes and found by
// a 64-bit hash, which a row's tokens give without a string being made.

import {maxLineLength, Token, Tokens} from './tokens.ts';

/** In a shape a value is `valueStart`, then any unit after `unitMark` or the whole of a numbered word, then `valueEnd`. */
export const [valueStart, valueEnd, unitMark] = ['\x01', '\x02', '\x03'];

const pageSize = 2 ** 20;
const maxShapeBytes = 4 * maxLineLength;

export type SavedShapes = {
  count: number;
  pages: Uint8Array[];
  offsets: Float64Array;
  lengths: Int32Array;
  hashes: Int32Array;
};

/** Writes a line's shape as UTF-8, and gives the position after it. */
function writeShape({text, count, kinds, shownFrom, ends}: Tokens, page: Buffer, start: number): number {
  let position = start;
  for (let token = 0; token < count; token++) {
    const kind = kinds[token]!;
    if (kind === Token.space) {
      page[position++] = 32;
      continue;
    }
    if (kind >= Token.value) page[position++] = 1;
    if (kind === Token.quantity) page[position++] = 3;
    for (let at = shownFrom[token]!, end = ends[token]!; at < end; at++) {
      const code = text.charCodeAt(at);
      if (code >= 128) {
        position += page.write(text.slice(at, end), position);
        break;
      }
      page[position++] = code;
    }
    if (kind >= Token.value) page[position++] = 2;
  }
  return position;
}

function grown<Numbers extends Int32Array | Float64Array>(numbers: Numbers, larger: Numbers): Numbers {
  larger.set(numbers);
  return larger;
}

/** Numbers each distinct shape, from 0. */
export class Shapes {
  count = 0;
  readonly #tokens = new Tokens();
  #pages: Buffer[] = [];
  #pageUsed = pageSize;
  #offsets: Float64Array = new Float64Array(256);
  #lengths: Int32Array = new Int32Array(256);
  /** Two for each shape. */
  #hashes: Int32Array = new Int32Array(512);
  /** An open-addressing table of each shape's number plus 1. */
  #table = new Int32Array(1024);

  constructor(saved?: SavedShapes) {
    if (!saved) return;
    this.count = saved.count;
    this.#pages = saved.pages.map(page => Buffer.from(page.buffer, page.byteOffset, page.length));
    [this.#offsets, this.#lengths, this.#hashes] = [saved.offsets, saved.lengths, saved.hashes];
    this.#rebuildTable();
  }

  save(): SavedShapes {
    const {count} = this;
    // Plain arrays, since a buffer's toJSON lists its every byte.
    const pages = this.#pages.map(
      (page, at) =>
        new Uint8Array(
          page.buffer,
          page.byteOffset,
          at === this.#pages.length - 1 ? Math.min(this.#pageUsed, page.length) : page.length,
        ),
    );
    const hashes = this.#hashes.subarray(0, 2 * count);
    return {count, pages, offsets: this.#offsets.subarray(0, count), lengths: this.#lengths.subarray(0, count), hashes};
  }

  /** The number of a message's shape, which is added if it is new. */
  add(message: string): number {
    const {text, count, kinds, shownFrom, ends} = this.#tokens.read(message);
    let first = 0x811c9dc5 | 0;
    let second = 0x2545f491;
    for (let token = 0; token < count; token++) {
      const kind = kinds[token]!;
      first = Math.imul(first ^ (0x10000 + kind), 0x01000193);
      second = Math.imul((second ^ (second >>> 15)) + kind + 1, 0x2c1b3c6d);
      for (let at = shownFrom[token]!, end = kind === Token.space ? 0 : ends[token]!; at < end; at++) {
        const code = text.charCodeAt(at);
        first = Math.imul(first ^ code, 0x01000193);
        second = Math.imul((second ^ (second >>> 15)) + code, 0x5bd1e995);
      }
    }
    const slot = this.#slotOf(first, second);
    return this.#table[slot] === 0 ? this.#insert(slot, first, second) : this.#table[slot]! - 1;
  }

  /** A number that follows from a shape's text alone. */
  hash(shape: number): number {
    return this.#hashes[2 * shape + 1]! >>> 8;
  }

  page(shape: number): Buffer {
    return this.#pages[Math.floor(this.#offsets[shape]! / pageSize)]!;
  }

  /** Where a shape's UTF-8 starts in its page. */
  start(shape: number): number {
    return this.#offsets[shape]! & (pageSize - 1);
  }

  end(shape: number): number {
    return this.start(shape) + this.#lengths[shape]!;
  }

  text(shape: number): string {
    return this.page(shape).toString('utf8', this.start(shape), this.end(shape));
  }

  #slotOf(first: number, second: number): number {
    const table = this.#table;
    const hashes = this.#hashes;
    const mask = table.length - 1;
    let slot = (second ^ (second >>> 16)) & mask;
    for (let found; (found = table[slot]!) !== 0; slot = (slot + 1) & mask) {
      if (hashes[2 * found - 2] === first && hashes[2 * found - 1] === second) break;
    }
    return slot;
  }

  #insert(slot: number, first: number, second: number): number {
    const shape = this.count++;
    if (shape >= this.#lengths.length) {
      const size = Math.ceil(1.5 * shape) + 256;
      this.#offsets = grown(this.#offsets, new Float64Array(size));
      this.#lengths = grown(this.#lengths, new Int32Array(size));
      this.#hashes = grown(this.#hashes, new Int32Array(2 * size));
    }
    if (this.#pageUsed + maxShapeBytes >= pageSize) {
      this.#pages.push(Buffer.alloc(pageSize));
      this.#pageUsed = 0;
    }
    this.#offsets[shape] = (this.#pages.length - 1) * pageSize + this.#pageUsed;
    this.#lengths[shape] = writeShape(this.#tokens, this.#pages.at(-1)!, this.#pageUsed) - this.#pageUsed;
    this.#pageUsed += this.#lengths[shape];
    this.#hashes[2 * shape] = first;
    this.#hashes[2 * shape + 1] = second;
    this.#table[slot] = shape + 1;
    if (2 * this.count > this.#table.length) this.#rebuildTable();
    return shape;
  }

  #rebuildTable(): void {
    this.#table = new Int32Array(2 ** Math.ceil(Math.log2(2 * this.count + 1024)));
    for (let shape = 0; shape < this.count; shape++) {
      this.#table[this.#slotOf(this.#hashes[2 * shape]!, this.#hashes[2 * shape + 1]!)] = shape + 1;
    }
  }
}
