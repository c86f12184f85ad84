import type {Cell} from '../records.ts';

/** The first and last day that a partition covers, as `2019-11-17`. */
export type Days = {first: string; last: string};

export type SourceFile = {
  /** The real path, a URL, or `-`. */
  path: string;
  /** The path as the user would write it. */
  name: string;
  /** A pipe can be read only once, a remote file must be fetched first, and a copy's bytes are at `copy`. */
  kind: 'file' | 'remote' | 'pipe' | 'copy';
  /** For an entry of a tar archive, a file on a server or the journal: the file in the cache that has its bytes. */
  copy?: string;
  size: number;
  modifiedMs: number;
  /** Differs whenever the content may. */
  stamp: string;
  /** Whether it was asked for by name, and not found in a folder or by a glob. */
  named: boolean;
  /** The fields that Hive folders give to its rows. */
  partition: Record<string, Cell>;
  days?: Days;
};

export type Discovery = {
  files: SourceFile[];
  notes: string[];
  /** What lies under the paths but could not be looked at. */
  problems: {path: string; reason: string}[];
};
