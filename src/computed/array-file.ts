// A file of typed arrays. They are written and read one by one, since serializing them together would need their
// memory twice.

import {closeSync, mkdirSync, openSync, readSync, renameSync, rmSync, writeFileSync} from 'node:fs';
import {dirname} from 'node:path';
import {crc32} from 'node:zlib';

const types = {Uint8Array, Uint16Array, Int32Array, Float64Array};
type TypeName = keyof typeof types;
type Placeholder = {typedArray: TypeName; length: number; crc: number};

const bytesOf = (view: ArrayBufferView) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

/** Writes plain data that holds typed arrays. What cannot be saved is only computed again, so this never fails. */
export function writeArrayFile(path: string, data: unknown): void {
  const arrays: Uint8Array[] = [];
  const header = Buffer.from(
    JSON.stringify(data, (_, value: unknown) => {
      const type = (Object.keys(types) as TypeName[]).find(name => value instanceof types[name]);
      if (!type || !ArrayBuffer.isView(value)) return value;
      const bytes = bytesOf(value);
      arrays.push(bytes);
      const length = bytes.length / types[type].BYTES_PER_ELEMENT;
      return {typedArray: type, length, crc: length > 0 ? crc32(bytes) : 0} satisfies Placeholder;
    }),
  );
  const partial = `${path}.${process.pid}`;
  try {
    mkdirSync(dirname(path), {recursive: true, mode: 0o700});
    const file = openSync(partial, 'w', 0o600);
    try {
      for (const bytes of [Uint32Array.of(header.length, crc32(header)), header, ...arrays]) writeFileSync(file, bytes);
    } finally {
      closeSync(file);
    }
    renameSync(partial, path);
  } catch {
    try {
      rmSync(partial, {force: true});
    } catch {
      // Its folder cannot be written either.
    }
  }
}

/** What was written; undefined if the file is missing or damaged. */
export function readArrayFile<Data>(path: string): Data | undefined {
  let file: number | undefined;
  const fill = <View extends ArrayBufferView>(view: View, crc?: number): View => {
    const bytes = bytesOf(view);
    if (bytes.length === 0) return view;
    const isWhole = readSync(file!, bytes) === bytes.length && (crc === undefined || crc32(bytes) === crc);
    if (!isWhole) throw new Error('damaged');
    return view;
  };
  try {
    file = openSync(path, 'r');
    const [length = 0, crc] = fill(new Uint32Array(2));
    return JSON.parse(fill(Buffer.alloc(length), crc).toString(), (_, value: Partial<Placeholder> | null) =>
      value?.typedArray ? fill(new types[value.typedArray](value.length ?? 0), value.crc) : value,
    );
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
