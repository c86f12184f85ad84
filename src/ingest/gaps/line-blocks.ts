import {closeSync, openSync, readSync} from 'node:fs';
import {setImmediate} from 'node:timers/promises';
import {crc32} from 'node:zlib';
import {contentOf} from '../../loaders/content.ts';
import type {Checksum} from '../read/fingerprint.ts';

/** Larger strings are allocated outside V8's young generation, which makes scanning slower. */
const blockBytes = 96 * 1024;
const blocksPerTurn = 32;
const lineFeed = 10;

/** Reads the bytes of an uncompressed file, each as one character. */
export class RawFile {
  readonly #descriptor: number;
  #buffer = Buffer.allocUnsafe(blockBytes);

  constructor(path: string) {
    this.#descriptor = openSync(path, 'r');
  }

  text(from: number, to: number): string {
    if (to - from > this.#buffer.length) this.#buffer = Buffer.allocUnsafe(to - from);
    return this.#buffer.toString('latin1', 0, readSync(this.#descriptor, this.#buffer, 0, to - from, from));
  }

  /** Whole lines, many at a time. A last line without an end is given too. */
  async *blocks(from: number, to: number): AsyncGenerator<string> {
    for (let [offset, size, count] = [from, blockBytes, 1]; offset < to; count++) {
      const text = this.text(offset, Math.min(to, offset + size));
      const length = text.length < size ? text.length : text.lastIndexOf('\n') + 1;
      if (text.length === 0) return;
      if (length > 0) yield text.slice(0, length);
      [offset, size] = [offset + length, length > 0 ? blockBytes : 2 * size];
      // Yields to the event loop, so that an abort signal can arrive.
      if (count % blocksPerTurn === 0) await setImmediate();
    }
  }

  /** Carries a checksum on to an offset. */
  checksumTo(length: number, from: Checksum): Checksum {
    let {length: offset, crc} = from;
    for (let got = 1; offset < length && got > 0; offset += got) {
      got = readSync(this.#descriptor, this.#buffer, 0, Math.min(this.#buffer.length, length - offset), offset);
      if (got > 0) crc = crc32(this.#buffer.subarray(0, got), crc);
    }
    return {length: offset, crc};
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}

/** Like `RawFile.blocks`, for the rest of a compressed file. */
export async function* decompressedBlocks(path: string, from: number): AsyncGenerator<string> {
  let rest = '';
  for await (const chunk of contentOf(path, from)) {
    const end = chunk.lastIndexOf(lineFeed) + 1;
    if (end > 0) yield rest + chunk.toString('latin1', 0, end);
    rest = (end > 0 ? '' : rest) + chunk.toString('latin1', end);
  }
  if (rest !== '') yield rest;
}

export function countLines(text: string, from = 0, to = text.length): number {
  let count = 0;
  for (let at = text.indexOf('\n', from); at >= 0 && at < to; at = text.indexOf('\n', at + 1)) count++;
  return count;
}
