// The reference zstd decoder, as zstddec builds it for WebAssembly. The package's own methods ignore the decoder's error
// codes and cannot wait for input, so only its compiled module is used. Its version is pinned for that reason.
import {ZSTDDecoder} from 'zstddec/stream';

/** Sizes and pointers are 32-bit integers, and a negative size is an error code. */
export type Libzstd = {
  memory: {buffer: ArrayBuffer};
  malloc(size: number): number;
  free(pointer: number): void;
  ZSTD_createDCtx(): number;
  ZSTD_decompress(output: number, capacity: number, input: number, size: number): number;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
};

declare const WebAssembly: {Instance: new (module: unknown, imports: object) => {exports: Libzstd}};

let compiled: unknown;

class Compiler extends ZSTDDecoder {
  override _init({module}: {module: unknown}): void {
    compiled = module;
  }
}

/** Each instance has its own memory, which is freed with it. */
export async function newLibzstd(): Promise<Libzstd> {
  await new Compiler().init();
  return new WebAssembly.Instance(compiled, {env: {emscripten_notify_memory_growth() {}}}).exports;
}

/** By the codes of `zstd_errors.h`. */
const reasons: Record<number, string> = {
  10: 'something other than zstd follows',
  16: 'its window is over 1 GiB',
  22: 'it does not match its checksum',
  32: 'it needs a dictionary',
  64: 'its window does not fit in memory',
};

export function checked(result: number): number {
  if (result < 0) throw new Error(reasons[-result] ?? `zstd error ${-result}`);
  return result;
}

/** Decompresses bytes whose size afterwards is known, as that of a Parquet page is. */
export function decompressWhole(zstd: Libzstd, bytes: Uint8Array, size: number): Uint8Array {
  const input = zstd.malloc(bytes.length + size);
  if (input === 0) throw new Error('a page does not fit in memory');
  try {
    const output = input + bytes.length;
    new Uint8Array(zstd.memory.buffer).set(bytes, input);
    const length = checked(zstd.ZSTD_decompress(output, size, input, bytes.length));
    return new Uint8Array(zstd.memory.buffer.slice(output, output + length));
  } finally {
    zstd.free(input);
  }
}
