import type {Dataset, FileSummary, Table} from '../../../query/dataset.ts';
import {list, name, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {groupedNotes, oddityNotes} from '../../../ingest/dataset/note-text.ts';
import {unreadableTimes} from '../../../ingest/read/record-time.ts';
import type {ReadFlags} from '../../../ingest/request.ts';
import {typedValue} from '../formats/tokens.ts';
import {badLinesOf} from './bad-lines.ts';
import {readDeferred} from './deferred.ts';
import {describeTable} from './describe.ts';
import {lineOfRow, perFile} from './order.ts';
import {isRecord, recordsOf, recordsOfRead} from './records.ts';
import type {PlannedFile} from './records.ts';
import {fieldsOf, outcomesOf} from './record-stats.ts';
import type {Outcome} from './record-stats.ts';
import {withTimes} from './times.ts';
import {unsupportedError} from './errors.ts';
import type {LoadContext} from './context.ts';

export type LoadedTable = {
  table: Table;
  /** Absent if every line was understood. */
  badLines?: Dataset['badLines'];
  /** The `_order` of the first and the `_last` line of each record that has several, if any has. */
  spans?: Sql;
  /** What to say if rejected lines are all there is. */
  unreadable?: string;
  files: FileSummary[];
  notes: string[];
};

const isBad = ({status}: Outcome) => status === 'rejected' || status === 'joined';

function odditiesOf(outcomes: readonly Outcome[], known: Record<string, number>, withoutTime: number) {
  const counts: Record<string, number> = withoutTime > 0 ? {[unreadableTimes]: withoutTime, ...known} : {...known};
  for (const outcome of outcomes) {
    if (outcome.reason !== null && !isBad(outcome))
      counts[outcome.reason] = (counts[outcome.reason] ?? 0) + outcome.lines;
  }
  return counts;
}

function nameOf(plannedFiles: readonly PlannedFile[], {fileIndex}: Outcome): string | undefined {
  return plannedFiles.find(({file}) => file.fileIndex === fileIndex)?.file.name;
}

/** The rows of `recordsOf`, with the loaders' in place of those that SQL defers. `held` are the tables behind them. */
async function readRecords(context: LoadContext, plannedFiles: readonly PlannedFile[], lines: Sql) {
  const records = await context.checkpoint(recordsOf(plannedFiles, lines));
  const outcomes = await outcomesOf(context, records);
  const unsupported = outcomes.find(({status}) => status === 'unsupported');
  if (unsupported) {
    const where = `${nameOf(plannedFiles, unsupported)}, line ${unsupported.firstLine}`;
    throw unsupportedError(where, String(unsupported.reason));
  }
  const read = await readDeferred(context, plannedFiles, {lines, records, outcomes});
  if (!read) return {records, outcomes, oddities: {}, held: [records]};
  const others = await context.checkpoint(recordsOfRead(read.plannedFiles, read.from));
  const all = sql`(SELECT * FROM ${records} WHERE NOT _outcome.status <=> 'deferred' UNION ALL SELECT * FROM ${others})`;
  return {records: all, outcomes: await outcomesOf(context, all), oddities: read.oddities, held: [records, others]};
}

/** Makes one typed table of some files, and keeps it on the cluster. */
export async function loadTable(
  context: LoadContext,
  plannedFiles: readonly PlannedFile[],
  lines: Sql,
  {dateOrder}: ReadFlags,
): Promise<LoadedTable> {
  const {records, outcomes, oddities, held} = await readRecords(context, plannedFiles, lines);
  const fields = await fieldsOf(context, records, plannedFiles);
  const timed = await withTimes(context, records, plannedFiles, dateOrder);
  const path = perFile(
    plannedFiles.map(({file}) => file),
    'string',
    file => file.path,
  );
  const columns = fields.map(
    field => sql`${typedValue(sql`_cells[${field.name}]`, field.kind)} AS ${name(field.column)}`,
  );
  const own = sql`_time, _local, _order, ${path} AS _file, ${lineOfRow} AS _line`;
  const from = await context.checkpoint(sql`SELECT ${list([...columns, own])} FROM ${timed.from}`);
  const {table, files, listedUntimed} = await describeTable(context, {from, fields}, plannedFiles, outcomes);

  const badCount = outcomes.filter(isBad).reduce((sum, outcome) => sum + outcome.lines, listedUntimed);
  const badLines =
    badCount > 0
      ? {from: await context.checkpoint(badLinesOf(records, from, plannedFiles)), rows: badCount}
      : undefined;
  const spans = outcomes.some(({hasSpans}) => hasSpans)
    ? await context.checkpoint(sql`SELECT _order, _last FROM ${records} WHERE _last > _order AND ${isRecord}`)
    : undefined;
  for (const each of held) context.release(each);

  const rejected = outcomes.find(({status}) => status === 'rejected');
  const readerNotes = plannedFiles.flatMap(({file, reader}) => reader.notes.map(remark => ({name: file.name, remark})));
  return {
    table,
    badLines,
    spans,
    unreadable:
      rejected &&
      `${nameOf(plannedFiles, rejected)}: nothing in it could be read. Line ${rejected.firstLine}: ${rejected.reason}.`,
    files,
    notes: [
      ...groupedNotes([...readerNotes, ...timed.notes]),
      ...oddityNotes(odditiesOf(outcomes, oddities, timed.unreadable)),
    ],
  };
}
