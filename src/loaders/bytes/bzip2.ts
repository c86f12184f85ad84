// The package's own stream decodes up to a megabyte of input at once, which can be gigabytes of a repetitive log.
// Its parts are driven here a block at a time.
import bitIterator from 'unbzip2-stream/lib/bit_iterator.js';
import type {BitReader} from 'unbzip2-stream/lib/bit_iterator.js';
import bzip2 from 'unbzip2-stream/lib/bzip2.js';
import {chunkBytes} from './chunks.ts';
import type {Chunks} from './chunks.ts';

const maxBlockBytes = 900_000;
/** Enough input to hold any one block. */
const lookaheadBytes = maxBlockBytes + 25_000;

/** Gives the block's bytes, and the stream's checksum or null at its end. */
function readBlock(bits: BitReader, work: Int32Array, crc: number): {output: Buffer[]; crc: number | null} {
  const output: Buffer[] = [];
  let chunk = Buffer.allocUnsafe(chunkBytes);
  let filled = 0;
  const put = (byte: number) => {
    chunk[filled++] = byte;
    if (filled < chunkBytes) return;
    output.push(chunk);
    chunk = Buffer.allocUnsafe(chunkBytes);
    filled = 0;
  };
  const next = bzip2.decompress(bits, put, work, maxBlockBytes, crc);
  return {output: [...output, chunk.subarray(0, filled)], crc: next};
}

export async function* decompress(open: () => Chunks): Chunks {
  const queue: Buffer[] = [];
  const work = new Int32Array(maxBlockBytes);
  let received = 0;
  let bits: BitReader | undefined;
  let crc: number | null = null;

  function nextInput(): Buffer {
    const chunk = queue.shift();
    if (chunk === undefined) throw new Error('unexpected end of file');
    return chunk;
  }

  function* readBlocks(reservedBytes: number): Iterable<Buffer> {
    bits ??= bitIterator(nextInput);
    while (received - bits.bytesRead > reservedBytes) {
      if (crc === null) bzip2.header(bits);
      const block = readBlock(bits, work, crc ?? 0);
      crc = block.crc;
      yield* block.output;
    }
  }

  for await (const chunk of open()) {
    queue.push(chunk);
    received += chunk.length;
    yield* readBlocks(lookaheadBytes);
  }
  yield* readBlocks(0);
  if (crc !== null) throw new Error('unexpected end of file');
}
