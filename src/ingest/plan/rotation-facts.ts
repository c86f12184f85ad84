type Checksum = {length: number; crc: number};

/** The file that starts with a copy's bytes, as it was when compared. Without one, an archive has the copy's rows. */
export type CopyOf = {original?: {path: string; stamp: string; size: number; end: Checksum}};

/** What an identity keeps of a file that has rotations. `start` is its first bytes. */
export type CopyFacts = {start?: string; copyOf?: CopyOf};

/** What a stored file keeps, to know its copies once it has been truncated. */
export type StoredCopies = {start: string; checksums: Checksum[]};

type Found = {file: {path: string}; identity: CopyFacts & {is: string}};

/** Gives a function that says why a copy is not read. One whose original is no longer listed is a log again. */
export function withoutCopies(all: readonly Found[]) {
  const listed = new Set(all.map(({file}) => file.path));
  return <Each extends Found>(found: Each) => {
    const {copyOf} = found.identity;
    if (!copyOf || (copyOf.original && !listed.has(copyOf.original.path))) return found;
    const holder = copyOf.original ? 'another rotation of the log' : 'the archive';
    return {...found, identity: {is: 'copy' as const, reason: `${holder} has the same lines`}};
  };
}
