import type {Field, FileSummary, Table} from '../../../query/dataset.ts';
import {columnOf} from '../../../query/fields.ts';
import {mayNameLevel} from '../../../query/levels.ts';
import {list, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {timeFieldOf} from '../../../ingest/read/record-time.ts';
import {severityFields} from '../../../ingest/read/tally.ts';
import type {LoadContext} from './context.ts';
import {fileIndexOfRow} from './order.ts';
import type {Outcome} from './record-stats.ts';
import type {PlannedFile} from './records.ts';

const sumOf = (numbers: readonly number[]) => numbers.reduce((sum, number) => sum + number, 0);

async function countsByFile(context: LoadContext, from: Sql, fields: readonly Field[]) {
  const severities = fields.filter(
    ({name, kind}) => severityFields.includes(name) && (name !== 'status' || kind === 'integer'),
  );
  const counts = [sql`COUNT(*), COUNT(_time), COUNT(_local), MIN(_time), MAX(_time)`];
  const levelCounts = severities.map(field => sql`COUNT(${columnOf(field)})`);
  const found = await context.rows(
    sql`SELECT ${fileIndexOfRow}, ${list([...counts, ...levelCounts])} FROM ${from} GROUP BY 1`,
  );
  return new Map(
    found.map(row => {
      const [fileIndex, rows = 0, timed = 0, local = 0, first = 0, last = 0, ...levelled] = row.map(Number);
      const span = timed > 0 ? {first, last} : undefined;
      return [fileIndex, {rows, timed, local, span, hasAllLevels: levelled.includes(rows)}];
    }),
  );
}

/** What a typed table holds, as a whole and by file. `listedUntimed` counts the rows without a time in files with times. */
export async function describeTable(
  context: LoadContext,
  {from, fields}: Pick<Table, 'from' | 'fields'>,
  plannedFiles: readonly PlannedFile[],
  outcomes: readonly Outcome[],
) {
  const counts = await countsByFile(context, from, fields);
  const names = fields.map(field => field.name);
  const files = plannedFiles.map(({file, format, layout, reader, timeRule}): FileSummary => {
    const {rows = 0, timed = 0, span, hasAllLevels} = counts.get(file.fileIndex) ?? {};
    const rejects = outcomes.filter(({fileIndex, status}) => fileIndex === file.fileIndex && status === 'rejected');
    return {
      path: file.path,
      format,
      kind: reader.plan?.kind,
      bytes: file.size,
      rows,
      rejected: sumOf(rejects.map(({lines}) => lines)),
      modifiedMs: file.modifiedMs,
      span,
      unlistedUntimed: timeRule || (layout.table ?? 'log') !== 'log' ? 0 : rows - timed,
      levels: hasAllLevels ? 'all' : names.some(mayNameLevel) ? undefined : 'none',
      addedFields: reader.addedFields,
    };
  });

  const total = (key: 'rows' | 'timed' | 'local') => sumOf([...counts.values()].map(each => each[key]));
  const [rows, timed, local] = [total('rows'), total('timed'), total('local')];
  const spans = files.flatMap(({span}) => span ?? []);
  const [timeField, ...others] = new Set(
    plannedFiles.flatMap(({timeRule}) => (timeRule ? [timeFieldOf(timeRule, names)] : [])),
  );
  const table: Table = {
    from,
    fields,
    rows,
    untimed: rows - timed,
    span:
      timed > 0
        ? spans.reduce((a, b) => ({first: Math.min(a.first, b.first), last: Math.max(a.last, b.last)}))
        : undefined,
    clock: local === 0 ? 'zoned' : local === timed ? 'local' : 'mixed',
    timeField: others.length === 0 ? timeField : undefined,
  };
  const ofTimedFiles = plannedFiles.flatMap(({file, timeRule}) => (timeRule && counts.get(file.fileIndex)) ?? []);
  return {table, files, listedUntimed: sumOf(ofTimedFiles.map(each => each.rows - each.timed))};
}
