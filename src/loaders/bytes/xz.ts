// XZ Embedded, as xz-decompress builds it for WebAssembly. The package's own stream lets one file be read at a time, so a
// second reader waits for ever. Only its module is used, and its version is pinned for that reason.
import xzDecompress from 'xz-decompress';
import {ReadError} from '../errors.ts';
import type {Chunks} from './chunks.ts';

type XzEmbedded = {
  memory: {buffer: ArrayBuffer};
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, size: number): void;
  get_next_output(context: number): number;
};

type ModuleLoader = {_getModuleInstance(): Promise<void>; _moduleInstance: {exports: XzEmbedded}};

/** A context starts with these 32-bit words. */
const word = {bufferSize: 0, input: 1, inputPosition: 2, output: 4, outputPosition: 5};

/** From `enum xz_ret`. */
const status = {ok: 0, streamEnd: 1, dictionaryTooLarge: 4, notXz: 5, unknownOptions: 6};

let loading: Promise<XzEmbedded> | undefined;

async function newInstance(): Promise<XzEmbedded> {
  const loader = xzDecompress.XzReadableStream as unknown as ModuleLoader;
  await loader._getModuleInstance();
  return loader._moduleInstance.exports;
}

function failure(code: number): Error {
  if (code === status.dictionaryTooLarge || code === status.unknownOptions) {
    return new ReadError(
      'it uses an xz filter, check or dictionary size that cannot be read; pipe it in through `xz -dc`',
    );
  }
  return new Error(code === status.notXz ? 'something other than xz follows' : 'it is corrupt');
}

/** Decodes until the input is used or the output is full. */
function step(xz: XzEmbedded, context: number, bytes: Buffer) {
  // Decoding may grow the memory, which detaches every earlier view of it.
  const words = () => new Uint32Array(xz.memory.buffer, context);
  const size = words()[word.bufferSize]!;
  xz.supply_input(context, bytes.copy(Buffer.from(xz.memory.buffer, words()[word.input], size)));
  words()[word.outputPosition] = 0;
  const code = xz.get_next_output(context);
  const start = words()[word.output]!;
  const output = Buffer.from(xz.memory.buffer.slice(start, start + words()[word.outputPosition]!));
  return {code, output, used: words()[word.inputPosition]!};
}

export async function* decompress(open: () => Chunks): Chunks {
  const xz = await (loading ??= newInstance());
  const context = xz.create_context();
  try {
    for await (let chunk of open()) {
      while (chunk.length > 0) {
        const {code, output, used} = step(xz, context, chunk);
        chunk = chunk.subarray(used);
        if (output.length > 0) yield output;
        if (code !== status.ok) throw failure(code);
      }
    }
    // Another stream could always follow, so the decoder ends only when it is given no input.
    for (;;) {
      const {code, output} = step(xz, context, Buffer.alloc(0));
      if (output.length > 0) yield output;
      if (code === status.streamEnd) return;
      if (output.length === 0) throw new Error('unexpected end of file');
    }
  } finally {
    xz.destroy_context(context);
  }
}
