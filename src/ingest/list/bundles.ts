// Replaces each tar archive in a listing by its entries, which are then files like any other: each has its own format,
// profile and rotation. A file is read several times, and a compressed archive can only be read from its start, so one
// pass copies the entries into the cache. A copy is named by a hash, never by its entry's path.
import {existsSync, mkdirSync, readdirSync, rmSync} from 'node:fs';
import {join} from 'node:path';
import {openDatasetFolder} from '../../cache/folders.ts';
import type {SourceFile} from '../../loaders/discover.ts';
import {compareNatural} from '../../loaders/natural-order.ts';
import {partitionOf} from '../../loaders/sources/partitions.ts';
import {refuseTable} from '../../loaders/sources/tables.ts';
import type {Location} from '../location.ts';
import type {Bundle, BundleEntry} from './bundle-entries.ts';
import {readState, writeState} from './json-state.ts';
import type {Listing} from './list-files.ts';

/** By path, what each file that might be an archive was found to be. */
type Index = Record<string, {stamp: string; bundle?: Bundle}>;

const tarName = /\.(tar|t[gx]z|tbz2?|tzst)([.-][^/]*)?$/i;
const logName = /\.(log|txt|csv|tsv|json|jsonl|parquet)([.-][^/]*)?$/i;
const maxDepth = 4;

/** Files in folders are not all opened to find out. One that is an archive by another name is reported later. */
function mayBeBundle({path, named, kind, days}: SourceFile): boolean {
  if (tarName.test(path)) return true;
  return kind !== 'remote' && days === undefined && (/\.zip$/i.test(path) || (named && !logName.test(path)));
}

function sourceOf(bundle: SourceFile, {name, size, modifiedMs, copy}: BundleEntry, folder: string): SourceFile {
  const {partition, days = bundle.days} = partitionOf(name);
  return {
    path: `${bundle.path === '-' ? 'stdin' : bundle.path}/${name}`,
    name: `${bundle.name}/${name}`,
    kind: 'copy',
    copy: join(folder, copy),
    size,
    modifiedMs,
    stamp: copy,
    named: false,
    partition: {...bundle.partition, ...partition},
    days,
  };
}

function save(index: Index, folder: string): void {
  mkdirSync(folder, {recursive: true});
  writeState(join(folder, 'index.json'), index);
  const needed = new Set(Object.values(index).flatMap(({bundle}) => bundle?.entries?.map(({copy}) => copy) ?? []));
  for (const name of readdirSync(folder)) {
    if (/^[\da-f]+$/.test(name) && !needed.has(name)) rmSync(join(folder, name), {force: true});
  }
}

export async function withBundlesOpened(listing: Listing, location: Location): Promise<Listing> {
  const folder = join(location.folder, 'entries');
  const stored = readState<Index>(join(folder, 'index.json')) ?? {};
  const index: Index = {};
  const problems = [...listing.problems];
  let isChanged = false;

  async function bundleOf(file: SourceFile): Promise<Bundle | undefined> {
    let known = stored[file.path];
    if (known?.stamp !== file.stamp || known.bundle?.entries?.some(({copy}) => !existsSync(join(folder, copy)))) {
      const {copyEntries} = await import('./bundle-entries.ts');
      const bundle = await copyEntries(file, folder, location);
      // A file that could not be opened is tried again, and is reported when it is identified.
      if (bundle === 'unreadable') return undefined;
      [known, isChanged] = [{stamp: file.stamp, bundle}, true];
    }
    return (index[file.path] = known).bundle;
  }

  async function opened(files: readonly SourceFile[], depth: number): Promise<SourceFile[]> {
    const found: SourceFile[][] = [];
    for (const file of files) {
      const bundle = depth < maxDepth && mayBeBundle(file) ? await bundleOf(file) : undefined;
      const entries = (bundle?.entries ?? []).map(entry => sourceOf(file, entry, folder));
      for (const {name} of entries) refuseTable(name);
      for (const reason of bundle?.problems ?? []) problems.push({path: file.path, reason});
      entries.sort((a, b) => compareNatural(a.path, b.path));
      found.push(bundle?.entries ? await opened(entries, depth + 1) : [file]);
    }
    return found.flat();
  }

  const files = await opened(listing.files, 0);
  if (isChanged || Object.keys(index).length !== Object.keys(stored).length) {
    openDatasetFolder(location.folder, location.paths);
    save(index, folder);
  }
  return {...listing, files, problems};
}
