// Turns the difference between the catalog and the files into read tasks. A changed file goes on from the stored file
// whose bytes it starts with (see rotation.ts), or else is read from its start. A stored file that no file continues is
// removed, except from an archive, where it is marked as gone and keeps its rows.

import type {Subset} from '../../query/engine.ts';
import type {CatalogWriter} from '../catalog/catalog-writer.ts';
import type {StoredFile} from '../catalog/catalog.ts';
import {localPath} from '../list/remote-copies.ts';
import type {Location} from '../location.ts';
import type {ReadJob} from '../read/read-state.ts';
import {expandedBytes} from '../read/read-tasks.ts';
import type {ReadTask} from '../read/read-tasks.ts';
import {readFlags} from '../request.ts';
import type {FileDiff, WantedFile} from './diff.ts';
import {findCopied, matchStoredFiles} from './rotation.ts';

const defaultGapBytes = 4 * 2 ** 20;

/** Parquet and zip files cannot be read on from the middle, but need no reading at all if they are the same. */
function isOnlyRenamed({stamp, bytes, reading}: StoredFile, {file}: WantedFile): boolean {
  const wasWhole = stamp !== undefined && reading?.damage === undefined && reading?.tally.rejected === 0;
  return wasWhole && reading?.resume === undefined && bytes === file.size;
}

function hasContent({reading}: StoredFile): boolean {
  return (
    reading !== undefined && reading.fingerprint.whole.length > 0 && reading.tally.rows + reading.tally.rejected > 0
  );
}

function jobOf(wanted: WantedFile, stored: StoredFile, local: string, {request}: Location): ReadJob {
  const flags = readFlags(request.source);
  // What is left of a trimmed spool can no longer settle the order of dates.
  if (stored.trimmed) flags.dateOrder ??= stored.reading?.timeRule?.plan.dateOrder;
  const {name, partition} = wanted.file;
  return {file: {local, name}, layout: wanted.readLayout, flags, partition, earlier: stored.reading};
}

/** A task for each file that has been read up to its end, on which the tasks for its gaps are modelled. */
export async function tasksWithGaps({current, changed}: FileDiff, files: readonly StoredFile[], location: Location) {
  const wantedAt = new Map(
    [...current.map(({wanted}) => wanted), ...changed].map(wanted => [wanted.file.path, wanted]),
  );
  const tasks: ReadTask[] = [];
  for (const stored of files) {
    const wanted = wantedAt.get(stored.path);
    if (!wanted || stored.stamp === undefined || !stored.reading?.gaps?.length) continue;
    tasks.push({
      wanted,
      stored,
      job: jobOf(wanted, stored, await localPath(wanted.file, location), location),
      newBytes: 0,
    });
  }
  return tasks;
}

/** Lets the files of a large load be read in part, unless their layout computes a row from those around it. */
export function forSubset(
  tasks: readonly ReadTask[],
  subset: Subset,
  {location, allowsGaps}: {location: Location; allowsGaps: boolean},
): ReadTask[] {
  const {gapBytes = defaultGapBytes} = location.request;
  if (expandedBytes(tasks) < 2 * gapBytes) return [...tasks];
  return tasks.map(task => {
    const {wanted, job} = task;
    // Guessing roles and deriving fields read columns that no view names.
    const namesItsFields = wanted.format === 'csv' && wanted.layout.roles !== undefined && !wanted.layout.derived;
    if (!allowsGaps) return namesItsFields && !location.isArchive ? {...task, job: {...job, subset}} : task;
    const isLarge = expandedBytes([task]) >= gapBytes / 4 && job.earlier === undefined && wanted.file.kind !== 'pipe';
    const standsAlone = wanted.table === 'log' && !JSON.stringify(wanted.layout.derived ?? []).includes(' OVER ');
    return isLarge && standsAlone ? {...task, job: {...job, gapBytes}} : task;
  });
}

/** Updates the catalog's list of files. Gives what is to be read, and the files whose rows must go. */
export async function planReads(
  diff: FileDiff,
  writer: CatalogWriter,
  {location, watched}: {location: Location; watched: boolean},
): Promise<{tasks: ReadTask[]; removed: StoredFile[]}> {
  writer.setProfile(diff.choice.profile);
  const context = {watched, localPath: ({file}: WantedFile) => localPath(file, location)};
  const {matches, unmatched} = await matchStoredFiles(diff, context);

  const vanished = unmatched.filter(({gone}) => !gone);
  const archived = location.isArchive ? vanished.filter(hasContent) : [];
  const copied = await findCopied(archived, diff, context);
  const kept = new Set(archived.filter(stored => !copied.has(stored)));
  for (const stored of kept) writer.change(stored, {gone: true});

  const readDifferently = [...matches].filter(([wanted, stored]) => stored.signature !== wanted.signature);
  for (const [wanted] of readDifferently) matches.delete(wanted);
  const removed = [...vanished.filter(stored => !kept.has(stored)), ...readDifferently.map(([, stored]) => stored)];
  writer.remove(removed);

  const tasks: ReadTask[] = [];
  for (const wanted of diff.changed) {
    const {file, table, layout, format, signature, partition} = wanted;
    const local = await localPath(file, location);
    const copy = local === file.path ? undefined : local;
    const facts = {path: file.path, gone: false, table, layout: layout.id, format, signature, partition, copy};
    const match = matches.get(wanted);
    const newBytes = match?.path === file.path && match.stamp ? file.size - match.bytes : file.size;
    const state = {...facts, bytes: file.size, stamp: undefined};
    if (match && isOnlyRenamed(match, wanted)) {
      writer.change(match, {...state, stamp: file.stamp});
    } else {
      const stored = match ? writer.change(match, state) : writer.add(state);
      tasks.push({wanted, stored, job: jobOf(wanted, stored, local, location), newBytes: Math.max(0, newBytes)});
    }
  }
  return {tasks, removed};
}
