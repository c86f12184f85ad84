// hyparquet trusts the length of a run, and a damaged one would have it fill memory with billions of copies.
import type {PageHeader, SchemaTree} from 'hyparquet';
import {getMaxDefinitionLevel, getMaxRepetitionLevel} from 'hyparquet/src/schema.js';
import {readVarInt} from 'hyparquet/src/thrift.js';

type Runs = {offset: number; bitWidth: number; size: number};

function checkRuns(view: DataView, {offset, bitWidth, size}: Runs): void {
  const reader = {view, offset};
  for (let seen = 0; seen < size && reader.offset < view.byteLength;) {
    const header = readVarInt(reader);
    const isPacked = (header & 1) === 1;
    const length = (header >>> 1) * (isPacked ? 8 : 1);
    if (header < 0 || (!isPacked && length > size)) throw new Error('a run is longer than its page');
    reader.offset += Math.ceil(((isPacked ? length : 1) * bitWidth) / 8);
    seen += length;
  }
}

/** Checks the levels of a decompressed data page, and its values if they are dictionary indexes or runs of booleans. */
export function checkPage(bytes: Uint8Array, header: PageHeader, schemaPath: SchemaTree[]): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const {data_page_header: version1, data_page_header_v2: version2} = header;
  const {num_values: size, encoding} = (version1 ?? version2)!;
  const levels = [
    {maxLevel: getMaxRepetitionLevel(schemaPath), length: version2?.repetition_levels_byte_length},
    {maxLevel: getMaxDefinitionLevel(schemaPath), length: version2?.definition_levels_byte_length},
  ];
  let offset = 0;
  for (const {maxLevel, length} of levels) {
    // Version 1 puts the length before the levels.
    const start = length === undefined && maxLevel > 0 ? offset + 4 : offset;
    if (maxLevel > 0) checkRuns(view, {offset: start, bitWidth: 32 - Math.clz32(maxLevel), size});
    offset = start + (length ?? (maxLevel > 0 ? view.getUint32(offset, true) : 0));
  }
  if (encoding === 'RLE') checkRuns(view, {offset: offset + 4, bitWidth: 1, size});
  const bitWidth = bytes[offset] ?? 0;
  const hasIndexes = encoding.endsWith('_DICTIONARY') && (bitWidth > 0 || version2 !== undefined);
  if (hasIndexes) checkRuns(view, {offset: offset + 1, bitWidth, size});
}
