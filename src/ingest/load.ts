// Keeps an engine's rows in step with the files. `loadFiles` is the whole of a load, in six phases: list, identify,
// plan, read, write, commit. Each commit saves rows together with the position that they were read up to, so a load can
// be killed or started again at any moment. The functions below it only retry it: when another process got in
// the way, when files were rotated under it or cannot have gaps after all, and when a date partition was empty.

import {existsSync} from 'node:fs';
import type {Database} from 'better-sqlite3';
import {evict} from '../cache/eviction.ts';
import {openDatasetFolder} from '../cache/folders.ts';
import type {LoadRequest} from '../query/engine.ts';
import {CatalogWriter} from './catalog/catalog-writer.ts';
import {readCatalog} from './catalog/catalog.ts';
import type {Catalog} from './catalog/catalog.ts';
import {isSoleUser, openDatabase} from './catalog/database.ts';
import {createArchive} from './catalog/permissions.ts';
import {retryWhileBusy} from './catalog/retry.ts';
import type {Loaded} from './dataset/loaded.ts';
import {discardDatabase, isDiskFull} from './errors.ts';
import {FileMovedError, SharedLinesError} from './gaps/fill-gap.ts';
import {identifyFiles, storedIdentities} from './identify/identify-files.ts';
import type {Listing} from './list/list-files.ts';
import {checkMissing, filesOfDays, listDataset} from './list/needed-files.ts';
import {daysToTry} from './list/partitions.ts';
import type {Days} from './list/partitions.ts';
import {pruneCopies} from './list/remote-copies.ts';
import type {Location} from './location.ts';
import {diffFiles, isUpToDate} from './plan/diff.ts';
import {lackingFields, neededGaps} from './plan/needed-gaps.ts';
import {forSubset, planReads, tasksWithGaps} from './plan/plan-reads.ts';
import {ProgressCounter} from './read/progress.ts';
import {expandedBytes, readTasks} from './read/read-tasks.ts';
import type {ReadTask} from './read/read-tasks.ts';
import {reserveDiskSpace} from './write/disk-space.ts';
import type {RowWriter} from './write/row-writer.ts';

export type LoadOptions = {
  request: LoadRequest;
  /** The files were checked in full a moment ago, and are expected only to have grown since. */
  watched: boolean;
  /** Files that have or had gaps are read again from their start. */
  readsInOrder?: boolean;
  /** Called before the database is changed. */
  onWrite(): void;
  openWriter(catalog: CatalogWriter): Promise<RowWriter>;
};

type LoadContext = LoadOptions & {location: Location; listing: Listing; db: Database; catalog: Catalog};

/** With `moved`, a file was renamed or replaced while it was read, and the listing is out of date. */
type Attempt = Loaded & {moved: boolean};

/** How often a load starts again because its files were rotated under it. */
const maxListings = 3;

async function loadFiles(context: LoadContext, days: Days): Promise<Attempt> {
  const {location, listing, catalog, request} = context;

  // 1. List. If no file has changed, that is all, and no parser is loaded.
  const {files, unreadDays} = filesOfDays(listing, days, catalog);
  const loaded = {location, catalog, listing, unreadDays};
  const {known, unknown} = storedIdentities(files, catalog, location.key);
  const storedDiff = diffFiles(known, catalog, location);
  const isComplete = () => neededGaps(catalog.files, request.subset).size === 0;
  const readAgain = context.readsInOrder
    ? catalog.files.filter(({reading}) => reading?.gaps)
    : lackingFields(catalog.files, request.subset);
  if (unknown.length + readAgain.length === 0 && isUpToDate(storedDiff) && isComplete())
    return {...loaded, choice: storedDiff.choice, moved: false};

  context.onWrite();
  request.onProgress?.({file: (unknown[0] ?? files[0])?.name ?? '', bytes: 0, totalBytes: undefined, rows: 0});
  const catalogWriter = new CatalogWriter(context.db, catalog);
  const writer = await context.openWriter(catalogWriter);
  try {
    // 2. Identify: the format and profile of each file.
    const identified = await identifyFiles(files, catalogWriter, context);

    // 3. Plan: which files are new, appended to, rotated or gone, and where to read on in each.
    const {markCopies, saveCopyEnds} = await import('./plan/rotation-copies.ts');
    await markCopies(identified, catalogWriter, context);
    // With another signature a file is read again from its start.
    for (const stored of readAgain) catalogWriter.change(stored, {signature: ''});
    const diff = diffFiles(identified, catalog, location);
    const {tasks: newData, removed} = await planReads(diff, catalogWriter, context);
    if (location.isArchive) await saveCopyEnds(identified, catalogWriter);
    writer.remove(removed);

    // 4 to 6. If a subset will do, large files are only scanned at first, and it then picks what to read of them.
    const {subset} = request;
    const tasks = subset ? forSubset(newData, subset, {location, allowsGaps: writer.allowsGaps}) : newData;
    const hasVanished = diff.choice.failed.some(({file}) => file.kind === 'file' && !existsSync(file.path));
    const moved = (await readWriteCommit(tasks, writer, catalogWriter, context)) || hasVanished;
    if (!isComplete()) {
      const {planGaps} = await import('./plan/plan-gaps.ts');
      const gaps = await planGaps(await tasksWithGaps(diff, catalog.files, location), catalogWriter, subset);
      await readWriteCommit(gaps, writer, catalogWriter, context);
    }
    await writer.finish();
    pruneCopies(location, catalog.files);
    catalogWriter.finish();
    return {...loaded, choice: diff.choice, moved};
  } finally {
    writer.close();
  }
}

