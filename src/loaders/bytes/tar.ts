import {extract} from 'tar-stream';
import type {Extract, Header} from 'tar-stream';
import {ReadError, reasonOf} from '../errors.ts';
import type {Chunks} from './chunks.ts';

/** A file in a tar archive. Its chunks must be read before the next entry is asked for, or not at all. */
export type TarEntry = {name: string; size: number; modifiedMs: number; chunks: Chunks; isSparse: boolean};

const blockBytes = 512;

/** Gives the number of bytes written. Those before any damage still reach their entry, so the damage is returned. */
async function feed(chunks: Chunks, archive: Extract): Promise<{bytes: number; error?: unknown}> {
  let bytes = 0;
  let resume = () => {};
  archive.on('drain', () => resume()).on('close', () => resume());
  try {
    for await (const chunk of chunks) {
      if (archive.destroyed) break;
      bytes += chunk.length;
      if (!archive.write(chunk)) await new Promise<void>(resolve => (resume = resolve));
    }
    return {bytes};
  } catch (error) {
    return {bytes, error};
  } finally {
    archive.end(undefined);
  }
}

/** tar-stream has no type for GNU's old sparse entries, and gives the data of the newer ones without their holes. */
function isSparse({type, pax}: Header): boolean {
  return type === null || Object.keys(pax ?? {}).some(key => key.startsWith('GNU.sparse.'));
}

/** The files of an archive, in its order. Folders, links and devices are left out. Damage is thrown where it is met. */
export async function* tarEntries(chunks: Chunks): AsyncIterable<TarEntry> {
  const archive = extract();
  const entries = archive[Symbol.asyncIterator]();
  const feeding = feed(chunks, archive);
  let end = 0;
  let fault: unknown;

  /** Damage to the archive ends an entry early, and is thrown once, by the archive. */
  async function* untilDamage(entry: AsyncIterable<unknown>): Chunks {
    try {
      yield* entry as Chunks;
    } catch (error) {
      fault ??= error;
    }
  }

  try {
    for await (const entry of {[Symbol.asyncIterator]: () => entries}) {
      const {header, offset} = entry;
      const {name, size, mtime, type} = header;
      end = offset + blockBytes + Math.ceil(size / blockBytes) * blockBytes;
      if (type === 'file' || type === 'contiguous-file' || isSparse(header)) {
        yield {name, size, modifiedMs: mtime.getTime(), chunks: untilDamage(entry), isSparse: isSparse(header)};
      }
      entry.resume();
    }
  } catch (error) {
    fault ??= error;
  }
  const {bytes, error} = await feeding;
  if (error !== undefined) throw error;
  // An archive ends in empty blocks, so one without them has lost whole entries.
  if (bytes < end + blockBytes) throw new ReadError('the tar archive is damaged (it is cut short)');
  if (fault !== undefined) throw new ReadError(`the tar archive is damaged (${reasonOf(fault)})`);
}
