import {closeSync, fstatSync, openSync, readSync} from 'node:fs';
import {setImmediate} from 'node:timers/promises';

export type Chunks = AsyncIterable<Buffer>;

/** The first bytes of something, and whether they are all of it. */
export type Head = {bytes: Buffer; isWhole: boolean};

const headBytes = 64 * 1024;
export const chunkBytes = 128 * 1024;

/** Synchronous, because a trip through the thread pool costs more than reading a small file. */
export function readFileHead(path: string): Head & {size: number; modifiedMs: number} {
  const descriptor = openSync(path, 'r');
  try {
    const {size, mtimeMs} = fstatSync(descriptor);
    const bytes = Buffer.allocUnsafe(Math.min(size, headBytes));
    const length = readSync(descriptor, bytes, 0, bytes.length, 0);
    return {bytes: bytes.subarray(0, length), isWhole: size <= headBytes, size, modifiedMs: mtimeMs};
  } finally {
    closeSync(descriptor);
  }
}

/** Also read synchronously, but with a turn of the event loop for each chunk, so that signals are heard. */
export async function* fileChunks(path: string, from: number, to = Infinity): Chunks {
  const descriptor = openSync(path, 'r');
  try {
    for (let position = from; position < to; await setImmediate()) {
      const buffer = Buffer.allocUnsafe(Math.min(chunkBytes, to - position));
      const length = readSync(descriptor, buffer, 0, buffer.length, position);
      if (length === 0) return;
      position += length;
      yield buffer.subarray(0, length);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** A head and then, unless it is the whole, what follows it. */
export async function* headThenRest(head: Head, from: number, rest: (from: number) => Chunks): Chunks {
  if (from < head.bytes.length) yield head.bytes.subarray(from);
  if (!head.isWhole) yield* rest(Math.max(from, head.bytes.length));
}

/** Damage after some good bytes may be left for the full read to meet, so that the records before it are kept. */
export async function readHead(chunks: Chunks, {salvage: allowPartial = false, length = headBytes}): Promise<Head> {
  const buffers: Buffer[] = [];
  let total = 0;
  try {
    for await (const chunk of chunks) {
      buffers.push(chunk);
      total += chunk.length;
      if (total > length) return {bytes: Buffer.concat(buffers, length), isWhole: false};
    }
  } catch (error) {
    if (total === 0 || !allowPartial) throw error;
    return {bytes: Buffer.concat(buffers), isWhole: false};
  }
  return {bytes: Buffer.concat(buffers), isWhole: true};
}

export async function* skipBytes(chunks: Chunks, count: number): Chunks {
  let left = count;
  for await (const chunk of chunks) {
    if (left < chunk.length) yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}

export async function* takeBytes(chunks: Chunks, count: number): Chunks {
  let left = count;
  for await (const chunk of chunks) {
    yield left < chunk.length ? chunk.subarray(0, left) : chunk;
    if ((left -= chunk.length) <= 0) return;
  }
}

export function* slices(bytes: Buffer, size = chunkBytes): Iterable<Buffer> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export function isTar(head: Buffer): boolean {
  return hasSignature(head, 'ustar\0', 257) || hasSignature(head, 'ustar  \0', 257);
}

export function hasSignature(bytes: Buffer, signature: string, offset = 0): boolean {
  return bytes.toString('latin1', offset, offset + signature.length) === signature;
}