/** Says whether a file moved while it was read. */
async function readWriteCommit(
  tasks: ReadTask[],
  writer: RowWriter,
  catalogWriter: CatalogWriter,
  context: LoadContext,
) {
  const {location, request} = context;
  reserveDiskSpace(location, writer.diskPerInputByte * expandedBytes(tasks.filter(({job}) => !job.gapBytes)));
  const progress = new ProgressCounter(tasks, request);
  let moved = false;

  // 4. Read: bytes to records to rows, each with its time.
  for await (const {task, batch} of writer.read?.(tasks) ?? readTasks(tasks)) {
    request.signal?.throwIfAborted();
    if (batch.hasSharedLines && batch.reading.gaps) throw new SharedLinesError();

    // 5. Write the rows, and how far their file has now been read.
    const stamp = batch.end === 'read' ? task.wanted.file.stamp : undefined;
    catalogWriter.change(task.stored, {reading: batch.reading, stamp});
    await writer.write(task, batch);
    progress.add(task, batch);
    moved ||= batch.end === 'moved';

    // 6. Commit both together.
    if (writer.isCommitDue && !batch.isInsideGap) {
      await writer.flush();
      catalogWriter.checkpoint();
    }
  }
  return moved;
}

/** The latest date partition may have no rows, and the one before it is then tried. */
async function loadDays(context: LoadContext): Promise<Attempt> {
  const {listing, catalog, request} = context;
  const [first = {}, ...earlier] = daysToTry(listing.files, request.days);
  const hasRows = ({to}: Days) => {
    const paths = new Set(listing.files.filter(file => file.days && file.days.last === to).map(({path}) => path));
    return catalog.files.some(({path, reading}) => paths.has(path) && reading?.tally.rows);
  };
  let [days, attempt] = [first, await loadFiles(context, first)];
  for (const next of earlier) {
    if (attempt.moved || hasRows(days)) break;
    [days, attempt] = [next, await loadFiles(context, next)];
  }
  return attempt;
}

async function withDatabase(location: Location, listing: Listing | undefined, options: LoadOptions): Promise<Attempt> {
  openDatasetFolder(location.folder, location.paths);
  const isFirstLoad = !existsSync(location.database);
  if (isFirstLoad && location.isArchive) createArchive(location.database, listing?.files ?? []);
  const db = openDatabase(location);
  try {
    const catalog = readCatalog(db);
    if (!listing) return {location, catalog, unreadDays: [], moved: false};
    if (!options.watched) checkMissing(listing, catalog, location);
    return await loadDays({...options, location, listing, db, catalog});
  } catch (error) {
    // Others need the disk too, so what filled it is not left there.
    if (isFirstLoad && isDiskFull(error) && isSoleUser(db)) discardDatabase(location);
    throw error;
  } finally {
    // This also rolls back whatever a failure left uncommitted.
    db.close();
  }
}

/** Brings the database at a location up to date with its files. */
export async function load(location: Location, options: LoadOptions): Promise<Loaded> {
  let hasWritten = false;
  const onWrite = () => {
    hasWritten = true;
    options.onWrite();
  };
  for (let listings = 1; ; listings++) {
    const listing = location.isReadOnly ? undefined : await listDataset(location, options.watched);
    const attempt = () => withDatabase(location, listing, {...options, onWrite});
    const mayListAgain = listings < maxListings;
    try {
      const {moved, ...loaded} = await retryWhileBusy(attempt, options.request);
      if (moved && mayListAgain) continue;
      if (hasWritten && !options.watched) evict([location.folder, ...location.openFolders]);
      return loaded;
    } catch (error) {
      if (error instanceof SharedLinesError) {
        return load(location, {...options, readsInOrder: true, request: {...options.request, subset: undefined}});
      }
      if (!(error instanceof FileMovedError && mayListAgain)) throw error;
    }
  }
}
