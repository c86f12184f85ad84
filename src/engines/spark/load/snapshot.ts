import type {Dataset, Table} from '../../../query/dataset.ts';
import {list, name, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {lookupRequest} from '../../../ingest/request.ts';
import type {EngineRequest} from '../../../ingest/request.ts';
import {hashOf} from '../../../cache/hash.ts';
import type {Session} from '../connect/session.ts';
import {loadFiles} from './files.ts';
import type {ClusterFile} from './listing.ts';
import type {LoadContext} from './context.ts';

export type Selection = {files: readonly ClusterFile[]; lookupFiles: readonly ClusterFile[]};

/** Some files as they were when the cluster read them. */
export type Snapshot = {
  dataset: Omit<Dataset, 'unreadDays'>;
  /** The lines of the log's text files. */
  lines: Sql;
  /** The `_order` and `_last` line of the log's records that have several. */
  spans?: Sql;
  /** The query behind each name that the dataset's SQL uses. */
  views: Map<string, Sql>;
};

const emptyLog: Table = {
  from: sql`(SELECT 0L AS _time, 0 AS _local, 0L AS _order, '' AS _file, 0L AS _line LIMIT 0)`,
  fields: [],
  rows: 0,
  untimed: 0,
  clock: 'zoned',
};
const noBadLines = sql`(SELECT '' AS file, 0L AS line, '' AS reason, '' AS text, 0L AS _order, 0L AS _time, 0 AS _local, '' AS cause LIMIT 0)`;

export function versionOf({files, lookupFiles}: Selection): string {
  return hashOf([files, lookupFiles].map(some => some.map(({uri, stamp}) => [uri, stamp])));
}

export async function takeSnapshot(
  context: LoadContext,
  selection: Selection,
  request: EngineRequest,
): Promise<Snapshot> {
  const indexedFiles = [...selection.files, ...selection.lookupFiles].map((file, fileIndex) => ({...file, fileIndex}));
  const {join} = request.source;
  const main = await loadFiles(context, indexedFiles.slice(0, selection.files.length), request);
  const lookup =
    join === undefined
      ? undefined
      : await loadFiles(context, indexedFiles.slice(selection.files.length), lookupRequest(join, request));
  const loaded = new Map([
    ...main.tables,
    ...[...(lookup?.tables.values() ?? [])].map(table => ['lookup', table] as const),
  ]);

  // The names are the same in every session, so SQL written for one engine process holds for the next.
  const views = new Map<string, Sql>();
  const addView = (view: string, froms: readonly Sql[]): Sql => {
    views.set(
      view,
      list(
        froms.map(from => sql`SELECT * FROM ${from}`),
        ' UNION ALL ',
      ),
    );
    return name(view);
  };
  const tableNamed = (key: string): Table => {
    const table = loaded.get(key)?.table ?? emptyLog;
    return {...table, from: addView(`_${key}`, [table.from])};
  };
  const others = [...loaded.keys(), ...(lookup ? ['lookup'] : [])];
  const files = [...main.files, ...(lookup?.files ?? []).map(file => ({...file, unlistedUntimed: 0}))];
  const found = [...loaded.values()].flatMap(table => table.badLines ?? []);
  const badLines = {
    from: addView('_bad_lines', [noBadLines, ...found.map(({from}) => from)]),
    rows: found.reduce((sum, {rows}) => sum + rows, 0),
  };
  const rejects = {
    from: sql`(SELECT * FROM ${badLines.from} WHERE cause = 'rejected')`,
    rows: files.reduce((sum, {rejected}) => sum + rejected, 0),
  };
  const dataset = {
    version: versionOf(selection),
    profile: main.profile,
    layouts: main.layouts,
    tables: {...Object.fromEntries(others.map(key => [key, tableNamed(key)])), log: tableNamed('log')},
    rejects,
    badLines,
    files,
    skippedLogs: main.skippedLogs,
    notes: [...main.notes, ...(lookup?.notes ?? [])],
  };
  return {dataset, lines: main.lines, spans: main.tables.get('log')?.spans, views};
}

/** Makes queries see this snapshot. No signal stops it, since half of the names would be worse than either. */
export async function publish(session: Session, {views}: Snapshot): Promise<void> {
  for (const [view, query] of views) await session.defineView(view, query);
}
