// logrotate's `copy` and `copytruncate` leave the same lines in two files. Among the rotations of one log, a file whose
// bytes another starts with is marked as a copy, and is not read.
//
// Once the log is truncated, an archive has its rows and only the copy has its bytes, or most of them. The checksum of
// the whole cannot verify a part, so the stored file also keeps checksums of where its copies ended. A copy may have
// been seen half-written, so it keeps some of the line ends after that as well.
import {crc32} from 'node:zlib';
import {readHead} from '../../loaders/bytes/chunks.ts';
import {contentOf} from '../../loaders/content.ts';
import type {SourceFile} from '../../loaders/discover.ts';
import {ReadError} from '../../loaders/errors.ts';
import {sourceOf} from '../../query/sources.ts';
import type {CatalogWriter} from '../catalog/catalog-writer.ts';
import type {StoredFile} from '../catalog/catalog.ts';
import type {Checksum} from '../read/fingerprint.ts';
import type {CopyFacts, CopyOf} from './rotation-facts.ts';
import type {Identified} from './choose.ts';

/** One of a log's rotations. `facts` is its identity, which is changed in place. */
type Rotation = {file: SourceFile; facts: CopyFacts};

/** Kept with each identity, and enough to tell most logs apart without opening them again. */
const startBytes = 48;
/** A file that is the same for this long, and at every checksum, is taken to be the same up to its end. */
const minCheckedBytes = 1024;
const lineFeed = 10;

/** The path that all rotations of a log share. In the name of a table, a date or a number more often marks a partition. */
export function rotationBase(path: string): string {
  return /^(.*\.(?:csv|tsv|parquet|xlsx))(?:\.[a-z]\w*)?$/is.exec(path)?.[1] ?? sourceOf(path, '');
}

const bytesOf = ({path, copy}: SourceFile, from = 0) => contentOf(copy ?? path, from);
const startAlike = (a = '', b = '') => a !== '' && b !== '' && (a.startsWith(b) || b.startsWith(a));

async function headOf(file: SourceFile, length: number): Promise<string> {
  const head = await readHead(bytesOf(file), {salvage: true, length}).catch(() => undefined);
  return head?.bytes.toString('latin1') ?? '';
}

/** A damaged file is never a copy, or its damage would go unreported. */
async function unlessDamaged<Result>(work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof ReadError) return undefined;
    throw error;
  }
}

/** The checksum of a file, if another starts with all its bytes. */
async function checksumIfPrefix(file: SourceFile, other: SourceFile): Promise<Checksum | undefined> {
  const others = bytesOf(other)[Symbol.asyncIterator]();
  let theirs: Buffer = Buffer.alloc(0);
  let [length, crc] = [0, 0];
  try {
    for await (const chunk of bytesOf(file)) {
      while (theirs.length < chunk.length) {
        const next = await others.next();
        if (next.done) return undefined;
        theirs = Buffer.concat([theirs, next.value]);
      }
      if (!chunk.equals(theirs.subarray(0, chunk.length))) return undefined;
      [theirs, length, crc] = [theirs.subarray(chunk.length), length + chunk.length, crc32(chunk, crc)];
    }
    return {length, crc};
  } finally {
    await others.return?.();
  }
}

/** Checksums at the first line ends after a copy's end, and then ever further apart. */
async function checksumsAfter(file: SourceFile, end: Checksum): Promise<Checksum[]> {
  const checksums: Checksum[] = [];
  let {length, crc} = end;
  let next = length;
  for await (let chunk of bytesOf(file, length)) {
    while (chunk.length > 0) {
      const lineEnd = chunk.indexOf(lineFeed, Math.max(0, next - length)) + 1;
      const taken = chunk.subarray(0, lineEnd || chunk.length);
      [chunk, length, crc] = [chunk.subarray(taken.length), length + taken.length, crc32(taken, crc)];
      if (lineEnd === 0) continue;
      checksums.push({length, crc});
      next = length < minCheckedBytes ? length : length + Math.floor((length - end.length) / 16);
    }
  }
  return checksums;
}

/** Whether a file is shorter than a stored one, and matches each of its checksums that it reaches. */
async function isPartOf(file: SourceFile, {copies, reading}: StoredFile): Promise<boolean> {
  const ahead = [...(copies?.checksums ?? [])];
  let [length, crc, checked] = [0, 0, 0];
  for await (let chunk of bytesOf(file)) {
    while (chunk.length > 0) {
      const taken = chunk.subarray(0, Math.min(chunk.length, (ahead[0]?.length ?? Infinity) - length));
      [chunk, length, crc] = [chunk.subarray(taken.length), length + taken.length, crc32(taken, crc)];
      if (length !== ahead[0]?.length) continue;
      if (ahead.shift()?.crc !== crc) return false;
      checked = length;
    }
  }
  return length < (reading?.fingerprint.whole.length ?? 0) && (checked === length || checked >= minCheckedBytes);
}

