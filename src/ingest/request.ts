import type {Profile} from '../profiles/profile.ts';
import type {Source} from '../query/view.ts';

export type EngineRequest = {
  source: Source;
  /** The profiles to recognise files by, in order. */
  profiles: Profile[];
  /** The profile that `--profile` chose. */
  chosen?: Profile;
  /** The size of the pieces in which a large file may be read out of order; 4 MB by default. */
  gapBytes?: number;
  /** Where the source has pipes: a folder that goes at exit, and the file in it that holds what each pipe has sent. */
  spools?: {folder: string; files: Record<string, string>};
};

/** The flags that change what is read from a file. */
export type ReadFlags = Pick<
  Source,
  'time' | 'inputFormat' | 'logFormat' | 'encoding' | 'delimiter' | 'header' | 'dateOrder'
>;

export function readFlags({time, inputFormat, logFormat, encoding, delimiter, header, dateOrder}: Source): ReadFlags {
  return {time, inputFormat, logFormat, encoding, delimiter, header, dateOrder};
}

/** The request that reads a `--join` file as a log of its own. The main log's flags are not meant for it. */
export function lookupRequest(path: string, {spools}: EngineRequest): EngineRequest {
  const chosen: Profile = {name: 'lookup', description: 'a lookup file', layouts: [{id: 'lookup', time: 'none'}]};
  return {source: {paths: [path]}, profiles: [], chosen, spools};
}
