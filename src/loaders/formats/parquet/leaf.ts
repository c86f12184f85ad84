import {crc32, gunzipSync} from 'node:zlib';
import type {ColumnMetaData, PageHeader, SchemaTree} from 'hyparquet';
import {compressors as stockCompressors} from 'hyparquet-compressors';
import {parquetHeader} from 'hyparquet/src/column.js';
import {convert, DEFAULT_PARSERS} from 'hyparquet/src/convert.js';
import {decompressPage, readDataPage, readDataPageV2} from 'hyparquet/src/datapage.js';
import {readPlain} from 'hyparquet/src/plain.js';
import {getMaxDefinitionLevel} from 'hyparquet/src/schema.js';
import {decompressWhole, newLibzstd} from '../../bytes/libzstd.ts';
import type {Libzstd} from '../../bytes/libzstd.ts';
import type {RandomAccess} from './random-access.ts';
import {checkPage} from './runs.ts';
import {customConversion, plainValue} from './values.ts';
import type {PhysicalValue} from './values.ts';

type ColumnDecoder = Parameters<typeof convert>[1];
type DecodedArray = Parameters<typeof convert>[0];

/** Levels are left empty where every value is present, or none repeats. */
type Page = {size: number; definitions: number[]; repetitions: number[]; values: unknown[]};

let zstd: Libzstd | undefined;

/** Must come before a page in zstd is read. */
export async function prepareZstd(): Promise<void> {
  zstd ??= await newLibzstd();
}

/** The library's own gzip and zstd pass over the checksum, and its zstd gets matches from far back wrong. */
const compressors = {
  ...stockCompressors,
  ZSTD: (bytes: Uint8Array, size: number) => decompressWhole(zstd!, bytes, size),
  GZIP: (bytes: Uint8Array, size: number) => new Uint8Array(gunzipSync(bytes, {maxOutputLength: size})),
};

const minHeaderReadBytes = 1024;
const maxHeaderBytes = 16 * 1024 * 1024;

/** A header's length is not stated, and its statistics can make it long. */
function headerAt(file: RandomAccess, offset: number): {header: PageHeader; end: number} {
  for (let length = minHeaderReadBytes; ; length *= 16) {
    const reader = {view: new DataView(file.slice(offset, offset + length)), offset: 0};
    const isLastTry = reader.view.byteLength < length || length >= maxHeaderBytes;
    try {
      const header = parquetHeader(reader);
      if (reader.offset < length || isLastTry) return {header, end: offset + reader.offset};
    } catch (error) {
      if (isLastTry) throw error;
    }
  }
}

/** A page's bytes as they were before compression, which in version 2 leaves the levels out. */
function decompressedPage(bytes: Uint8Array, header: PageHeader, {codec}: ColumnDecoder): Uint8Array {
  const {crc, uncompressed_page_size: size, data_page_header_v2: version2} = header;
  if (crc !== undefined && crc32(bytes) !== crc >>> 0) throw new Error('a page does not match its checksum');
  // A column of nulls has an empty dictionary, on which the LZ4 decoder fails.
  if (size === 0) return new Uint8Array();
  if (version2 === undefined) return decompressPage(bytes, size, codec, compressors);
  const levels = version2.repetition_levels_byte_length + version2.definition_levels_byte_length;
  if (version2.is_compressed === false || size === levels) return bytes;
  const page = new Uint8Array(size);
  page.set(bytes.subarray(0, levels));
  page.set(decompressPage(bytes.subarray(levels), size - levels, codec, compressors), levels);
  return page;
}

function valuesOf(stored: DecodedArray, decoder: ColumnDecoder): unknown[] {
  if (decoder.schemaPath.some(({element}) => element.logical_type?.type === 'VARIANT'))
    return [...convert(stored, decoder)];
  const conversion = customConversion(decoder.element);
  return conversion
    ? Array.from(stored as ArrayLike<PhysicalValue>, conversion)
    : Array.from(convert(stored, decoder), plainValue);
}

/** Walks through one column of one row group, holding one page at a time. */
export class ColumnReader {
  readonly #file: RandomAccess;
  readonly #decoder: ColumnDecoder;
  readonly #maxDefinition: number;
  #offset: number;
  #unreadSlots: number;
  #dictionary: unknown[] = [];
  #page: Page = {size: 0, definitions: [], repetitions: [], values: []};
  #slot = 0;
  #value = 0;

  constructor(file: RandomAccess, chunk: ColumnMetaData, schemaPath: SchemaTree[]) {
    const {type, codec, path_in_schema: pathInSchema} = chunk;
    const {element} = schemaPath.at(-1)!;
    this.#file = file;
    this.#decoder = {
      type,
      codec,
      pathInSchema,
      element,
      schemaPath,
      compressors,
      parsers: DEFAULT_PARSERS,
      utf8: false,
    };
    this.#maxDefinition = getMaxDefinitionLevel(schemaPath);
    this.#offset = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    this.#unreadSlots = Number(chunk.num_values);
  }

  /** How many of the optional and repeated levels above the next value are present. */
  definitionLevel(): number {
    if (!this.#hasSlot()) throw new Error('a column has too few values');
    const {definitions} = this.#page;
    return definitions.length === 0 ? this.#maxDefinition : definitions[this.#slot]!;
  }

  /** The depth of the list that the next value continues; 0 if it starts a row or none follows. */
  repetitionLevel(): number {
    return this.#hasSlot() ? (this.#page.repetitions[this.#slot] ?? 0) : 0;
  }

  take(): unknown {
    const isPresent = this.definitionLevel() === this.#maxDefinition;
    this.#slot++;
    return isPresent ? this.#page.values[this.#value++] : null;
  }

  #hasSlot(): boolean {
    while (this.#slot === this.#page.size && this.#unreadSlots > 0) this.#readPage();
    return this.#slot < this.#page.size;
  }

  #readPage(): void {
    const {header, end} = headerAt(this.#file, this.#offset);
    if (!(header.compressed_page_size >= 0)) throw new Error('a page has no size');
    this.#offset = end + header.compressed_page_size;
    const decoder = this.#decoder;
    const bytes = decompressedPage(new Uint8Array(this.#file.slice(end, this.#offset)), header, decoder);

    const {dictionary_page_header: dictionary, data_page_header: version1, data_page_header_v2: version2} = header;
    if (dictionary) {
      const reader = {view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0};
      this.#dictionary = valuesOf(
        readPlain(reader, decoder.type, dictionary.num_values, decoder.element.type_length),
        decoder,
      );
      return;
    }
    const {num_values: size = -1, encoding = ''} = version1 ?? version2 ?? {};
    if (size < 0 || size > this.#unreadSlots) throw new Error('a page does not fit its column');
    checkPage(bytes, header, decoder.schemaPath);
    const page = version1
      ? readDataPage(bytes, version1, decoder)
      : readDataPageV2(bytes, header, {...decoder, codec: 'UNCOMPRESSED'});
    const values = encoding.endsWith('_DICTIONARY') ? this.#lookUp(page.dataPage) : valuesOf(page.dataPage, decoder);
    this.#page = {size, definitions: page.definitionLevels ?? [], repetitions: page.repetitionLevels, values};
    this.#unreadSlots -= size;
    this.#slot = 0;
    this.#value = 0;
  }

  #lookUp(indexes: DecodedArray): unknown[] {
    const values = Array.isArray(indexes) ? indexes : [...indexes];
    return values.map((index: number) => {
      if (index >= this.#dictionary.length) throw new Error('a value is not in its dictionary');
      return this.#dictionary[index];
    });
  }
}
