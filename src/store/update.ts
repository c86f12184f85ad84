import {existsSync} from 'node:fs';
import type {Database} from 'better-sqlite3';
import type {SourceFile} from '../loaders/discover.ts';
import {ReadError} from '../loaders/errors.ts';
import type {LoadRequest} from '../query/engine.ts';
import {makeRoom} from '../cache/eviction.ts';
import type {Catalog, StoredFile} from '../ingest/catalog/catalog.ts';
import {claimEntries, copiedEntries} from '../ingest/plan/rotation.ts';
import {localPath, pruneCopies} from '../ingest/list/remote-copies.ts';
import type {Identified} from '../ingest/plan/choose.ts';
import {checkTimeFlag} from '../ingest/flag-errors.ts';
import {identifyFile, reasonWithoutName} from '../ingest/identify/identify-file.ts';
import {ingest} from './ingest.ts';
import type {Ingest, Task} from './ingest.ts';
import type {Location} from '../ingest/location.ts';
import {recall, sightingStamp, diffFiles} from '../ingest/plan/diff.ts';
import type {FileDiff, WantedFile} from '../ingest/plan/diff.ts';
import {Writer} from './writer.ts';

export type Update = {
  place: Location;
  /** The files that are needed, in source order. */
  files: readonly SourceFile[];
  /** The files were checked in full a moment ago, and are expected only to have grown since. */
  watched: boolean;
  load: LoadRequest;
  ingest?: Ingest;
};

async function lookAt(file: SourceFile, place: Location) {
  try {
    return await identifyFile({local: await localPath(file, place), name: file.name}, place.request);
  } catch (error) {
    if (!(error instanceof ReadError)) throw error;
    // Only fetching can fail here, and the next try may fare better.
    return {identity: {is: 'unreadable' as const, reason: reasonWithoutName(file.name, error)}, fields: []};
  }
}

/** Each fetch starts a client, which takes longer than most files do to arrive. */
const fetchesAtOnce = 4;

/** Gives a function that looks at one of the files, while the remote ones that follow it are on their way. */
function lookingAhead(files: readonly SourceFile[], place: Location) {
  const looks: ReturnType<typeof lookAt>[] = [];
  return (at: number) => {
    for (let ahead = at; ahead < at + fetchesAtOnce && files[ahead]?.kind === 'remote'; ahead++) {
      // A failure is thrown when its turn comes.
      (looks[ahead] ??= lookAt(files[ahead]!, place)).catch(() => {});
    }
    return looks[at] ?? lookAt(files[at]!, place);
  };
}

async function identifyAll(writer: Writer, {place, files, load}: Update): Promise<Identified[]> {
  const {known, unknown} = recall(files, writer.catalog, place.key);
  const identities = new Map(known.map(({file, identity}) => [file, identity]));
  const fields = new Set<string>();
  makeRoom(
    place,
    unknown.reduce((bytes, {kind, size}) => bytes + (kind === 'remote' ? size : 0), 0),
  );
  const look = lookingAhead(unknown, place);
  for (const [at, file] of unknown.entries()) {
    load.signal?.throwIfAborted();
    load.onProgress?.({file: file.name, bytes: 0, totalBytes: undefined, rows: 0});
    const {identity, fields: seen} = await look(at);
    identities.set(file, identity);
    writer.sight(
      file.path,
      identity.is === 'unreadable' ? undefined : {stamp: sightingStamp(file, place.key), identity},
    );
    for (const field of [...seen, ...Object.keys(file.partition)]) fields.add(field);
  }
  const paths = new Set(files.map(({path}) => path));
  for (const path of writer.catalog.identities.keys()) if (!paths.has(path)) writer.sight(path, undefined);

  // A slip in --time is told before a long load, unless the field could still turn up further on.
  const mayGainFields = [...identities.values()].some(found => found.is === 'log' && /json|logfmt/.test(found.format));
  if (writer.catalog.files.length === 0 && !mayGainFields) checkTimeFlag(place.request.source.time, [...fields]);
  return files.flatMap(file => {
    const identity = identities.get(file);
    return identity ? [{file, identity}] : [];
  });
}

/** Parquet and zip files cannot be read on from the middle, but need no reading at all if they are the same. */
function isOnlyRenamed({stamp, bytes, reading}: StoredFile, {file}: WantedFile): boolean {
  const wasWhole = stamp !== undefined && reading?.damage === undefined && reading?.tally.rejected === 0;
  return wasWhole && reading?.resume === undefined && bytes === file.size;
}

/** Gives every changed file an entry to read on from, and lets go of the entries that no file has taken. */
async function settleEntries(writer: Writer, found: FileDiff, {place, watched}: Update): Promise<Task[]> {
  const context = {watched, localPath: ({file}: WantedFile) => localPath(file, place)};
  const {claims, unclaimed} = await claimEntries(found, context);
  const orphans = unclaimed.filter(({gone}) => !gone);
  const isWorthKeeping = ({reading}: StoredFile) =>
    reading !== undefined && reading.fingerprint.whole.length > 0 && reading.tally.rows + reading.tally.rejected > 0;
  const worthKeeping = place.isArchive ? orphans.filter(isWorthKeeping) : [];
  const copied = await copiedEntries(worthKeeping, found, context);
  const kept = new Set(worthKeeping.filter(entry => !copied.has(entry)));
  const readOtherwise = [...claims].filter(([wanted, entry]) => entry.signature !== wanted.signature);
  for (const [wanted] of readOtherwise) claims.delete(wanted);

  for (const entry of kept) writer.change(entry, {gone: true});
  writer.remove(new Set([...orphans.filter(entry => !kept.has(entry)), ...readOtherwise.map(([, entry]) => entry)]));

  const tasks: Task[] = [];
  for (const wanted of found.changed) {
    const {file, table, layout, format, signature, partition} = wanted;
    const local = await localPath(file, place);
    const copy = local === file.path ? undefined : local;
    const facts = {path: file.path, gone: false, table, layout: layout.id, format, signature, partition, copy};
    const claimed = claims.get(wanted);
    const newBytes = claimed?.path === file.path && claimed.stamp ? file.size - claimed.bytes : file.size;
    const state = {...facts, bytes: file.size, stamp: undefined};
    if (claimed && isOnlyRenamed(claimed, wanted)) {
      writer.change(claimed, {...state, stamp: file.stamp});
    } else {
      const entry = claimed ? writer.change(claimed, state) : writer.add(state);
      tasks.push({wanted, entry, local, newBytes: Math.max(0, newBytes)});
    }
  }
  return tasks;
}

/** Makes a database, and the catalog that was read from it, agree with the files. */
export async function update(db: Database, catalog: Catalog, task: Update): Promise<{found: FileDiff; moved: boolean}> {
  const {place, load} = task;
  const writer = new Writer(db, catalog);
  const found = diffFiles(await identifyAll(writer, task), catalog, place);
  writer.setProfile(found.choice.profile);
  const {moved} = await (task.ingest ?? ingest)(writer, await settleEntries(writer, found, task), {place, load});
  pruneCopies(place, catalog.files);
  writer.finish();
  const hasVanished = found.choice.failed.some(({file}) => file.kind === 'file' && !existsSync(file.path));
  return {found, moved: moved || hasVanished};
}
