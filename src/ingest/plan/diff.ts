import type {SourceFile} from '../../loaders/discover.ts';
import {readerVersion} from '../../loaders/limits.ts';
import type {Catalog, StoredFile} from '../catalog/catalog.ts';
import {chooseFiles} from './choose.ts';
import type {Assignment, Choice, Identified} from './choose.ts';
import type {ReadLayout} from '../identify/identify-file.ts';
import {readFlags} from '../request.ts';
import type {EngineRequest} from '../request.ts';
import {hashOf} from '../../cache/hash.ts';

/** A file that is to be in the database, and what its entry must say for it to be up to date. */
export type WantedFile = Assignment & {readLayout: ReadLayout; table: string; signature: string; partition: string};

/** How a database differs from the files. */
export type FileDiff = {
  choice: Choice;
  current: {wanted: WantedFile; entry: StoredFile}[];
  changed: WantedFile[];
  /** Entries that no file answers to as it is now. */
  unmatched: StoredFile[];
};

/** Stands for all that decides a file's identity, beside its bytes. */
export function recognitionKey({source, profiles, chosen}: EngineRequest): string {
  const tests = [chosen, ...profiles].map(profile => [
    profile?.name,
    profile?.layouts.map(layout => ({...layout, derived: undefined})),
  ]);
  return hashOf([readerVersion, readFlags(source), tests]);
}

/** Splits files into those whose identity is on record and those that have to be looked at. */
export function recall(files: readonly SourceFile[], {identities: sightings}: Catalog, key: string) {
  const known: Identified[] = [];
  const unknown: SourceFile[] = [];
  for (const file of files) {
    const sighting = sightings.get(file.path);
    if (sighting?.stamp === sightingStamp(file, key)) known.push({file, identity: sighting.identity});
    else unknown.push(file);
  }
  return {known, unknown};
}

export function sightingStamp(file: SourceFile, key: string): string {
  return `${key}:${file.stamp}`;
}

function want(assignment: Assignment, {source}: EngineRequest, hashes: Map<string, string>): WantedFile {
  const {pattern, missing, text, time, table = 'log', id} = assignment.layout;
  const readLayout = {pattern, missing, text, time, columns: assignment.columns};
  const method = JSON.stringify([readerVersion, readFlags(source), table, id, readLayout]);
  const signature = hashes.get(method) ?? hashOf(method);
  hashes.set(method, signature);
  const partition = JSON.stringify(Object.entries(assignment.file.partition).map(String));
  return {...assignment, readLayout, table, signature, partition};
}

/** An archive keeps the profile of the rows that it has, whatever files come later. */
export function diffFiles(
  files: readonly Identified[],
  {files: entries, profile}: Catalog,
  {request, isArchive}: {request: EngineRequest; isArchive: boolean},
): FileDiff {
  const isSettled = isArchive && entries.some(({reading}) => reading?.tally.rows);
  const choice = chooseFiles(files, request, isSettled ? profile : undefined);
  const present = new Map(entries.filter(({gone}) => !gone).map(entry => [entry.path, entry]));
  const result: FileDiff = {choice, current: [], changed: [], unmatched: []};
  const hashes = new Map<string, string>();
  for (const wanted of choice.assignments.map(assignment => want(assignment, request, hashes))) {
    const entry = present.get(wanted.file.path);
    if (entry?.stamp === wanted.file.stamp && entry.signature === wanted.signature)
      result.current.push({wanted, entry});
    else result.changed.push(wanted);
  }
  const used = new Set(result.current.map(({entry}) => entry));
  return {...result, unmatched: entries.filter(entry => !used.has(entry))};
}

export function isUpToDate({changed, unmatched}: FileDiff): boolean {
  return changed.length === 0 && unmatched.every(({gone}) => gone);
}
