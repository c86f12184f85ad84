import type {FileSummary, Micros} from '../../query/dataset.ts';
import {textOf} from '../../query/fields.ts';
import {kindOfFile} from '../../query/sources.ts';
import {countIf, sql} from '../../query/sql.ts';
import {compareValues} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Context, Selection} from '../analysis.ts';
import {hasLevelOrStatus, isError} from '../log/errors.ts';
import {kindFieldName} from '../log/log.ts';
import {listedBadLines} from '../shared/bad-lines.ts';
import {columns, figure, keyColumn, timeCell} from '../shared/columns.ts';

const maxKindsNamed = 3;

type Source = {
  name: string;
  files: FileSummary[];
  rows: number;
  rowsByKind: Map<string, number>;
  /** Null while no row has a level or a status. */
  errors: number | null;
  first?: Micros;
  last?: Micros;
  rejected: number;
};

/** Each file with its source, which has no rows yet. */
function emptySources({log}: Context): Map<string, {file: FileSummary; source: Source}> {
  const byName = new Map<string, Source>();
  const byPath = new Map<string, {file: FileSummary; source: Source}>();
  for (const file of log.dataset.files) {
    const name = log.sources.get(file.path);
    if (name === undefined) continue;
    const source: Source = byName.get(name) ?? {
      name,
      files: [],
      rows: 0,
      rowsByKind: new Map(),
      errors: null,
      rejected: 0,
    };
    source.files.push(file);
    byName.set(name, source);
    byPath.set(file.path, {file, source});
  }
  return byPath;
}

async function countedSources(context: Context): Promise<Source[]> {
  const {db, log, scope} = context;
  const byPath = emptySources(context);
  const [error, isJudged] = [isError(log), hasLevelOrStatus(log)];
  const kindField = log.fields.find(({name}) => name === kindFieldName);
  const flag = (condition = sql`1 = 0`) => sql`CASE WHEN ${condition} THEN 1 END`;
  const groups = await db.query(sql`
    SELECT _file, _row_kind, COUNT(*), COUNT(_error), COUNT(_judged), MIN(_time), MAX(_time) FROM (
      SELECT _file, _time, ${kindField ? textOf(kindField) : ''} AS _row_kind, ${flag(error)} AS _error, ${flag(isJudged)} AS _judged
      FROM ${scope.from})
    GROUP BY _file, _row_kind`);
  for (const [path, rowKind, rows, errors, judged, first, last] of groups) {
    const {file, source} = byPath.get(String(path)) ?? {};
    if (!file || !source) continue;
    const kind = rowKind ? String(rowKind) : kindOfFile(file);
    source.rows += Number(rows);
    source.rowsByKind.set(kind, (source.rowsByKind.get(kind) ?? 0) + Number(rows));
    if (Number(judged) > 0) source.errors = (source.errors ?? 0) + Number(errors);
    if (first !== null) source.first = Math.min(source.first ?? Infinity, Number(first));
    if (last !== null) source.last = Math.max(source.last ?? -Infinity, Number(last));
  }
  const rejects = sql`SELECT file, ${countIf(sql`cause = 'rejected'`)} FROM ${listedBadLines(log, scope.period)} GROUP BY file`;
  for (const [path, lines] of log.dataset.rejects.rows > 0 ? await db.query(rejects) : []) {
    const source = byPath.get(String(path))?.source;
    if (source) source.rejected += Number(lines);
  }
  return [...new Set([...byPath.values()].map(({source}) => source))];
}

function isUnopened({damage, rows, rejected}: FileSummary): boolean {
  return damage !== undefined && rows + rejected === 0;
}

/** The kinds of a source's rows, commonest first, or else of its files. */
function kindsOf({rowsByKind, files}: Source): string {
  if (files.every(isUnopened)) return 'unreadable';
  const ofRows = [...rowsByKind].sort((a, b) => b[1] - a[1] || compareValues(a[0], b[0])).map(([kind]) => kind);
  const filled = files.filter(({rows}) => rows > 0);
  const kinds = ofRows.length > 0 ? ofRows : [...new Set((filled.length > 0 ? filled : files).map(kindOfFile))];
  return kinds.slice(0, maxKindsNamed).join(', ') + (kinds.length > maxKindsNamed ? ' and more' : '');
}

function selectCell({log}: Context, source: Source, column: string | undefined): Selection {
  const {name, rows, errors, rejected, files} = source;
  const where = sql`_source = ${name}`;
  const error = isError(log);
  const time = column === 'first' || column === 'last' ? source[column] : undefined;
  if (column === 'rejected') {
    const label = `${counted(rejected, 'rejected line')} of ${name}`;
    return {label, where, shownBy: 'rejects', files: files.map(({path}) => path)};
  }
  if (column === 'errors' && error && errors !== null) {
    return {label: `${counted(errors, 'error')} of ${name}`, where: sql`${where} AND ${error}`};
  }
  if (time !== undefined)
    return {label: `rows at the ${column} time of ${name}`, where: sql`${where} AND _time = ${time}`};
  return {label: `${counted(rows, 'row')} of ${name}`, where};
}

export const sources: Analysis = {
  id: 'sources',
  title: 'Sources',
  description: 'each log with its rotations: its kind, rows, errors and dates',
  options: [],
  offered: log => new Set(log.sources.values()).size > 1,
  async run(context) {
    const {log, step, origin, rows} = context;
    // A log that fell silent in the chosen dates is worth seeing. One that a filter left out is not.
    const isFiltered = step.where.length > 0 || origin !== undefined;
    const found = (await countedSources(context))
      .filter(source => source.rows > 0 || !isFiltered)
      .sort((a, b) => (b.errors ?? 0) - (a.errors ?? 0) || b.rows - a.rows || compareValues(a.name, b.name));
    return {
      summary: [figure('sources', 'count', found.length)],
      columns: [
        {...keyColumn('source'), field: '_source'},
        ...columns({kind: 'value', rows: 'count', errors: 'count', first: 'time', last: 'time', rejected: 'count'}),
      ],
      rows: found.map(source => {
        const known = (count: number): number | null => (source.files.every(isUnopened) ? null : count);
        const times = [source.first, source.last].map(time => timeCell(time, log.clock));
        return [source.name, kindsOf(source), known(source.rows), source.errors, ...times, known(source.rejected)];
      }),
      leading: ['source', 'rows', 'errors', 'last', 'kind'],
      compared: 'rows',
      notes:
        rows > 0 && found.some(source => source.rows > 0 && source.errors === null)
          ? ['A source whose rows have no level or status has no count of errors.']
          : [],
      select: (at, column) => found[at] && selectCell(context, found[at], column),
    };
  },
};
