import {isUtf8} from 'node:buffer';
import {closeSync, openSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {crc32} from 'node:zlib';
import {contentOf} from '../../../loaders/content.ts';
import {ReadError} from '../../../loaders/errors.ts';
import type {Position} from '../../../loaders/records.ts';
import {headLength} from '../../../ingest/read/fingerprint.ts';
import type {Fingerprint} from '../../../ingest/read/fingerprint.ts';
import {uniqueName} from '../parts.ts';

/** Some whole lines of a file, copied out and decompressed, since DuckDB cannot read from an offset. */
export type Segment = {
  path: string;
  newline: string;
  start: Position;
  end: Position;
  /** Of the file up to `end`. */
  fingerprint: Fingerprint;
};

export type SplitOptions = {
  file: string;
  start: Position;
  fingerprint: Fingerprint;
  scratch: string;
  /** The format's own test of some whole lines. */
  isRegular(block: Buffer): boolean;
};

/** Stretches start small, so that little is wasted on a file that turns out to be irregular. */
const stretchBytes = {first: 4 * 2 ** 20, growth: 4, most: 256 * 2 ** 20};
const maxLineBytes = 2 ** 20;
const [lineFeed, carriageReturn] = [10, 13];
const byteOrderMark = Buffer.from('\ufeff');

function occurrences(block: Buffer, byte: number, isCounted = (_at: number) => true): number {
  let count = 0;
  for (let at = block.indexOf(byte); at >= 0; at = block.indexOf(byte, at + 1)) if (isCounted(at)) count++;
  return count;
}

/** A file in blocks of whole lines. It ends with `undefined` if there is more that does not make such a block. */
async function* blocksOf(file: string, offset: number): AsyncGenerator<Buffer | undefined> {
  let rest: Buffer = Buffer.alloc(0);
  try {
    for await (const chunk of contentOf(file, offset)) {
      const [first, cut] = [chunk.indexOf(lineFeed) + 1, chunk.lastIndexOf(lineFeed) + 1];
      // The line that spans two chunks is a block by itself, so that no more than it is copied.
      if (first > 0) yield Buffer.concat([rest, chunk.subarray(0, first)]);
      if (cut > first) yield chunk.subarray(first, cut);
      rest = cut > 0 ? chunk.subarray(cut) : Buffer.concat([rest, chunk]);
      if (rest.length > maxLineBytes) break;
    }
    if (rest.length > 0) yield undefined;
  } catch (error) {
    if (!(error instanceof ReadError)) throw error;
    yield undefined;
  }
}

/** How a block's lines end and how many they are, if it is sound UTF-8 with one kind of line end and no debris. */
function linesOf(block: Buffer, {isRegular}: SplitOptions): {newline: string; count: number} | undefined {
  if (!isUtf8(block) || block.includes(0) || block.includes(byteOrderMark) || !isRegular(block)) return undefined;
  const count = occurrences(block, lineFeed);
  if (!block.includes(carriageReturn)) return {newline: '\n', count};
  const pairs = occurrences(block, carriageReturn, at => block[at + 1] === lineFeed);
  return pairs === count && occurrences(block, carriageReturn) === count ? {newline: '\r\n', count} : undefined;
}

function extended(stretch: Segment, block: Buffer, lines: number): Segment {
  const {head, recent, whole} = stretch.fingerprint;
  const end = {offset: stretch.end.offset + block.length, line: stretch.end.line + lines};
  const mark = {length: end.offset, crc: crc32(block, whole.crc)};
  return {...stretch, end, fingerprint: {head, recent: block.length >= headLength ? whole : recent, whole: mark}};
}

/** Cuts a file into stretches for as long as its bytes are regular. Returns whether that was to its end. */
export async function* segmentsOf(cutting: SplitOptions): AsyncGenerator<Segment, boolean> {
  let last = {end: cutting.start, fingerprint: cutting.fingerprint};
  let open: {stretch: Segment; descriptor: number} | undefined;
  let maxBytes = stretchBytes.first;
  let isWhole = true;

  function* finish(): Generator<Segment> {
    if (!open) return;
    const {stretch, descriptor} = open;
    closeSync(descriptor);
    [open, last] = [undefined, stretch];
    maxBytes = Math.min(maxBytes * stretchBytes.growth, stretchBytes.most);
    yield stretch;
  }

  try {
    for await (const block of blocksOf(cutting.file, cutting.start.offset)) {
      const lines = block && linesOf(block, cutting);
      isWhole = lines !== undefined;
      if (!block || !lines) break;
      if (open?.stretch.newline !== lines.newline) yield* finish();
      const path = open?.stretch.path ?? join(cutting.scratch, uniqueName());
      open ??= {stretch: {...last, path, newline: lines.newline, start: last.end}, descriptor: openSync(path, 'w')};
      writeFileSync(open.descriptor, block);
      open.stretch = extended(open.stretch, block, lines.count);
      if (open.stretch.end.offset - open.stretch.start.offset >= maxBytes) yield* finish();
    }
    yield* finish();
    return isWhole;
  } finally {
    if (open) closeSync(open.descriptor);
  }
}
