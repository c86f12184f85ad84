import zlib from 'node:zlib';
import yauzl from 'yauzl';
import type {Entry} from 'yauzl';
import {ReadError, reasonOf} from '../errors.ts';
import {compareNatural} from '../natural-order.ts';
import {fileChunks} from './chunks.ts';
import type {Chunks} from './chunks.ts';
import {decompress as gunzip} from './gzip.ts';

export type ZipMember = {name: string; size: number; open: () => Chunks};

const stored = 0;
const deflated = 8;
/** Entries of these methods are whole bzip2 and zstd streams, which are known by their first bytes. */
const bzip2AndZstd = [12, 93];

const gzipHeader = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0]);

/** A deflated entry dressed as a gzip member, so that zlib checks its checksum and size. */
async function* asGzip(data: Chunks, entry: Entry): Chunks {
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(entry.crc32, 0);
  trailer.writeUInt32LE(entry.uncompressedSize % 2 ** 32, 4);
  yield gzipHeader;
  yield* data;
  yield trailer;
}

async function* withCrcCheck(data: Chunks, entry: Entry): Chunks {
  // Node has crc32 from 20.15 on.
  if (typeof zlib.crc32 !== 'function') return yield* data;
  let crc = 0;
  for await (const chunk of data) {
    crc = zlib.crc32(chunk, crc);
    yield chunk;
  }
  if (crc !== entry.crc32) throw new Error('incorrect data check');
}

async function* memberChunks(path: string, entry: Entry, start: number): Chunks {
  const data = () => fileChunks(path, start, start + entry.compressedSize);
  try {
    if (entry.compressionMethod === deflated) yield* gunzip(() => asGzip(data(), entry));
    else yield* entry.compressionMethod === stored ? withCrcCheck(data(), entry) : data();
  } catch (error) {
    throw damagedZipError(error);
  }
}

function damagedZipError(error: unknown): ReadError {
  if (error instanceof ReadError) return error;
  const isCutShort = /end of central directory/i.test(reasonOf(error));
  return new ReadError(`the zip file is damaged (${isCutShort ? 'it is cut short' : reasonOf(error)})`);
}

function refuseUnreadable(entry: Entry): void {
  if (entry.isEncrypted()) throw new ReadError('the zip file has a password; unzip it first');
  if (![stored, deflated, ...bzip2AndZstd].includes(entry.compressionMethod)) {
    throw new ReadError(`the zip file uses compression method ${entry.compressionMethod}; unzip it first`);
  }
}

/** The entries that are not empty, in natural order. */
export async function zipMembers(path: string): Promise<ZipMember[]> {
  const members: ZipMember[] = [];
  try {
    const zip = await yauzl.openPromise(path);
    for await (const entry of zip.eachEntry()) {
      if (entry.uncompressedSize === 0) continue;
      refuseUnreadable(entry);
      const {fileDataStart} = await zip.readLocalFileHeaderPromise(entry, {minimal: true});
      const open = () => memberChunks(path, entry, fileDataStart);
      members.push({name: entry.fileName, size: entry.uncompressedSize, open});
    }
  } catch (error) {
    throw damagedZipError(error);
  }
  return members.sort((a, b) => compareNatural(a.name, b.name));
}
