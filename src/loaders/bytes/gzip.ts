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

export async function* decompress(open: () => Chunks): Chunks {
  const progress = {bytesIn: 0, bytesOut: 0};
  try {
    yield* inflate(open(), progress);
  } catch (error) {
    if (codeOf(error) !== 'Z_DATA_ERROR') throw error;
    // zlib discards the output of the step that fails, so that step is taken again as far as it goes.
    yield* skipBytes(inflate(open(), {bytesIn: 0, bytesOut: 0}, progress.bytesIn), progress.bytesOut);
    throw error;
  }
}