/** Marks the copies in one group. Of two equal files the one with the shorter name is read. */
async function markGroup(group: readonly Rotation[], watched: boolean): Promise<void> {
  const heads = new Map<SourceFile, string>();
  const longHead = async (file: SourceFile) => heads.get(file) ?? heads.set(file, await headOf(file, 4096)).get(file);
  const earlier = new Map(group.map(({facts}) => [facts, facts.copyOf]));
  for (const {facts} of group) if (facts.copyOf?.original) facts.copyOf = undefined;

  async function copyOf({file, facts}: Rotation, other: Rotation): Promise<CopyOf | undefined> {
    const {path, stamp, size} = other.file;
    const known = earlier.get(facts);
    const original = known?.original?.path === path ? known.original : undefined;
    const isUnchanged = original && (original.stamp === stamp || (watched && size > original.size));
    if (isUnchanged) return known;
    if (!startAlike(facts.start, other.facts.start)) return undefined;
    if (!startAlike(await longHead(file), await longHead(other.file))) return undefined;
    const end = await unlessDamaged(checksumIfPrefix(file, other.file));
    return end && {original: {path, stamp, size, end}};
  }

  const inOrder = group.toSorted((a, b) => a.file.path.length - b.file.path.length);
  for (const rotation of inOrder.toReversed()) {
    for (const other of inOrder) {
      if (other !== rotation && !other.facts.copyOf) rotation.facts.copyOf ??= await copyOf(rotation, other);
    }
  }
}

async function isArchived({file, facts}: Rotation, stored: readonly StoredFile[]): Promise<boolean> {
  const base = rotationBase(file.path);
  if (stored.some(({path, stamp, gone}) => !gone && path === file.path && stamp === file.stamp)) return false;
  for (const other of stored) {
    const isItself = !other.gone && other.path === file.path && other.bytes <= file.size;
    if (isItself || !startAlike(other.copies?.start, facts.start) || rotationBase(other.path) !== base) continue;
    if (await unlessDamaged(isPartOf(file, other))) return true;
  }
  return false;
}

function rotationsOf(identified: readonly Identified[]): Rotation[][] {
  const groups = new Map<string, Rotation[]>();
  for (const {file, identity} of identified) {
    if (identity.is !== 'log' || file.kind === 'pipe' || file.kind === 'remote') continue;
    const [base, rotation] = [rotationBase(file.path), {file, facts: identity}];
    if (!groups.get(base)?.push(rotation)) groups.set(base, [rotation]);
  }
  return [...groups.values()];
}

/** Sets `copyOf` in the identity of each file that is a copy, clears it in the others, and saves those that change. */
export async function markCopies(
  identified: readonly Identified[],
  writer: CatalogWriter,
  {location, watched}: {location: {isArchive: boolean}; watched: boolean},
): Promise<void> {
  const {files, identities} = writer.catalog;
  const mayBeArchived = location.isArchive && files.some(({copies}) => copies);
  for (const group of rotationsOf(identified)) {
    if (group.length === 1 && !mayBeArchived && !group[0]?.facts.copyOf) continue;
    const before = group.map(({facts}) => JSON.stringify(facts));
    for (const {file, facts} of group) facts.start ??= await headOf(file, startBytes);
    await markGroup(group, watched);
    for (const [at, rotation] of group.entries()) {
      const {file, facts} = rotation;
      if (mayBeArchived && !facts.copyOf && (await isArchived(rotation, files))) facts.copyOf = {};
      if (JSON.stringify(facts) !== before[at]) writer.setIdentity(file.path, identities.get(file.path));
    }
  }
}

/** Tells an archive's stored files where their copies end. */
export async function saveCopyEnds(identified: readonly Identified[], writer: CatalogWriter): Promise<void> {
  for (const group of rotationsOf(identified).filter(rotations => rotations.some(({facts}) => facts.copyOf))) {
    for (const {file, facts} of group) {
      const ends = group
        .flatMap(({facts: {copyOf}}) => (copyOf?.original?.path === file.path ? [copyOf.original.end] : []))
        .sort((a, b) => a.length - b.length)
        .filter((end, at, all) => end.length !== all[at - 1]?.length);
      const last = ends.at(-1);
      const stored = last && writer.catalog.files.find(({path, gone}) => path === file.path && !gone);
      const isSaved = (end: Checksum) => stored?.copies?.checksums.some(({length}) => length === end.length);
      const isLongEnough = (stored?.copies?.checksums.at(-1)?.length ?? 0) >= minCheckedBytes;
      if (!stored || (isLongEnough && ends.every(isSaved))) continue;
      const checksums = [...ends, ...((await unlessDamaged(checksumsAfter(file, last))) ?? [])];
      writer.change(stored, {copies: {start: facts.start ?? '', checksums}});
    }
  }
}
