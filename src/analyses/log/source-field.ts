// `_source` as SQL. The expression is a part of every query, so it has to stay short for thousands of files. Sorted by
// path, the files fall into runs that share a source or that are each their own, and a tree of comparisons finds the
// run of a row's `_file`. An engine evaluates none of it unless the query names the field.

import type {Dataset} from '../../query/dataset.ts';
import {sourceField} from '../../query/fields.ts';
import {absolutePath} from '../../query/paths.ts';
import {commonFolder, sourceOf} from '../../query/sources.ts';
import {integer, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Relation} from './log.ts';

/** Files from a path on. Without a source, each is its own. */
type Run = {from: string; source?: string};

/** Each file's source, by its path. The lookup of `--join` is no source. */
export function sourcesOf({files}: Dataset, join: string | undefined): Map<string, string> {
  const all = files.map(({path}) => path);
  const paths = join !== undefined && all.at(-1) === absolutePath(join) ? all.slice(0, -1) : all;
  const folder = commonFolder(paths);
  return new Map(paths.map(path => [path, sourceOf(path, folder)]));
}

function runsOf(sources: ReadonlyMap<string, string>, folder: string): Run[] {
  // Engines compare text by its UTF-8 bytes.
  const sorted = [...sources].map(([path, source]) => ({path, source, bytes: Buffer.from(path)}));
  sorted.sort((a, b) => Buffer.compare(a.bytes, b.bytes));
  const runs: Run[] = [];
  for (const [at, {path, source}] of sorted.entries()) {
    const isAlone = source !== sorted[at - 1]?.source && source !== sorted[at + 1]?.source;
    const run = {from: path, source: isAlone && folder + source === path ? undefined : source};
    if (runs.length === 0 || runs.at(-1)?.source !== run.source) runs.push(run);
  }
  return runs;
}

function sourceIn(runs: readonly Run[], ownPath: Sql): Sql {
  const middle = runs.length >> 1;
  const {from = '', source} = runs[middle] ?? {};
  if (middle === 0) return source === undefined ? ownPath : sql`${source}`;
  const [before, after] = [sourceIn(runs.slice(0, middle), ownPath), sourceIn(runs.slice(middle), ownPath)];
  return sql`CASE WHEN _file < ${from} THEN ${before} ELSE ${after} END`;
}

export function withSource({from, fields}: Relation, sources: ReadonlyMap<string, string>): Relation {
  const folder = commonFolder([...sources.keys()]);
  const [only] = sources.size === 1 ? sources.values() : [];
  const ownPath = sql`SUBSTR(_file, ${integer(Array.from(folder).length + 1)})`;
  const source = only ?? sourceIn(runsOf(sources, folder), ownPath);
  // A log's own field of that name, as in an export from Elasticsearch, keeps it.
  const isTaken = fields.some(({name}) => name === sourceField.name);
  return {
    from: sql`(SELECT *, ${source} AS _source FROM ${from})`,
    fields: isTaken ? fields : [...fields, sourceField],
  };
}
