import {chunkBytes, hasSignature} from './chunks.ts';
import type {Chunks} from './chunks.ts';
import {checked, newLibzstd} from './libzstd.ts';
import type {Libzstd} from './libzstd.ts';

/** The window is how far back a match may reach. `--long` raises it past the limit that a decoder starts with. */
const defaultMaxWindow = 2 ** 27 + 1;
/** The most that a 32-bit decoder takes. */
const maxWindowLog = 30;
/** The signature, the header's flags and the window's size. */
const frameStartBytes = 6;
const singleSegmentFlag = 0x20;

/** The module does not export the setter of this limit, so it is found in the new context by its value. */
function raiseWindowLimit(zstd: Libzstd, context: number): void {
  const words = new Uint32Array(zstd.memory.buffer, context);
  words[words.indexOf(defaultMaxWindow)] = 2 ** maxWindowLog;
}

/** `--long=31` declares 2 GiB however little it uses. A match that does reach further back fails as damage. */
function capWindow(frame: Buffer): void {
  if (!hasSignature(frame, '\x28\xb5\x2f\xfd') || frame.length < frameStartBytes) return;
  if ((frame[4]! & singleSegmentFlag) === 0) frame[5] = Math.min(frame[5]!, (maxWindowLog - 10) << 3);
}

class StreamDecoder {
  isBetweenFrames = true;
  readonly #zstd: Libzstd;
  readonly #context: number;
  readonly #input: number;
  readonly #output: number;
  /** A `ZSTD_inBuffer` and a `ZSTD_outBuffer`: each a pointer, a size and a position. */
  readonly #buffers: number;

  constructor(zstd: Libzstd) {
    this.#zstd = zstd;
    this.#context = zstd.ZSTD_createDCtx();
    raiseWindowLimit(zstd, this.#context);
    this.#input = zstd.malloc(chunkBytes);
    this.#output = zstd.malloc(chunkBytes);
    this.#buffers = zstd.malloc(24);
  }

  /** Decodes until the input is used, the output is full or a frame ends. */
  step(bytes: Buffer): {used: number; output: Buffer} {
    const {memory, ZSTD_decompressStream: decode} = this.#zstd;
    const input = Buffer.from(memory.buffer, this.#input, Math.min(bytes.length, chunkBytes));
    bytes.copy(input);
    if (this.isBetweenFrames) capWindow(input);
    new Uint32Array(memory.buffer, this.#buffers).set([this.#input, input.length, 0, this.#output, chunkBytes, 0]);
    this.isBetweenFrames = checked(decode(this.#context, this.#buffers + 12, this.#buffers)) === 0;
    // Decoding may have grown the memory, which detaches every earlier view of it.
    const [, , used = 0, , , written = 0] = new Uint32Array(memory.buffer, this.#buffers, 6);
    return {used, output: Buffer.from(memory.buffer.slice(this.#output, this.#output + written))};
  }
}

export async function* decompress(open: () => Chunks): Chunks {
  const decoder = new StreamDecoder(await newLibzstd());
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of open()) {
    rest = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    for (let isFull = false; decoder.isBetweenFrames ? rest.length >= frameStartBytes : rest.length > 0 || isFull;) {
      const {used, output} = decoder.step(rest);
      rest = rest.subarray(used);
      isFull = output.length === chunkBytes;
      if (output.length > 0) yield output;
    }
  }
  if (rest.length > 0 || !decoder.isBetweenFrames) throw new Error('unexpected end of file');
}
