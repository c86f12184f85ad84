import type {StoredFile} from '../catalog/catalog.ts';
import {emptyFingerprint, endsMatch, prefixesOf, headLength} from '../read/fingerprint.ts';
import type {FileDiff, WantedFile} from './diff.ts';

type Context = {
  localPath(wanted: WantedFile): Promise<string>;
  /** The files were checked in full a moment ago, and are expected only to have grown since. */
  watched: boolean;
};

const printOf = ({reading}: StoredFile) => reading?.fingerprint ?? emptyFingerprint;

async function heldBy(wanted: WantedFile, entries: Iterable<StoredFile>, {localPath}: Context): Promise<StoredFile[]> {
  const candidates = [...entries].filter(({partition}) => partition === wanted.partition);
  return candidates.length === 0 ? [] : prefixesOf(await localPath(wanted), candidates, printOf);
}

async function hasGrownFrom(entry: StoredFile, wanted: WantedFile, context: Context): Promise<boolean> {
  const isTrusted = wanted.file.kind === 'pipe' || (context.watched && wanted.file.size > entry.bytes);
  if (isTrusted) return endsMatch(await context.localPath(wanted), printOf(entry));
  return (await heldBy(wanted, [entry], context)).length > 0;
}

/**
 * Finds for each changed file the entry whose bytes it starts with: its own if it was appended to, and another's if
 * it is that file rotated. Content alone decides, since names, inodes and compression all change in rotation.
 */
export async function claimEntries({changed, unmatched: spare}: FileDiff, context: Context) {
  const claims = new Map<WantedFile, StoredFile>();
  const unclaimed = new Set(spare);
  const claim = (wanted: WantedFile, entry: StoredFile | undefined) => {
    if (entry && unclaimed.delete(entry)) claims.set(wanted, entry);
  };

  const byPath = new Map(spare.filter(({gone}) => !gone).map(entry => [entry.path, entry]));
  for (const wanted of changed) {
    const own = byPath.get(wanted.file.path);
    if (own && (await hasGrownFrom(own, wanted, context))) claim(wanted, own);
  }
  for (const wanted of changed) {
    if (!claims.has(wanted)) claim(wanted, (await heldBy(wanted, unclaimed, context)).at(-1));
  }
  return {claims, unclaimed: [...unclaimed]};
}

/**
 * The entries whose bytes live on in another file. A load in the middle of a rotation sees both the file and its
 * copy, and an archive must not keep the first when it goes.
 */
export async function copiedEntries(orphans: readonly StoredFile[], {current, changed}: FileDiff, context: Context) {
  const mayHold = (holder: StoredFile) => (orphan: StoredFile) => {
    const [big, small] = [printOf(holder), printOf(orphan)];
    return (
      big.whole.length >= small.whole.length && (small.head.length < headLength || small.head.crc === big.head.crc)
    );
  };
  const copied: StoredFile[][] = [];
  for (const wanted of changed) copied.push(await heldBy(wanted, orphans, context));
  for (const {wanted, entry} of current) {
    if (wanted.file.kind === 'file') copied.push(await heldBy(wanted, orphans.filter(mayHold(entry)), context));
  }
  return new Set(copied.flat());
}
