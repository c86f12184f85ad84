import {mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {deserialize, serialize} from 'node:v8';
import {crc32} from 'node:zlib';
import type {Sql} from '../query/sql.ts';
import type {Row} from '../query/value.ts';
import {hashOf} from './hash.ts';

/** An answer that came quicker than this is found again as fast as it is read back. */
const minSavedMs = 2;
const maxCells = 500_000;
const maxBytes = 8 * 2 ** 20;
const maxResults = 500;

export function readRows(path: string): Row[] | undefined {
  try {
    const bytes = readFileSync(path);
    const body = bytes.subarray(4);
    return bytes.readUInt32LE() === crc32(body) ? deserialize(body) : undefined;
  } catch {
    return undefined;
  }
}

export function writeRows(folder: string, version: string, name: string, rows: Row[]): void {
  const body = serialize(rows);
  if (body.length > maxBytes) return;
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32LE(crc32(body));
  const partial = join(folder, `${name}.${process.pid}`);
  try {
    mkdirSync(folder, {recursive: true, mode: 0o700});
    const names = readdirSync(folder);
    const outdated = names.length >= maxResults ? names : names.filter(other => !other.startsWith(version));
    for (const other of outdated) rmSync(join(folder, other), {force: true});
    writeFileSync(partial, Buffer.concat([checksum, body]));
    renameSync(partial, join(folder, name));
  } catch {
    // An answer that cannot be saved is only worked out again.
  }
}

/** Such a query may be quick now, but a later process would first have to build the kept table again. */
function readsKept({parts}: Sql): boolean {
  return parts.some(
    part => typeof part !== 'string' && 'call' in part && (part.call === 'kept' || part.args.some(readsKept)),
  );
}

/** The rows of a query on one version of the data, from an earlier run if there was one. Each is a file of its own. */
export async function cachedRows(
  {folder: datasetFolder, version}: {folder: string; version: string},
  query: Sql,
  run: () => Row[] | Promise<Row[]>,
): Promise<Row[]> {
  const folder = join(datasetFolder, 'results');
  const name = `${version}-${hashOf(query)}`;
  const saved = readRows(join(folder, name));
  if (saved) return saved;
  const started = performance.now();
  const rows = await run();
  const isWorthSaving = performance.now() - started >= minSavedMs || readsKept(query);
  if (isWorthSaving && rows.length * (rows[0]?.length ?? 0) <= maxCells) writeRows(folder, version, name, rows);
  return rows;
}
