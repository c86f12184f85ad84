import {finished} from 'node:stream/promises';
import {createGunzip} from 'node:zlib';
import {codeOf} from '../errors.ts';
import {chunkBytes, skipBytes, slices} from './chunks.ts';
import type {Chunks} from './chunks.ts';

/** Deflate shrinks at most a thousandfold, so this bounds what one step holds in memory. */
const stepBytes = 16 * 1024;

type Progress = {bytesIn: number; bytesOut: number};

/** Each step is inflated on the thread pool while the caller works on the one before. */
async function* inflate(input: Chunks, progress: Progress, byteByByteFrom = Infinity): Chunks {
  const stream = createGunzip({chunkSize: chunkBytes});
  const output: Buffer[] = [];
  let resolveStep = () => {};
  stream.on('data', (chunk: Buffer) => output.push(chunk)).on('close', () => resolveStep());
  const ended = finished(stream).catch(() => {});

  function* drain(): Iterable<Buffer> {
    for (const chunk of output.splice(0)) {
      progress.bytesOut += chunk.length;
      yield chunk;
    }
  }

  async function* steps(): Chunks {
    for await (const chunk of input) {
      for (const step of slices(chunk, stepBytes)) yield* progress.bytesIn < byteByByteFrom ? [step] : slices(step, 1);
    }
  }

  try {
    for await (const step of steps()) {
      const written = new Promise<void>(resolve => {
        resolveStep = resolve;
        stream.write(step, () => resolve());
      });
      yield* drain();
      await written;
      if (stream.destroyed) break;
      progress.bytesIn += step.length;
    }
    stream.end();
    await ended;
    yield* drain();
    if (stream.errored) throw stream.errored;
  } finally {
    stream.destroy();
  }
}

const maxTrailingBytes = 1024;

/** Whether what follows the last member is junk: short, and like neither a damaged member nor lines of a log. */
async function isTrailingJunk(rest: Chunks): Promise<boolean> {
  let text = '';
  for await (const chunk of rest) {
    text += chunk.toString('latin1', 0, maxTrailingBytes + 1);
    if (text.length > maxTrailingBytes) return false;
  }
  return !/\x8b\x08|^.?\x1f|\d:\d\d|\n./s.test(text);
}

export async function* decompress(open: () => Chunks): Chunks {
  const progress = {bytesIn: 0, bytesOut: 0};
  try {
    yield* inflate(open(), progress);
  } catch (error) {
    if (codeOf(error) !== 'Z_DATA_ERROR') throw error;
    // zlib discards the output of the step that fails, so that step is taken again as far as it goes.
    const retry = {bytesIn: 0, bytesOut: 0};
    try {
      yield* skipBytes(inflate(open(), retry, progress.bytesIn), progress.bytesOut);
    } catch {
      // The same error, now with its position.
    }
    // A header is found wrong at its second byte, and only after the checksum of the member before it was right.
    const isAfterMember = retry.bytesIn > 1 && (error as Error).message === 'incorrect header check';
    if (!isAfterMember || !(await isTrailingJunk(skipBytes(open(), retry.bytesIn - 1)))) throw error;
  }
}
