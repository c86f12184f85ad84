import {posix, resolve} from 'node:path';
import {isUrl} from '../../../loaders/discover.ts';
import type {SourceFile} from '../../../loaders/discover.ts';
import {compareNatural} from '../../../loaders/natural-order.ts';
import {isGlob, isHidden} from '../../../loaders/sources/names.ts';
import {partitionOf} from '../../../loaders/sources/partitions.ts';
import {refuseTable} from '../../../loaders/sources/tables.ts';
import {DataError} from '../../../query/errors.ts';
import {displayPath} from '../../../query/paths.ts';
import {sql} from '../../../query/sql.ts';
import {SparkError} from '../connect/errors.ts';
import {pathOfUri, unsupportedError} from './errors.ts';
import type {LoadContext} from './context.ts';

export type ClusterFile = SourceFile & {
  /** What Spark calls it. */
  uri: string;
};

/** Spark never lists these folders, so they are asked for by name. */
const tableLogs = ['_delta_log', '.hoodie'];

function escaped(path: string): string {
  return path.replaceAll(/[*?[\]{}\\]/g, '\\$&');
}

/** The path that makes Spark read just this file. */
export function exactPath({uri}: ClusterFile): string {
  return escaped(decodeURIComponent(uri));
}

/** A bare path is a shared folder's, whatever the cluster's default file system is. */
function clusterPath(givenPath: string): string {
  if (isUrl(givenPath)) return givenPath.replace(/\/+$/, '');
  const here = `${resolve()}/`;
  const path = resolve(givenPath);
  return `file://${path.startsWith(here) ? escaped(here) + path.slice(here.length) : path}`;
}

async function readIfExists(context: LoadContext, path: string) {
  try {
    return await context.read({format: 'binaryFile', paths: [path]});
  } catch (error) {
    if (error instanceof SparkError && error.condition === 'PATH_NOT_FOUND') return undefined;
    throw error;
  }
}

function depthOf(url: string): number {
  return url.replace(/^[^:]+:(\/\/[^/]*)?/, '').split('/').length;
}

async function refuseTables(context: LoadContext, folder: string, files: readonly ClusterFile[]): Promise<void> {
  const discovered = files.filter(({named}) => !named);
  for (const {name} of discovered) refuseTable(name);
  const roots = discovered
    .filter(({uri}) => uri.endsWith('.parquet'))
    .map(({uri}) => uri.replace(/\/([^/]*=.*|[^/]*)$/, ''));
  const maxDepth = Math.max(...new Set(roots.map(depthOf)));
  for (let root = folder; depthOf(root) <= maxDepth; root += '/*') {
    for (const log of tableLogs) {
      if (await readIfExists(context, `${root}/${log}`)) refuseTable(`${root.replace(/^file:\/\//, '')}/${log}`);
    }
  }
}

async function listPath(context: LoadContext, givenPath: string): Promise<ClusterFile[]> {
  const pattern = clusterPath(givenPath);
  if (isHidden(posix.basename(pattern))) throw unsupportedError(givenPath, 'a file whose name starts with _ or a dot');
  const found = await readIfExists(context, pattern);
  if (!found)
    throw new DataError(`${givenPath}: the cluster finds no such file or folder. It is Spark that opens paths.`);
  const rows = await context.rows(sql`SELECT _source.file_path, length, unix_millis(modificationTime) FROM ${found}`);
  const files = rows.map(([uri, size, modifiedMs]): ClusterFile => {
    const path = pathOfUri(String(uri));
    return {
      uri: String(uri),
      path,
      name: displayPath(path),
      kind: 'remote',
      size: Number(size),
      modifiedMs: Number(modifiedMs),
      stamp: `${size}:${modifiedMs}`,
      named: !isGlob(givenPath) && depthOf(String(uri)) === depthOf(pattern),
      ...partitionOf(path),
    };
  });
  await refuseTables(context, pattern, files);
  return files;
}

/** The files that the cluster finds under some paths, in natural order. It does not show empty ones. */
export async function listOnCluster(context: LoadContext, paths: readonly string[]): Promise<ClusterFile[]> {
  const files = new Map<string, ClusterFile>();
  for (const path of paths) {
    for (const file of await listPath(context, path)) if (!files.get(file.uri)?.named) files.set(file.uri, file);
  }
  return [...files.values()].sort((a, b) => compareNatural(a.path, b.path));
}
