import type {SourceFile} from '../../loaders/discover.ts';
import {generic} from '../../profiles/generic.ts';
import type {Layout, Profile} from '../../profiles/profile.ts';
import type {EngineRequest} from '../request.ts';
import {withoutCopies} from './rotation-facts.ts';
import type {CopyFacts} from './rotation-facts.ts';

/** What the start of a file showed it to be. It is plain data, to be kept for as long as the file is unchanged. */
export type Identity =
  | (CopyFacts & {
      is: 'log';
      format: string;
      profile: string;
      layout: string;
      columns?: string[];
      bystander?: boolean;
      /** A hash of its first records. */
      opening: number;
    })
  | {is: 'empty'}
  /** `unreadable` may pass, as a missing permission does; `damaged` lasts as long as the bytes do. */
  | {is: 'no log' | 'copy' | 'damaged' | 'unreadable'; reason: string};

export type Identified = {file: SourceFile; identity: Identity};

export type Assignment = {
  file: SourceFile;
  format: string;
  layout: Layout;
  /** The columns' names, for a file without a header. */
  columns?: string[];
  /** The file's own profile, if it was named directly and is read among files of another. */
  otherProfile?: string;
};

export type SkippedFile = {file: SourceFile; reason: string};

/** What becomes of each file. */
export type Choice = {
  profile: string;
  /** The files to read, in the order given. */
  assignments: Assignment[];
  empty: SourceFile[];
  skipped: SkippedFile[];
  /** Files that should have been read, and could not be opened. */
  failed: SkippedFile[];
};

export const compressedName = /\.(gz|bz2|zst|xz|zip)$/i;

type Log = Extract<Identity, {is: 'log'}>;

/** The names in order of their total bytes, most first; the first seen wins a tie. */
export function byMostBytes(weights: readonly {name: string; bytes: number}[]): string[] {
  const totals = new Map<string, number>();
  for (const {name, bytes} of weights) totals.set(name, (totals.get(name) ?? 0) + bytes);
  return [...totals].sort((a, b) => b[1] - a[1]).map(([name]) => name);
}

/** Prose, like APT's dump of packages, reads as a log of one message a line, so only its name identifies it. */
function withoutProse(found: Identified): Identified {
  const {file, identity} = found;
  const isText = identity.is === 'log' && identity.format === 'text';
  const isProse =
    isText &&
    !file.named &&
    /(\.md|[\\/](readme|licen[sc]e|notice)(\.txt|\.logs)?|[\\/]eipp\.log(\.xz)?)$/i.test(file.path);
  return isProse ? {file, identity: {is: 'no log', reason: 'it is a document, not a log'}} : found;
}

/** The logs that servers write have the same fields for the same facts, so a folder of them is one timeline. */
const serverProfiles = ['access', 'app'];
const jsonLogName = /\.log(?:[.-][^\\/]*)?$|^\/var\/log\//i;

/** JSON of no known kind may be anything, but beside a server's logs, one that is named like a log is another of them. */
function withServersJson(files: Identified[]): Identified[] {
  const isOfServer = ({identity}: Identified) =>
    identity.is === 'log' && identity.format !== 'text' && serverProfiles.includes(identity.profile);
  if (!files.some(isOfServer)) return files;
  return files.map(({file, identity}) => {
    const isJson = identity.is === 'log' && identity.format === 'json' && identity.profile === generic.name;
    const isLog = isJson && !identity.bystander && !file.named && jsonLogName.test(file.path);
    return {file, identity: isLog ? {...identity, profile: 'app', layout: 'app'} : identity};
  });
}

function majorityProfile(logs: readonly {file: SourceFile; identity: Log}[]): string {
  const candidates = logs.filter(({identity}) => !identity.bystander);
  const weights = candidates.map(({file, identity}) => ({name: identity.profile, bytes: file.size}));
  const ofServers = weights.filter(({name}) => serverProfiles.includes(name));
  const [serverProfile] = byMostBytes(ofServers);
  return (
    byMostBytes(weights.map(each => (ofServers.includes(each) ? {...each, name: serverProfile!} : each)))[0] ??
    generic.name
  );
}

function layoutOf(profile: Profile | undefined, id: string | undefined): Layout {
  return profile?.layouts.find(layout => layout.id === id) ?? profile?.layouts[0] ?? {id: generic.name};
}

/** A profile's side table, such as its clicks, is the log when it comes alone; else its rows could not be seen at all. */
function withLog(assignments: Assignment[]): Assignment[] {
  if (assignments.some(({layout}) => (layout.table ?? 'log') === 'log')) return assignments;
  const first = assignments[0]?.layout.table;
  return assignments.map(each =>
    each.layout.table === first ? {...each, layout: {...each.layout, table: undefined}} : each,
  );
}

/**
 * Settles the profile, which is the chosen one, else `settled`, else that of most bytes. Access and application logs are read together. Files of other profiles are
 * passed over in folders, but read if they were named, or if no file at all has the chosen profile.
 */
export function chooseFiles(found: readonly Identified[], {profiles, chosen}: EngineRequest, settled?: string): Choice {
  const distinct = found.map(withoutProse).map(withoutCopies(found));
  const files = chosen?.name === generic.name ? distinct : withServersJson(distinct);
  const logs = files.flatMap(({file, identity}) => (identity.is === 'log' ? [{file, identity}] : []));
  const profile = chosen?.name ?? settled ?? majorityProfile(logs);
  const forced = chosen !== undefined && !logs.some(({identity}) => identity.profile === profile);
  const choice: Choice = {profile, assignments: [], empty: [], skipped: [], failed: []};

  const hashes = new Map(logs.map(({file, identity}) => [file.path, identity.opening]));

  const assign = (file: SourceFile, {format, profile: own, layout, columns, opening}: Log): void => {
    const ownProfile = [chosen, ...profiles].find(candidate => candidate?.name === own);
    // While a rotated file is being compressed, it is there twice.
    const plainPath = file.path.replace(compressedName, '');
    if (!file.named && plainPath !== file.path && hashes.get(plainPath) === opening) {
      choice.skipped.push({file, reason: 'the same log is beside it, uncompressed'});
    } else if (own === profile) {
      choice.assignments.push({file, format, layout: layoutOf(ownProfile, layout), columns});
    } else if (!chosen && serverProfiles.includes(own) && serverProfiles.includes(profile)) {
      choice.assignments.push({file, format, layout: layoutOf(ownProfile, layout)});
    } else if (!file.named && !forced) {
      choice.skipped.push({file, reason: `the profile is ${own}, not ${profile} (--profile ${own} picks it)`});
    } else if (chosen) {
      choice.assignments.push({file, format, layout: layoutOf(chosen, undefined)});
    } else {
      const asLog = {...layoutOf(ownProfile, layout), table: undefined};
      choice.assignments.push({file, format, layout: asLog, columns, otherProfile: own});
    }
  };

  for (const {file, identity} of files) {
    if (identity.is === 'log') assign(file, identity);
    else if (identity.is === 'empty') choice.empty.push(file);
    else if (identity.is === 'copy' || (identity.is === 'no log' && !file.named))
      choice.skipped.push({file, reason: identity.reason});
    else choice.failed.push({file, reason: identity.reason});
  }
  // An empty or damaged file may be the log that the others belong to.
  const hasAll = choice.empty.length === 0 && choice.failed.length === 0;
  return hasAll ? {...choice, assignments: withLog(choice.assignments)} : choice;
}
