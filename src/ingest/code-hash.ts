// Cached rows are valid only for the code that made them, so cache keys hold a hash of that code. The build replaces
// this file with the two values, which spares each start the reading of the sources.

import {createHash} from 'node:crypto';
import {readdirSync, readFileSync} from 'node:fs';

const source = new URL('../', import.meta.url);

function hashOfSources(folders: readonly string[]): string {
  const hash = createHash('sha256');
  const {dependencies, optionalDependencies} = JSON.parse(readFileSync(new URL('../package.json', source), 'utf8'));
  hash.update(JSON.stringify([dependencies, optionalDependencies]));
  for (const folder of folders) {
    const names = readdirSync(new URL(folder, source), {recursive: true, encoding: 'utf8'});
    for (const name of names.filter(each => each.endsWith('.ts')).sort()) {
      hash.update(readFileSync(new URL(`${folder}/${name}`, source)));
    }
  }
  return hash.digest('hex').slice(0, 24);
}

/** Of the code that decides which rows a file gives. When it changes, an archive reads the files that it still has again. */
export const readerHash = hashOfSources(['loaders', 'profiles', 'ingest/identify', 'ingest/read']);

/** Of the code that decides how the cache holds rows and results. When it changes, the cache is built again. */
export const cacheHash = hashOfSources(['ingest', 'cache', 'computed', 'store', 'engines/duckdb']);
