import type {Field, FileSummary, Table} from '../../../query/dataset.ts';
import {list, name, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {groupedNotes, oddityNotes} from '../../../ingest/dataset/note-text.ts';
import {timeFieldOf, unreadableTimes} from '../../../ingest/read/record-time.ts';
import type {ReadFlags} from '../../../ingest/request.ts';
import type {LineStatus} from '../formats/format.ts';
import {typedValue} from '../formats/tokens.ts';
import {fileIndexOfRow, lineOfRow, perFile} from './order.ts';
import {recordsOf} from './records.ts';
import type {PlannedFile} from './records.ts';
import {fieldsOf, outcomesOf} from './record-stats.ts';
import type {Outcome} from './record-stats.ts';
import {withTimes} from './times.ts';
import {unsupportedError} from './errors.ts';
import type {LoadContext} from './context.ts';

export type LoadedTable = {
  table: Table;
  /** A table like `Dataset.rejects`, if any line was rejected. */
  rejects?: Sql;
  /** What to say if those lines are all there is. */
  unreadable?: string;
  files: FileSummary[];
  notes: string[];
};

function countLines(outcomes: readonly Outcome[], ...statuses: (LineStatus | null)[]): number {
  return outcomes.reduce((sum, {status, lines}) => sum + (statuses.includes(status) ? lines : 0), 0);
}

function summaries(plannedFiles: readonly PlannedFile[], outcomes: readonly Outcome[]): FileSummary[] {
  return plannedFiles.map(({file, format}) => {
    const own = outcomes.filter(({fileIndex}) => fileIndex === file.fileIndex);
    return {
      path: file.path,
      format,
      bytes: file.size,
      rows: countLines(own, null, 'warning'),
      rejected: countLines(own, 'rejected'),
    };
  });
}

function odditiesOf(outcomes: readonly Outcome[], withoutTime: number): Record<string, number> {
  const counts: Record<string, number> = withoutTime > 0 ? {[unreadableTimes]: withoutTime} : {};
  for (const {status, reason, lines} of outcomes) {
    if (reason !== null && status !== 'rejected') counts[reason] = (counts[reason] ?? 0) + lines;
  }
  return counts;
}

async function describeTable(
  context: LoadContext,
  from: Sql,
  fields: Field[],
  plannedFiles: readonly PlannedFile[],
): Promise<Table> {
  const [counts = []] = await context.rows(
    sql`SELECT COUNT(*), COUNT(_time), COUNT(_local), MIN(_time), MAX(_time) FROM ${from}`,
  );
  const [rows = 0, timed = 0, local = 0, first = 0, last = 0] = counts.map(Number);
  const names = fields.map(field => field.name);
  const [timeField, ...others] = new Set(
    plannedFiles.flatMap(({timeRule}) => (timeRule ? [timeFieldOf(timeRule, names)] : [])),
  );
  return {
    from,
    fields,
    rows,
    untimed: rows - timed,
    span: timed > 0 ? {first, last} : undefined,
    clock: local === 0 ? 'zoned' : local === timed ? 'local' : 'mixed',
    timeField: others.length === 0 ? timeField : undefined,
  };
}

/** The rejected lines, each with the time of the record before it, or else after it. */
function rejectsOf(records: Sql, rows: Sql, path: Sql): Sql {
  const merged = sql`
    SELECT _order, _outcome.reason AS reason, _rejected AS text, NULL AS _at FROM ${records} WHERE _outcome.status = 'rejected'
    UNION ALL SELECT _order, NULL, NULL, struct(_time, _local) FROM ${rows} WHERE _time IS NOT NULL`;
  const lastAt = (direction: Sql) =>
    sql`last(_at, true) OVER (PARTITION BY ${fileIndexOfRow} ORDER BY _order ${direction} ROWS UNBOUNDED PRECEDING)`;
  return sql`
    SELECT ${path} AS file, ${lineOfRow} AS line, reason, text, _order, _near._time, _near._local
    FROM (SELECT *, COALESCE(${lastAt(sql`ASC`)}, ${lastAt(sql`DESC`)}) AS _near FROM (${merged})) WHERE reason IS NOT NULL`;
}

/** Makes one typed table of some files, and keeps it on the cluster. */
export async function loadTable(
  context: LoadContext,
  plannedFiles: readonly PlannedFile[],
  lines: Sql,
  {dateOrder}: ReadFlags,
): Promise<LoadedTable> {
  const files = plannedFiles.map(({file}) => file);
  const records = await context.checkpoint(recordsOf(plannedFiles, lines));
  const outcomes = await outcomesOf(context, records);
  const unsupported = outcomes.find(({status}) => status === 'unsupported');
  const nameOf = ({fileIndex}: Outcome) => files.find(file => file.fileIndex === fileIndex)?.name;
  if (unsupported)
    throw unsupportedError(`${nameOf(unsupported)}, line ${unsupported.firstLine}`, String(unsupported.reason));

  const fields = await fieldsOf(context, records, plannedFiles);
  const timed = await withTimes(context, records, plannedFiles, dateOrder);
  const path = perFile(files, 'string', file => file.path);
  const columns = fields.map(
    field => sql`${typedValue(sql`_cells[${field.name}]`, field.kind)} AS ${name(field.column)}`,
  );
  const own = sql`_time, _local, _order, ${path} AS _file, ${lineOfRow} AS _line`;
  const from = await context.checkpoint(sql`SELECT ${list([...columns, own])} FROM ${timed.from}`);
  const rejected = outcomes.find(({status}) => status === 'rejected');
  const rejects = rejected && (await context.checkpoint(rejectsOf(records, from, path)));
  context.release(records);

  const readerNotes = plannedFiles.flatMap(({file, reader}) => reader.notes.map(remark => ({name: file.name, remark})));
  return {
    table: await describeTable(context, from, fields, plannedFiles),
    rejects,
    unreadable:
      rejected && `${nameOf(rejected)}: nothing in it could be read. Line ${rejected.firstLine}: ${rejected.reason}.`,
    files: summaries(plannedFiles, outcomes),
    notes: [...groupedNotes([...readerNotes, ...timed.notes]), ...oddityNotes(odditiesOf(outcomes, timed.unreadable))],
  };
}
