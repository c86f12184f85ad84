import type {Field, FileSummary, Table} from '../../../query/dataset.ts';
import {list, name, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {groupedNotes, oddityNotes} from '../../../ingest/dataset/note-text.ts';
import {timeFieldOf, unreadableTimes} from '../../../ingest/read/record-time.ts';
import type {ReadFlags} from '../../../ingest/request.ts';
import type {Fate} from '../formats/format.ts';
import {typedValue} from '../formats/tokens.ts';
import {lineOfRow, perFile} from './order.ts';
import {recordsOf} from './records.ts';
import type {Part} from './records.ts';
import {fieldsOf, outcomesOf} from './survey.ts';
import type {Outcome} from './survey.ts';
import {withTimes} from './times.ts';
import {refusal} from './work.ts';
import type {Work} from './work.ts';

export type LoadedTable = {
  table: Table;
  /** A table like `Dataset.rejects`, if any line was rejected. */
  rejects?: Sql;
  /** What to say if those lines are all there is. */
  unreadable?: string;
  files: FileSummary[];
  notes: string[];
};

function linesOf(outcomes: readonly Outcome[], ...fates: (Fate | null)[]): number {
  return outcomes.reduce((sum, {fate, lines}) => sum + (fates.includes(fate) ? lines : 0), 0);
}

function summaries(parts: readonly Part[], outcomes: readonly Outcome[]): FileSummary[] {
  return parts.map(({file, format}) => {
    const own = outcomes.filter(({place}) => place === file.place);
    return {
      path: file.path,
      format,
      bytes: file.size,
      rows: linesOf(own, null, 'odd'),
      rejected: linesOf(own, 'rejected'),
    };
  });
}

function odditiesOf(outcomes: readonly Outcome[], withoutTime: number): Record<string, number> {
  const counts: Record<string, number> = withoutTime > 0 ? {[unreadableTimes]: withoutTime} : {};
  for (const {fate, reason, lines} of outcomes) {
    if (reason !== null && fate !== 'rejected') counts[reason] = (counts[reason] ?? 0) + lines;
  }
  return counts;
}

async function describe(work: Work, from: Sql, fields: Field[], parts: readonly Part[]): Promise<Table> {
  const [counts = []] = await work.rows(
    sql`SELECT COUNT(*), COUNT(_time), COUNT(_local), MIN(_time), MAX(_time) FROM ${from}`,
  );
  const [rows = 0, timed = 0, local = 0, first = 0, last = 0] = counts.map(Number);
  const names = fields.map(field => field.name);
  const [timeField, ...others] = new Set(
    parts.flatMap(({timeRule}) => (timeRule ? [timeFieldOf(timeRule, names)] : [])),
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

/** Makes one typed table of some files, and keeps it on the cluster. */
export async function loadTable(
  work: Work,
  parts: readonly Part[],
  lines: Sql,
  {dateOrder}: ReadFlags,
): Promise<LoadedTable> {
  const files = parts.map(({file}) => file);
  const records = await work.keep(recordsOf(parts, lines));
  const outcomes = await outcomesOf(work, records);
  const refused = outcomes.find(({fate}) => fate === 'refused');
  const nameOf = ({place}: Outcome) => files.find(file => file.place === place)?.name;
  if (refused) throw refusal(`${nameOf(refused)}, line ${refused.firstLine}`, String(refused.reason));

  const fields = await fieldsOf(work, records, parts);
  const timed = await withTimes(work, records, parts, dateOrder);
  const path = perFile(files, 'string', file => file.path);
  const columns = fields.map(
    field => sql`${typedValue(sql`_cells[${field.name}]`, field.kind)} AS ${name(field.column)}`,
  );
  const own = sql`_time, _local, _order, ${path} AS _file, ${lineOfRow} AS _line`;
  const from = await work.keep(sql`SELECT ${list([...columns, own])} FROM ${timed.from}`);
  const rejected = outcomes.find(({fate}) => fate === 'rejected');
  const rejects =
    rejected &&
    (await work.keep(sql`
      SELECT ${path} AS file, ${lineOfRow} AS line, _verdict.reason AS reason, _rejected AS text, _order
      FROM ${records} WHERE _verdict.fate = 'rejected'`));
  work.release(records);

  const guesses = parts.flatMap(({file, reader}) => reader.notes.map(remark => ({name: file.name, remark})));
  return {
    table: await describe(work, from, fields, parts),
    rejects,
    unreadable:
      rejected && `${nameOf(rejected)}: nothing in it could be read. Line ${rejected.firstLine}: ${rejected.reason}.`,
    files: summaries(parts, outcomes),
    notes: [...groupedNotes([...guesses, ...timed.remarks]), ...oddityNotes(odditiesOf(outcomes, timed.unreadable))],
  };
}
