import {planTimes, timeParser} from '../../../loaders/time.ts';
import {microsPerDay} from '../../../loaders/time/calendar.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {perFile, placeOfRow} from './order.ts';
import {isRecord} from './records.ts';
import type {Part} from './records.ts';
import {constant, refusal} from './work.ts';
import type {Work} from './work.ts';

/** The hours of more than half a century. */
const maxStems = 500_000;

/**
 * The place of the file by whose rules a row's stem is read. A year in front reads the same in every file of one time
 * format, whereas `03/04/21` depends on the other dates of its own file.
 */
function judgeOf(parts: readonly Part[]): Sql {
  const firstOfFormat = new Map(parts.toReversed().map(({timeRule, file}) => [timeRule?.plan.format, file.place]));
  const formats = new Map(parts.map(({file, timeRule}) => [file, timeRule?.plan.format]));
  const shared = perFile([...formats.keys()], 'int', file => firstOfFormat.get(formats.get(file)));
  return sql`IF(_written.stem RLIKE ${String.raw`^\d{4}\D`}, ${shared}, ${placeOfRow})`;
}

async function readStems({file, timeRule}: Part, stems: readonly string[], dateOrder: string | undefined) {
  const sample = {fields: ['time'], records: stems.map(stem => [stem])};
  async function* batches() {
    yield sample;
  }
  const wanted = {fields: sample.fields, format: timeRule?.plan.format, dateOrder};
  const plan = await planTimes({sample, batches, modifiedMs: file.modifiedMs}, wanted);
  const parser = timeParser(plan);
  const known = stems.map(stem => ({judge: file.place, stem, start: parser.parse(stem), zoned: parser.zoned}));
  return {known, remarks: plan.note ? [{name: file.name, remark: plan.note}] : []};
}

/** The records, with `_time` and `_local`. Their distinct stems come back, so every spelling of the loaders is known. */
export async function withTimes(work: Work, records: Sql, parts: readonly Part[], dateOrder: string | undefined) {
  const judge = judgeOf(parts);
  const rows = await work.rows(sql`
    SELECT ${judge}, _written.stem, COUNT(*) FROM ${records} WHERE ${isRecord} AND _written.stem IS NOT NULL
    GROUP BY 1, 2 LIMIT ${integer(maxStems + 1)}`);
  const stems = new Map(parts.map(({file}): [number, string[]] => [file.place, []]));
  for (const [place, stem] of rows) stems.get(Number(place))?.push(String(stem));

  const read = [];
  for (const part of parts) {
    const own = stems.get(part.file.place) ?? [];
    if (own.length === 0) continue;
    if (rows.length > maxStems) throw refusal(part.file.name, `so many times that are written like ${own[0]}`);
    read.push(await readStems(part, own.sort(), dateOrder));
  }

  const type = 'array<struct<judge: int, stem: string, start: bigint, zoned: boolean>>';
  const known = read.flatMap(each => each.known);
  const start = sql`IF(_written.isDay, start - pmod(start, ${integer(microsPerDay)}), start)`;
  const from = sql`(
    SELECT /*+ BROADCAST(known) */ _order, _cells,
      IF(_written.stem IS NULL AND NOT _written.isDay, 0, ${start}) + _written.micros AS _time,
      IF(start IS NOT NULL AND (_written.isDay OR NOT zoned), 1, NULL) AS _local
    FROM ${records} LEFT JOIN (SELECT inline(${constant(known, type)})) AS known
      ON judge = ${judge} AND stem = _written.stem
    WHERE ${isRecord})`;
  const unread = new Set(known.filter(each => each.start === null).map(each => `${each.judge} ${each.stem}`));
  const unreadable = rows.reduce(
    (sum, [place, stem, count]) => sum + (unread.has(`${place} ${stem}`) ? Number(count) : 0),
    0,
  );
  return {from, unreadable, remarks: read.flatMap(each => each.remarks)};
}
