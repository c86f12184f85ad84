import type {Cell} from '../../loaders/records.ts';
import {fitsIn64Bits} from './value-types.ts';

/** A value as better-sqlite3 must be given it: it binds every `number` as REAL, and refuses a boolean. */
export type SqlValue = null | number | bigint | string;

/** Cells in a form that crosses between threads several times faster than arrays of them do. */
export type PackedCells = {
  tags: Uint8Array<ArrayBuffer>;
  /** For each cell its number, the bits of its long integer, or the length of its text. */
  numbers: Float64Array<ArrayBuffer>;
  text: string;
};

const [nullTag, realTag, integerTag, longTag, textTag] = [0, 1, 2, 3, 4];

export class CellPacker {
  readonly #tags: Uint8Array<ArrayBuffer>;
  readonly #numbers: Float64Array<ArrayBuffer>;
  readonly #longs: BigInt64Array;
  #text = '';
  #at = 0;

  constructor(cells: number) {
    this.#tags = new Uint8Array(cells);
    this.#numbers = new Float64Array(cells);
    this.#longs = new BigInt64Array(this.#numbers.buffer);
  }

  /** For a column declared INTEGER, which turns a whole REAL into one by itself. */
  addReal(value: number | null): void {
    if (value !== null) {
      this.#tags[this.#at] = realTag;
      this.#numbers[this.#at] = value;
    }
    this.#at++;
  }

  add(cell: Cell): void {
    const at = this.#at++;
    if (cell === null) return;
    if (typeof cell === 'number') {
      this.#tags[at] = Number.isSafeInteger(cell) ? integerTag : realTag;
      this.#numbers[at] = cell;
    } else if (typeof cell === 'bigint' && fitsIn64Bits(cell)) {
      this.#tags[at] = longTag;
      this.#longs[at] = cell;
    } else {
      const text = typeof cell === 'string' ? cell : String(cell);
      this.#tags[at] = textTag;
      this.#numbers[at] = text.length;
      this.#text += text;
    }
  }

  finish(): PackedCells {
    return {tags: this.#tags, numbers: this.#numbers, text: this.#text};
  }
}

/** Whether one of `width` columns has a number in every row, each `step` more than the last. */
export function isSequence({tags, numbers}: PackedCells, column: number, width: number, step: number): boolean {
  for (let at = column, expected = numbers[column]!; at < tags.length; at += width, expected += step) {
    if (tags[at] !== realTag || numbers[at] !== expected) return false;
  }
  return true;
}

/** Gives a function that fills an array with the next cells. `isSkipped` has an item for each column, and may skip numbers. */
export function cellUnpacker(
  {tags, numbers, text}: PackedCells,
  isSkipped: readonly boolean[] = [false],
): (into: SqlValue[]) => SqlValue[] {
  const longs = new BigInt64Array(numbers.buffer);
  let at = 0;
  let column = 0;
  let textAt = 0;
  return into => {
    for (let slot = 0; slot < into.length; slot++, at++) {
      for (; isSkipped[column]; at++) column = column + 1 < isSkipped.length ? column + 1 : 0;
      column = column + 1 < isSkipped.length ? column + 1 : 0;
      const tag = tags[at];
      const number = numbers[at] ?? 0;
      if (tag === nullTag) into[slot] = null;
      else if (tag === realTag) into[slot] = number;
      else if (tag === integerTag) into[slot] = BigInt(number);
      else if (tag === longTag) into[slot] = longs[at] ?? null;
      else into[slot] = text.slice(textAt, (textAt += number));
    }
    return into;
  };
}
