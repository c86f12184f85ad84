import type {StoredFile} from '../catalog/catalog.ts';
import {emptyFingerprint, endsMatch, prefixesOf, headLength} from '../read/fingerprint.ts';
import type {FileDiff, WantedFile} from './diff.ts';

type Context = {
  localPath(wanted: WantedFile): Promise<string>;
  /** The files were checked in full a moment ago, and are expected only to have grown since. */
  watched: boolean;
};

const fingerprintOf = ({reading}: StoredFile) => reading?.fingerprint ?? emptyFingerprint;

async function heldBy(wanted: WantedFile, files: Iterable<StoredFile>, {localPath}: Context): Promise<StoredFile[]> {
  const candidates = [...files].filter(({partition}) => partition === wanted.partition);
  return candidates.length === 0 ? [] : prefixesOf(await localPath(wanted), candidates, fingerprintOf);
}

async function hasGrownFrom(stored: StoredFile, wanted: WantedFile, context: Context): Promise<boolean> {
  const isTrusted = wanted.file.kind === 'pipe' || (context.watched && wanted.file.size > stored.bytes);
  if (isTrusted) return endsMatch(await context.localPath(wanted), fingerprintOf(stored));
  return (await heldBy(wanted, [stored], context)).length > 0;
}

/**
 * Finds for each changed file the stored file whose bytes it starts with: its own if it was appended to, and another's if
 * it is that file rotated. Content alone decides, since names, inodes and compression all change in rotation.
 */
export async function matchStoredFiles({changed, unmatched: spare}: FileDiff, context: Context) {
  const matches = new Map<WantedFile, StoredFile>();
  const unmatched = new Set(spare);
  const match = (wanted: WantedFile, stored: StoredFile | undefined) => {
    if (stored && unmatched.delete(stored)) matches.set(wanted, stored);
  };

  const byPath = new Map(spare.filter(({gone}) => !gone).map(stored => [stored.path, stored]));
  for (const wanted of changed) {
    const own = byPath.get(wanted.file.path);
    if (own && (await hasGrownFrom(own, wanted, context))) match(wanted, own);
  }
  for (const wanted of changed) {
    if (!matches.has(wanted)) match(wanted, (await heldBy(wanted, unmatched, context)).at(-1));
  }
  return {matches, unmatched: [...unmatched]};
}

/**
 * The stored files that have vanished, but whose bytes another file starts with. A load in the middle of a rotation sees both the file and its
 * copy, and an archive must not keep the first when it goes.
 */
export async function findCopied(vanished: readonly StoredFile[], {current, changed}: FileDiff, context: Context) {
  const mayHold = (holder: StoredFile) => (orphan: StoredFile) => {
    const [big, small] = [fingerprintOf(holder), fingerprintOf(orphan)];
    return (
      big.whole.length >= small.whole.length && (small.head.length < headLength || small.head.crc === big.head.crc)
    );
  };
  const copied: StoredFile[][] = [];
  for (const wanted of changed) copied.push(await heldBy(wanted, vanished, context));
  for (const {wanted, stored} of current) {
    if (wanted.file.kind === 'file' || wanted.file.kind === 'copy')
      copied.push(await heldBy(wanted, vanished.filter(mayHold(stored)), context));
  }
  return new Set(copied.flat());
}
