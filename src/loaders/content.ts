import {fileChunks, hasSignature, headThenRest, isTar, readFileHead, readHead, skipBytes} from './bytes/chunks.ts';
import type {Chunks, Head} from './bytes/chunks.ts';
import {refuseBinary, refuseLoginRecords} from './bytes/binary.ts';
import type {ZipMember} from './bytes/zip.ts';
import {fileError, NotALogError, ReadError, reasonOf, UnsupportedError} from './errors.ts';
import {isHiddenEntry} from './sources/names.ts';

/** Some bytes with their compression taken off. */
export type Content = {name: string; head: Head; compression?: string; chunks(from: number): Chunks};

/** A file's content, that of one entry in a zip file, or a workbook's sheet as CSV. */
export type FileMember = {name: string; size: number; open(): Promise<Content>};

export type OpenFile = {
  path: string;
  name: string;
  size: number;
  modifiedMs: number;
  isZip: boolean;
  members: FileMember[];
  /** For a workbook: which sheets were left out. */
  workbook?: {notes: string[]};
  /** How far the latest read has come in the file on disk. */
  bytesRead: number;
};

type Compression = {
  name: string;
  signature: RegExp;
  load(): Promise<{decompress(open: () => Chunks): Chunks}>;
};

const compressions: Compression[] = [
  {name: 'gzip', signature: /^\x1f\x8b/, load: () => import('./bytes/gzip.ts')},
  {name: 'bzip2', signature: /^BZh[1-9](1AY&SY|\x17rE8P\x90)/, load: () => import('./bytes/bzip2.ts')},
  {name: 'zstd', signature: /^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/, load: () => import('./bytes/zstd.ts')},
  {name: 'xz', signature: /^\xfd7zXZ\0/, load: () => import('./bytes/xz.ts')},
];

/** A file can be made to decompress to itself. */
const maxCompressionLayers = 4;

function contentFrom(name: string, head: Head, rest: (from: number) => Chunks, compression?: string): Content {
  return {name, head, compression, chunks: from => headThenRest(head, from, rest)};
}

async function streamedContent(name: string, open: () => Chunks, compression: string): Promise<Content> {
  const head = await readHead(open(), {salvage: compression !== 'zip' && compression !== 'xlsx'});
  return contentFrom(name, head, from => skipBytes(open(), from), compression);
}

async function* decompressed({name, load}: Compression, content: Content): Chunks {
  const {decompress} = await load();
  try {
    yield* decompress(() => content.chunks(0));
  } catch (error) {
    throw error instanceof ReadError ? error : new ReadError(`the ${name} data is damaged (${reasonOf(error)})`);
  }
}

async function decompressLayers(content: Content, layers = 0): Promise<Content> {
  const start = content.head.bytes.toString('latin1', 0, 10);
  const compression = compressions.find(({signature}) => signature.test(start));
  if (compression === undefined || layers === maxCompressionLayers) return content;
  return decompressLayers(
    await streamedContent(content.name, () => decompressed(compression, content), compression.name),
    layers + 1,
  );
}

async function sheetMember(file: OpenFile, parts: ZipMember[]): Promise<FileMember> {
  const {openWorkbook} = await import('./formats/xlsx/workbook.ts');
  const {csv, notes} = await openWorkbook(parts, share => (file.bytesRead = Math.round(share * file.size)));
  file.workbook = {notes};
  return {name: file.name, size: file.size, open: () => streamedContent(file.name, csv, 'xlsx')};
}

async function zipFileMembers(file: OpenFile): Promise<FileMember[]> {
  const {zipMembers} = await import('./bytes/zip.ts');
  const all = await zipMembers(file.path);
  const has = (wanted: string) => all.some(({name}) => name === wanted);
  if (has('xl/workbook.xml')) return [await sheetMember(file, all)];
  if (has('xl/workbook.bin') || /\.(ods|numbers)$/i.test(file.name)) {
    throw new UnsupportedError('it is a spreadsheet in a format that cannot be read; save it as .xlsx or CSV');
  }
  if (has('[Content_Types].xml') || has('mimetype')) throw new NotALogError('it is an office document, not a log');
  const zipped = all.filter(({name}) => !isHiddenEntry(name));
  const compressionRatio = file.size / zipped.reduce((sum, {size}) => sum + size, 0);
  let before = 0;
  return zipped.map(({name, size, open}) => {
    const start = before;
    before += size;
    const counted = () =>
      countingBytes(open(), read => (file.bytesRead = Math.round((start + read) * compressionRatio)));
    return {name, size, open: async () => decompressLayers(await streamedContent(name, counted, 'zip'))};
  });
}

async function* countingBytes(chunks: Chunks, report: (bytes: number) => void): Chunks {
  let bytes = 0;
  for await (const chunk of chunks) {
    report((bytes += chunk.length));
    yield chunk;
  }
}

const isZipFile = (head: Buffer) => hasSignature(head, 'PK\x03\x04') || hasSignature(head, 'PK\x05\x06');

/** False if a file's first bytes already show that it will be refused. */
export function mayBeReadable(head: Buffer, name: string): boolean {
  const isCompressed = compressions.some(({signature}) => signature.test(head.toString('latin1', 0, 10)));
  if (isCompressed || isZipFile(head) || isTar(head) || hasSignature(head, 'PAR1')) return true;
  try {
    refuseLoginRecords(head, name);
    refuseBinary(head, name);
    return true;
  } catch {
    return false;
  }
}

export async function openFile(path: string, name = path): Promise<OpenFile> {
  const {size, modifiedMs, ...head} = readFileHead(path);
  refuseLoginRecords(head.bytes, name);
  const isZip = isZipFile(head.bytes);
  const file: OpenFile = {path, name, size, modifiedMs, isZip, members: [], bytesRead: head.bytes.length};
  const rest = (from: number) => countingBytes(fileChunks(path, from), read => (file.bytesRead = from + read));
  let content: Promise<Content> | undefined;
  const open = () => (content ??= decompressLayers(contentFrom(name, head, rest)));
  file.members = isZip ? await zipFileMembers(file) : [{name: path, size, open}];
  return file;
}

/** A file's decompressed bytes from an offset on. The entries of a zip file follow one another. */
export async function* contentOf(path: string, from = 0): Chunks {
  try {
    const {isZip, members} = await openFile(path);
    yield* isZip ? skipBytes(memberChunks(members), from) : memberChunks(members, from);
  } catch (error) {
    throw fileError(path, error);
  }
}

async function* memberChunks(members: FileMember[], from = 0): Chunks {
  for (const member of members) yield* (await member.open()).chunks(from);
}
