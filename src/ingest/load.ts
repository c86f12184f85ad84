import {existsSync} from 'node:fs';
import type {Database} from 'better-sqlite3';
import type {SourceFile} from '../loaders/discover.ts';
import type {LoadRequest} from '../query/engine.ts';
import {cacheFolder, isInCache, openDatasetFolder} from '../cache/folders.ts';
import {evict} from '../cache/eviction.ts';
import {readCatalog} from './catalog/catalog.ts';
import type {Catalog} from './catalog/catalog.ts';
import {isSoleUser, openDatabase} from './catalog/database.ts';
import {discardDatabase, isDiskFull} from './errors.ts';
import type {Choice} from './plan/choose.ts';
import {listFiles} from './list/list-files.ts';
import type {Listing} from './list/list-files.ts';
import {daysOf, daysToTry, mayHoldDays} from './list/partitions.ts';
import type {Ingest} from '../store/ingest.ts';
import {retryWhileBusy} from './catalog/retry.ts';
import {realPath} from './location.ts';
import type {Location} from './location.ts';
import {isUpToDate, recall, diffFiles} from './plan/diff.ts';

/** A database that agrees with its files. An archive opened alone has no listing and no choice. */
export type Loaded = {place: Location; catalog: Catalog; listing?: Listing; choice?: Choice; unreadDays: string[]};

export type SyncOptions = {
  load: LoadRequest;
  /** The files were checked in full a moment ago, and are expected only to have grown since. */
  watched: boolean;
  /** Called before the database is changed. */
  onWrite(): void;
  /** Reads the files, for an engine that keeps only its catalog in the database and its rows elsewhere. */
  ingest?: Ingest;
};

/** How often a load starts again because its files were rotated under it. */
const maxListings = 3;

/** An archive or the cache may lie in the very folder that is read. */
function withoutOurOwn(listing: Listing, {database}: Location): Listing {
  const cache = realPath(cacheFolder());
  const isOurs = ({path}: SourceFile) => path.replace(/-(wal|shm|journal)$/, '') === database || isInCache(path, cache);
  return {...listing, files: listing.files.filter(file => !isOurs(file))};
}

/** A followed file is away for a moment while it is rotated, and an archive stands in for the files that it holds. */
function checkMissing({missing}: Listing, {files: entries}: Catalog, {isArchive}: Location, watched: boolean): void {
  for (const {path, error} of watched ? [] : missing) {
    const stem = realPath(path).replace(/[*?[{].*/, '');
    if (!isArchive || !entries.some(entry => entry.path.startsWith(stem))) throw error;
  }
}

async function syncFiles(db: Database, place: Location, listing: Listing, {onWrite, ...options}: SyncOptions) {
  const {load, watched} = options;
  const catalog = readCatalog(db);
  checkMissing(listing, catalog, place, watched);
  const synced: Loaded = {place, catalog, listing, unreadDays: []};
  for (const days of daysToTry(listing.files, load.days)) {
    const isNeeded = (file: SourceFile) => mayHoldDays(file, days) || catalog.identities.has(file.path);
    const files = listing.files.filter(isNeeded);
    synced.unreadDays = daysOf(listing.files.filter(file => !isNeeded(file)));
    const {known, unknown} = recall(files, catalog, place.key);
    let found = diffFiles(known, catalog, place);
    if (unknown.length > 0 || !isUpToDate(found)) {
      onWrite();
      load.onProgress?.({file: (unknown[0] ?? files[0])?.name ?? '', bytes: 0, totalBytes: undefined, rows: 0});
      const updated = await (await import('../store/update.ts')).update(db, catalog, {place, files, ...options});
      found = updated.found;
      if (updated.moved) return {...synced, choice: found.choice, moved: true};
    }
    synced.choice = found.choice;
    const ofDay = new Set(files.filter(file => file.days && file.days.last === days.to).map(({path}) => path));
    if (catalog.files.some(({path, reading}) => ofDay.has(path) && reading?.tally.rows)) break;
  }
  return {...synced, moved: false};
}

async function syncOnce(place: Location, options: SyncOptions): Promise<Loaded & {moved: boolean}> {
  const mayBeMissing = options.watched || (place.isArchive && existsSync(place.database));
  const listing = place.isReadOnly ? undefined : withoutOurOwn(await listFiles(place.request, {mayBeMissing}), place);
  return retryWhileBusy(async () => {
    openDatasetFolder(place.folder, place.paths);
    const isFirstLoad = !existsSync(place.database);
    const db = openDatabase(place);
    try {
      if (listing) return await syncFiles(db, place, listing, options);
      return {place, catalog: readCatalog(db), unreadDays: [], moved: false};
    } catch (error) {
      // Others need the disk too, so what filled it is not left there.
      if (isFirstLoad && isDiskFull(error) && isSoleUser(db)) discardDatabase(place);
      throw error;
    } finally {
      // This also rolls back whatever a failure left uncommitted.
      db.close();
    }
  }, options.load.signal);
}

/** Brings a database up to date. When nothing has changed, the files are only listed and no parser is loaded. */
export async function sync(place: Location, options: SyncOptions): Promise<Loaded> {
  let hasWritten = false;
  const onWrite = () => {
    hasWritten = true;
    options.onWrite();
  };
  for (let listings = 1; ; listings++) {
    const {moved, ...synced} = await syncOnce(place, {...options, onWrite});
    if (moved && listings < maxListings) continue;
    if (hasWritten && !options.watched) evict(place);
    return synced;
  }
}
