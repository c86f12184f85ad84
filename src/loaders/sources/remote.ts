import {open, rename, rm, utimes} from 'node:fs/promises';
import {ReadError} from '../errors.ts';
import {runClient} from './client.ts';
import type {RemoteFile, RemoteStore} from './client.ts';
import {hdfs} from './hdfs.ts';
import {isGlob, isHidden} from './names.ts';
import {partitionOf} from './partitions.ts';
import {s3} from './s3.ts';
import type {Discovery, SourceFile} from './source-file.ts';
import {refuseTable} from './tables.ts';

const stores = [hdfs, s3];

function storeOf(url: string): RemoteStore {
  const store = stores.find(({schemes}) => schemes.some(scheme => url.startsWith(`${scheme}://`)));
  if (store) return store;
  const schemes = stores.flatMap(({schemes}) => schemes.map(scheme => `${scheme}://`)).join(', ');
  throw new ReadError(`${url}: only these URLs can be read: ${schemes}. Pipe anything else into \`logdrill -\`.`);
}

/** A Delta table's log is out of sight from a partition or a glob inside it. Most folders have none, or hide it. */
async function deltaLogAbove(store: RemoteStore, segments: readonly string[]): Promise<RemoteFile[]> {
  const inside = segments.findIndex(segment => segment.includes('=') || isGlob(segment));
  return inside < 0 ? [] : store.list(`${segments.slice(0, inside).join('/')}/_delta_log/`).catch(() => []);
}

export async function listRemote(asked: string, problems: Discovery['problems']): Promise<SourceFile[]> {
  const store = storeOf(asked);
  const segments = asked.replace(/\/+$/, '').split('/');
  const [listed, deltaLog] = await Promise.all([
    store.list(asked, reason => problems.push({path: asked, reason: `a folder in it was refused (${reason})`})),
    deltaLogAbove(store, segments),
  ]);
  const literalSegments = isGlob(asked) ? segments.findIndex(isGlob) : segments.length;
  const below = (url: string) => url.split('/').slice(literalSegments);
  // A file that is asked for by name is read, whatever it is a part of.
  if (!listed.some(({url}) => url === asked)) for (const {url} of [...deltaLog, ...listed]) refuseTable(url);
  const files = listed
    .filter(({url}) => url === asked || !below(url).some(isHidden))
    .map(({url, size, modifiedMs}): SourceFile => {
      const named = url === asked || below(url).length === 0;
      const stamp = `${size}:${modifiedMs}`;
      return {path: url, name: url, kind: 'remote', size, modifiedMs, stamp, named, ...partitionOf(url)};
    });
  if (files.length === 0) throw new ReadError(`${asked}: no such file or folder, or it holds no files`);
  return files;
}

/** The copy gets the original's date, from which syslog's year is taken. */
export async function download({path, modifiedMs}: SourceFile, toPath: string): Promise<void> {
  // Under its own name, what a kill left of the copy would pass for all of it.
  const partial = `${toPath}.${process.pid}.part`;
  const copy = await open(partial, 'w', 0o600);
  try {
    await runClient({...storeOf(path).download(path), output: copy.fd});
    await utimes(partial, new Date(), new Date(modifiedMs));
    await rename(partial, toPath);
  } finally {
    await copy.close();
    await rm(partial, {force: true});
  }
}
