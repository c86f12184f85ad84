import type {SourceFile} from '../../loaders/discover.ts';
import {ReadError} from '../../loaders/errors.ts';
import type {LoadRequest} from '../../query/engine.ts';
import type {CatalogWriter} from '../catalog/catalog-writer.ts';
import type {Catalog} from '../catalog/catalog.ts';
import {checkTimeFlag} from '../flag-errors.ts';
import {localPath} from '../list/remote-copies.ts';
import type {Location} from '../location.ts';
import type {Identified} from '../plan/choose.ts';
import {reserveDiskSpace} from '../write/disk-space.ts';

/** Each fetch starts a client, which takes longer than most files do to arrive. */
const maxParallelFetches = 4;

/** A stored identity holds while the file and the way of reading it are both unchanged. */
const identityStamp = (file: SourceFile, key: string) => `${key}:${file.stamp}`;

/** Splits files into those whose identity is in the catalog and those that have to be opened. */
export function storedIdentities(files: readonly SourceFile[], {identities}: Catalog, key: string) {
  const known: Identified[] = [];
  const unknown: SourceFile[] = [];
  for (const file of files) {
    const stored = identities.get(file.path);
    if (stored?.stamp === identityStamp(file, key)) known.push({file, identity: stored.identity});
    else unknown.push(file);
  }
  return {known, unknown};
}

async function fetchAndIdentify(file: SourceFile, location: Location) {
  const {identifyFile, reasonWithoutName} = await import('./identify-file.ts');
  try {
    return await identifyFile({local: await localPath(file, location), name: file.name}, location.request);
  } catch (error) {
    if (!(error instanceof ReadError)) throw error;
    // Only fetching can fail here, and it may work next time.
    return {identity: {is: 'unreadable' as const, reason: reasonWithoutName(file.name, error)}, fields: []};
  }
}

/** Gives a function that identifies one of the files, while the remote ones that follow it are fetched. */
function withPrefetch(files: readonly SourceFile[], location: Location) {
  const started: ReturnType<typeof fetchAndIdentify>[] = [];
  return (at: number) => {
    for (let ahead = at; ahead < at + maxParallelFetches && files[ahead]?.kind === 'remote'; ahead++) {
      // A failure is thrown when its turn comes.
      (started[ahead] ??= fetchAndIdentify(files[ahead]!, location)).catch(() => {});
    }
    return started[at] ?? fetchAndIdentify(files[at]!, location);
  };
}

/** The identity of each file. Those that are not in the catalog are found from the file's start, and saved. */
export async function identifyFiles(
  files: readonly SourceFile[],
  writer: CatalogWriter,
  {location, request}: {location: Location; request: LoadRequest},
): Promise<Identified[]> {
  const {known, unknown} = storedIdentities(files, writer.catalog, location.key);
  const identities = new Map(known.map(({file, identity}) => [file, identity]));
  const fields = new Set<string>();
  const remoteBytes = unknown.reduce((bytes, {kind, size}) => bytes + (kind === 'remote' ? size : 0), 0);
  reserveDiskSpace(location, remoteBytes);
  const identify = withPrefetch(unknown, location);
  for (const [at, file] of unknown.entries()) {
    request.signal?.throwIfAborted();
    request.onProgress?.({file: file.name, bytes: 0, totalBytes: undefined, rows: 0});
    const {identity, fields: seen} = await identify(at);
    identities.set(file, identity);
    const stamp = identityStamp(file, location.key);
    writer.setIdentity(file.path, identity.is === 'unreadable' ? undefined : {stamp, identity});
    for (const field of [...seen, ...Object.keys(file.partition)]) fields.add(field);
  }
  const paths = new Set(files.map(({path}) => path));
  for (const path of writer.catalog.identities.keys()) if (!paths.has(path)) writer.setIdentity(path, undefined);

  // A typo in --time is reported before a long load, unless the field could still turn up further on.
  const mayGainFields = [...identities.values()].some(found => found.is === 'log' && /json|logfmt/.test(found.format));
  if (writer.catalog.files.length === 0 && !mayGainFields) checkTimeFlag(location.request.source.time, [...fields]);
  return files.flatMap(file => {
    const identity = identities.get(file);
    return identity ? [{file, identity}] : [];
  });
}
