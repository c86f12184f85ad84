import {planTimes, timeParser} from '../../../loaders/time.ts';
import {microsPerDay} from '../../../loaders/time/calendar.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {perFile, fileIndexOfRow} from './order.ts';
import {isRecord} from './records.ts';
import type {PlannedFile} from './records.ts';
import {constant} from './constant.ts';
import {unsupportedError} from './errors.ts';
import type {LoadContext} from './context.ts';

/** The hours of more than half a century. */
const maxBaseTimes = 500_000;

/**
 * The place of the file by whose rules a row's stem is read. A year in front reads the same in every file of one time
 * format, whereas `03/04/21` depends on the other dates of its own file.
 */
function parserIdOf(plannedFiles: readonly PlannedFile[]): Sql {
  const rules = new Map(
    plannedFiles.map(({file, timeRule}) => [file, `${timeRule?.plan.format} ${timeRule?.plan.isUtc}`]),
  );
  const firstOfRule = new Map([...rules].toReversed().map(([file, rule]) => [rule, file.fileIndex]));
  const shared = perFile([...rules.keys()], 'int', file => firstOfRule.get(rules.get(file)!));
  return sql`IF(_time_parts.baseTime RLIKE ${String.raw`^\d{4}[^\d ]`}, ${shared}, ${fileIndexOfRow})`;
}

async function parseBaseTimes(
  {file, timeRule}: PlannedFile,
  baseTimes: readonly string[],
  dateOrder: string | undefined,
) {
  const sample = {fields: ['time'], records: baseTimes.map(baseTime => [baseTime])};
  async function* batches() {
    yield sample;
  }
  const wanted = {fields: sample.fields, format: timeRule?.plan.format, dateOrder};
  const plan = await planTimes({sample, batches, modifiedMs: file.modifiedMs}, wanted);
  const parser = timeParser({...plan, isUtc: timeRule?.plan.isUtc});
  const known = baseTimes.map(baseTime => ({
    parserId: file.fileIndex,
    baseTime,
    start: parser.parse(baseTime),
    zoned: parser.zoned,
  }));
  return {known, notes: plan.note ? [{name: file.name, remark: plan.note}] : []};
}

/** The records, with `_time` and `_local`. Their distinct stems come back, so every spelling of the loaders is known. */
export async function withTimes(
  context: LoadContext,
  records: Sql,
  plannedFiles: readonly PlannedFile[],
  dateOrder: string | undefined,
) {
  const parserId = parserIdOf(plannedFiles);
  const rows = await context.rows(sql`
    SELECT ${parserId}, _time_parts.baseTime, COUNT(*) FROM ${records} WHERE ${isRecord} AND _time_parts.baseTime IS NOT NULL
    GROUP BY 1, 2 LIMIT ${integer(maxBaseTimes + 1)}`);
  const baseTimes = new Map(plannedFiles.map(({file}): [number, string[]] => [file.fileIndex, []]));
  for (const [fileIndex, baseTime] of rows) baseTimes.get(Number(fileIndex))?.push(String(baseTime));

  const read = [];
  for (const plannedFile of plannedFiles) {
    const own = baseTimes.get(plannedFile.file.fileIndex) ?? [];
    if (plannedFile.timeRule?.plan.dayNumbers)
      throw unsupportedError(plannedFile.file.name, "a spreadsheet's day numbers");
    if (own.length === 0) continue;
    if (rows.length > maxBaseTimes)
      throw unsupportedError(plannedFile.file.name, `so many times that are written like ${own[0]}`);
    read.push(await parseBaseTimes(plannedFile, own.sort(), dateOrder));
  }

  const type = 'array<struct<parserId: int, baseTime: string, start: bigint, zoned: boolean>>';
  const known = read.flatMap(each => each.known);
  const start = sql`IF(_time_parts.isDay, start - pmod(start, ${integer(microsPerDay)}), start)`;
  const from = sql`(
    SELECT /*+ BROADCAST(known) */ _order, _cells,
      IF(_time_parts.baseTime IS NULL AND NOT _time_parts.isDay, 0, ${start}) + _time_parts.micros AS _time,
      IF(start IS NOT NULL AND (_time_parts.isDay OR NOT zoned), 1, NULL) AS _local
    FROM ${records} LEFT JOIN (SELECT inline(${constant(known, type)})) AS known
      ON parserId = ${parserId} AND baseTime = _time_parts.baseTime
    WHERE ${isRecord})`;
  const unread = new Set(known.filter(each => each.start === null).map(each => `${each.parserId} ${each.baseTime}`));
  const unreadable = rows.reduce(
    (sum, [fileIndex, baseTime, count]) => sum + (unread.has(`${fileIndex} ${baseTime}`) ? Number(count) : 0),
    0,
  );
  return {from, unreadable, notes: read.flatMap(each => each.notes)};
}
