import {ReadError} from '../../loaders/errors.ts';
import {originalText} from '../../loaders/input.ts';
import type {Field} from '../../query/dataset.ts';
import type {Row} from '../../query/value.ts';
import type {StoredFile} from '../catalog/catalog.ts';
import {endsMatch, prefixesOf} from '../read/fingerprint.ts';
import {jsonMembers} from '../write/overflow.ts';

export type ByteRange = {offset: number; length: number};

/** How many records to fetch at a time: many if a file is compressed, since each fetch then takes a pass over it. */
export function fetchLimits(files: readonly StoredFile[]): {rows: number; bytes: number} {
  const isCompressed = files.some(({reading}) => reading?.plan?.compression !== undefined);
  return isCompressed ? {rows: 100_000, bytes: 16 * 2 ** 20} : {rows: 2000, bytes: 2 ** 20};
}

/** What stands in for a record that has no text of its own, or whose file has gone or changed. */
export function recordAsJson(fields: readonly Field[], row: Row): string {
  const members = fields.map(({name, kind}, at) => {
    const cell = row[at] ?? null;
    return [name, kind === 'boolean' && cell !== null ? cell === 'true' : cell] as const;
  });
  return `{${jsonMembers(members).join()}}`;
}

/** Whether a file still has the bytes that were read from it. A pipe's spool only ever grows. */
async function isIntact(file: StoredFile): Promise<boolean> {
  const {reading, copy, path} = file;
  if (!reading) return false;
  if (!(await endsMatch(copy ?? path, reading.fingerprint))) return false;
  return copy !== undefined || !file.gone || (await prefixesOf(path, [reading], r => r.fingerprint)).length > 0;
}

/** Gives a function that pairs ranges with their text, as far as their file still has it. Each file is checked once. */
export function textReader() {
  const intact = new Map<StoredFile, boolean>();
  return async <Range extends ByteRange>(
    file: StoredFile,
    all: readonly Range[],
  ): Promise<[Range, string | undefined][]> => {
    const ranges = all.filter(({offset, length}) => length > 0 && offset >= (file.trimmed ?? 0));
    const plan = file.reading?.plan;
    if (ranges.length === 0 || !plan) return [];
    intact.set(file, intact.get(file) ?? (await isIntact(file)));
    try {
      const texts = intact.get(file) ? await originalText(file.copy ?? file.path, plan, ranges) : [];
      return ranges.map((range, at) => [range, texts[at]]);
    } catch (error) {
      if (error instanceof ReadError) return [];
      throw error;
    }
  };
}
