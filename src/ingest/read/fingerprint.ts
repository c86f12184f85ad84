import {crc32} from 'node:zlib';
import {contentOf} from '../../loaders/content.ts';
import {ReadError} from '../../loaders/errors.ts';

/** The checksum of a file's first `length` bytes, after decompression. CRC-32 is quick, and incremental. */
export type Checksum = {length: number; crc: number};

/** Identifies the bytes that were read from a file, whatever its name and compression are later. */
export type Fingerprint = {
  /** Rules out most other files after one read. */
  head: Checksum;
  /** Some way before the end: a read that resumes checks the bytes from here on. */
  recent: Checksum;
  whole: Checksum;
};

export const headLength = 4096;
const start: Checksum = {length: 0, crc: 0};
export const emptyFingerprint: Fingerprint = {head: start, recent: start, whole: start};

/** Sums a file's content from front to back. */
class ChecksumReader {
  readonly #chunks: AsyncIterator<Buffer>;
  #rest: Buffer = Buffer.alloc(0);
  #checksum: Checksum;

  constructor(path: string, from = start) {
    this.#chunks = contentOf(path, from.length)[Symbol.asyncIterator]();
    this.#checksum = from;
  }

  /** Stops short where the content ends or is damaged. */
  async advanceTo(target: number): Promise<Checksum> {
    let {length, crc} = this.#checksum;
    while (length < target && (this.#rest.length > 0 || (await this.#refill()))) {
      const taken = this.#rest.subarray(0, Math.min(target - length, this.#rest.length));
      this.#rest = this.#rest.subarray(taken.length);
      length += taken.length;
      if (taken.length > 0) crc = crc32(taken, crc);
    }
    this.#checksum = {length, crc};
    return this.#checksum;
  }

  async reaches(checksum: Checksum): Promise<boolean> {
    const {length, crc} = await this.advanceTo(checksum.length);
    return length === checksum.length && crc === checksum.crc;
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  async #refill(): Promise<boolean> {
    try {
      const next = await this.#chunks.next();
      if (!next.done) this.#rest = next.value;
      return !next.done;
    } catch (error) {
      if (error instanceof ReadError) return false;
      throw error;
    }
  }
}

/** Keeps the fingerprint of a file in step with the read of it. */
export class Fingerprinter {
  readonly #path: string;
  #reader: ChecksumReader;
  #fingerprint: Fingerprint;

  constructor(path: string, earlier: Fingerprint) {
    this.#path = path;
    this.#reader = new ChecksumReader(path, earlier.recent);
    this.#fingerprint = earlier;
  }

  /** Whether the last bytes of the earlier read are still in their place. */
  async stillMatches(): Promise<boolean> {
    return this.#reader.reaches(this.#fingerprint.whole);
  }

  /** Goes on from a checksum that was worked out in a quicker way. */
  async skipTo(checksum: Checksum): Promise<void> {
    await this.#reader.close();
    this.#reader = new ChecksumReader(this.#path, checksum);
    this.#fingerprint = {...this.#fingerprint, recent: checksum, whole: checksum};
  }

  async extendTo(length: number): Promise<Fingerprint> {
    let {head, recent} = this.#fingerprint;
    if (length <= this.#fingerprint.whole.length) return this.#fingerprint;
    if (head.length < headLength) head = await this.#reader.advanceTo(Math.min(length, headLength));
    if (length > 2 * headLength) recent = await this.#reader.advanceTo(length - headLength);
    this.#fingerprint = {head, recent, whole: await this.#reader.advanceTo(length)};
    return this.#fingerprint;
  }

  async close(): Promise<void> {
    await this.#reader.close();
  }
}

async function reaching<Item>(
  reader: ChecksumReader,
  items: readonly Item[],
  checksumOf: (item: Item) => Checksum,
): Promise<Item[]> {
  const found: Item[] = [];
  for (const item of items.toSorted((a, b) => checksumOf(a).length - checksumOf(b).length)) {
    if (await reader.reaches(checksumOf(item))) found.push(item);
  }
  return found;
}

/** The candidates whose bytes a file starts with, shortest first. It is read once, and only as far as needed. */
export async function prefixesOf<Candidate>(
  path: string,
  candidates: readonly Candidate[],
  fingerprintOf: (candidate: Candidate) => Fingerprint,
): Promise<Candidate[]> {
  const reader = new ChecksumReader(path);
  try {
    const known = candidates.filter(candidate => fingerprintOf(candidate).whole.length > 0);
    const likely = await reaching(reader, known, candidate => fingerprintOf(candidate).head);
    const isShort = (candidate: Candidate) => fingerprintOf(candidate).whole.length <= headLength;
    const long = likely.filter(candidate => !isShort(candidate));
    return [...likely.filter(isShort), ...(await reaching(reader, long, candidate => fingerprintOf(candidate).whole))];
  } finally {
    await reader.close();
  }
}

/** Checks only the two ends of what was read, which takes no longer for a large file than for a small one. */
export async function endsMatch(path: string, {head, recent, whole}: Fingerprint): Promise<boolean> {
  const [front, back] = [new ChecksumReader(path), new ChecksumReader(path, recent)];
  try {
    return whole.length > 0 && (await front.reaches(head)) && (await back.reaches(whole));
  } finally {
    await Promise.all([front.close(), back.close()]);
  }
}
