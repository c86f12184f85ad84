import {readerHash} from '../code-hash.ts';
import type {Catalog, StoredFile} from '../catalog/catalog.ts';
import {chooseFiles} from './choose.ts';
import type {Assignment, Choice, Identified} from './choose.ts';
import type {ReadLayout} from '../identify/identify-file.ts';
import {readFlags} from '../request.ts';
import type {EngineRequest} from '../request.ts';
import {hashOf} from '../../cache/hash.ts';

/** A file that is to be in the database, and what the catalog must say for it to be up to date. */
export type WantedFile = Assignment & {readLayout: ReadLayout; table: string; signature: string; partition: string};

/** How a database differs from the files. */
export type FileDiff = {
  choice: Choice;
  current: {wanted: WantedFile; stored: StoredFile}[];
  changed: WantedFile[];
  /** Stored files that no file matches unchanged. */
  unmatched: StoredFile[];
};

function want(assignment: Assignment, {source}: EngineRequest, hashes: Map<string, string>): WantedFile {
  const {pattern, kind, missing, text, time, table = 'log', id} = assignment.layout;
  const readLayout = {pattern, kind, missing, text, time, columns: assignment.columns};
  const method = JSON.stringify([readerHash, readFlags(source), table, id, readLayout]);
  const signature = hashes.get(method) ?? hashOf(method);
  hashes.set(method, signature);
  const partition = JSON.stringify(Object.entries(assignment.file.partition).map(String));
  return {...assignment, readLayout, table, signature, partition};
}

/** An archive keeps the profile of the rows that it has, whatever files come later. */
export function diffFiles(
  files: readonly Identified[],
  {files: storedFiles, profile}: Catalog,
  {request, isArchive}: {request: EngineRequest; isArchive: boolean},
): FileDiff {
  const isSettled = isArchive && storedFiles.some(({reading}) => reading?.tally.rows);
  const choice = chooseFiles(files, request, isSettled ? profile : undefined);
  const present = new Map(storedFiles.filter(({gone}) => !gone).map(stored => [stored.path, stored]));
  const result: FileDiff = {choice, current: [], changed: [], unmatched: []};
  const hashes = new Map<string, string>();
  for (const wanted of choice.assignments.map(assignment => want(assignment, request, hashes))) {
    const stored = present.get(wanted.file.path);
    if (stored?.stamp === wanted.file.stamp && stored.signature === wanted.signature)
      result.current.push({wanted, stored});
    else result.changed.push(wanted);
  }
  const used = new Set(result.current.map(({stored}) => stored));
  return {...result, unmatched: storedFiles.filter(stored => !used.has(stored))};
}

export function isUpToDate({changed, unmatched}: FileDiff): boolean {
  return changed.length === 0 && unmatched.every(({gone}) => gone);
}
