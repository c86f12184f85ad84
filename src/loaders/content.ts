import {fileChunks, hasAt, headThenRest, readFileHead, readHead, skipBytes} from './bytes/chunks.ts';
import type {Chunks, Head} from './bytes/chunks.ts';
import {blameFile, ReadError, reasonOf} from './errors.ts';

/** Some bytes with their compression taken off. */
export type Content = {name: string; head: Head; compression?: string; chunks(from: number): Chunks};

/** A file's content, or that of one entry in a zip file. */
export type Part = {name: string; size: number; open(): Promise<Content>};

export type OpenFile = {
  path: string;
  name: string;
  size: number;
  modifiedMs: number;
  isZip: boolean;
  parts: Part[];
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
];

/** A file can be made to decompress to itself. */
const maxLayers = 4;

function contentFrom(name: string, head: Head, rest: (from: number) => Chunks, compression?: string): Content {
  return {name, head, compression, chunks: from => headThenRest(head, from, rest)};
}

async function streamed(name: string, open: () => Chunks, compression: string): Promise<Content> {
  const head = await readHead(open(), {salvage: compression !== 'zip'});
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

async function unwrap(content: Content, layers = 0): Promise<Content> {
  const start = content.head.bytes.toString('latin1', 0, 10);
  const compression = compressions.find(({signature}) => signature.test(start));
  if (compression === undefined || layers === maxLayers) return content;
  return unwrap(await streamed(content.name, () => decompressed(compression, content), compression.name), layers + 1);
}

async function zipParts(file: OpenFile): Promise<Part[]> {
  const {zipEntries} = await import('./bytes/zip.ts');
  const entries = await zipEntries(file.path);
  const shrinkage = file.size / entries.reduce((sum, {size}) => sum + size, 0);
  let before = 0;
  return entries.map(({name, size, open}) => {
    const start = before;
    before += size;
    const counted = () => counting(open(), read => (file.bytesRead = Math.round((start + read) * shrinkage)));
    return {name, size, open: async () => unwrap(await streamed(name, counted, 'zip'))};
  });
}

async function* counting(chunks: Chunks, report: (bytes: number) => void): Chunks {
  let bytes = 0;
  for await (const chunk of chunks) {
    report((bytes += chunk.length));
    yield chunk;
  }
}

export async function openFile(path: string, name = path): Promise<OpenFile> {
  const {size, modifiedMs, ...head} = readFileHead(path);
  const isZip = hasAt(head.bytes, 'PK\x03\x04') || hasAt(head.bytes, 'PK\x05\x06');
  const file: OpenFile = {path, name, size, modifiedMs, isZip, parts: [], bytesRead: head.bytes.length};
  const rest = (from: number) => counting(fileChunks(path, from), read => (file.bytesRead = from + read));
  let content: Promise<Content> | undefined;
  const open = () => (content ??= unwrap(contentFrom(name, head, rest)));
  file.parts = isZip ? await zipParts(file) : [{name: path, size, open}];
  return file;
}

/** A file's decompressed bytes from an offset on. The entries of a zip file follow one another. */
export async function* contentOf(path: string, from = 0): Chunks {
  try {
    const {isZip, parts} = await openFile(path);
    yield* isZip ? skipBytes(joined(parts), from) : joined(parts, from);
  } catch (error) {
    throw blameFile(path, error);
  }
}

async function* joined(parts: Part[], from = 0): Chunks {
  for (const part of parts) yield* (await part.open()).chunks(from);
}
