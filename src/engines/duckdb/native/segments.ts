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

/** Segments start small, so that little is wasted on a file that turns out to be irregular. */
const segmentBytes = {first: 4 * 2 ** 20, growth: 4, max: 256 * 2 ** 20};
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

/** How a block's lines end and how many they are, if it is valid UTF-8 with one kind of line end and no NUL or BOM. */
function linesOf(block: Buffer, {isRegular}: SplitOptions): {newline: string; count: number} | undefined {
  if (!isUtf8(block) || block.includes(0) || block.includes(byteOrderMark) || !isRegular(block)) return undefined;
  const count = occurrences(block, lineFeed);
  if (!block.includes(carriageReturn)) return {newline: '\n', count};
  const pairs = occurrences(block, carriageReturn, at => block[at + 1] === lineFeed);
  return pairs === count && occurrences(block, carriageReturn) === count ? {newline: '\r\n', count} : undefined;
}

function extended(segment: Segment, block: Buffer, lines: number): Segment {
  const {head, recent, whole} = segment.fingerprint;
  const end = {offset: segment.end.offset + block.length, line: segment.end.line + lines};
  const mark = {length: end.offset, crc: crc32(block, whole.crc)};
  return {...segment, end, fingerprint: {head, recent: block.length >= headLength ? whole : recent, whole: mark}};
}

/** Cuts a file into segments for as long as its bytes are regular. Returns whether that was to its end. */
export async function* segmentsOf(splitting: SplitOptions): AsyncGenerator<Segment, boolean> {
  let last = {end: splitting.start, fingerprint: splitting.fingerprint};
  let open: {segment: Segment; descriptor: number} | undefined;
  let maxBytes = segmentBytes.first;
  let isWhole = true;

  function* finish(): Generator<Segment> {
    if (!open) return;
    const {segment, descriptor} = open;
    closeSync(descriptor);
    [open, last] = [undefined, segment];
    maxBytes = Math.min(maxBytes * segmentBytes.growth, segmentBytes.max);
    yield segment;
  }

  try {
    for await (const block of blocksOf(splitting.file, splitting.start.offset)) {
      const lines = block && linesOf(block, splitting);
      isWhole = lines !== undefined;
      if (!block || !lines) break;
      if (open?.segment.newline !== lines.newline) yield* finish();
      const path = open?.segment.path ?? join(splitting.scratch, uniqueName());
      open ??= {segment: {...last, path, newline: lines.newline, start: last.end}, descriptor: openSync(path, 'w')};
      writeFileSync(open.descriptor, block);
      open.segment = extended(open.segment, block, lines.count);
      if (open.segment.end.offset - open.segment.start.offset >= maxBytes) yield* finish();
    }
    yield* finish();
    return isWhole;
  } finally {
    if (open) closeSync(open.descriptor);
  }
}
