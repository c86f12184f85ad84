import {maxFields} from '../../../loaders/limits.ts';
import type {Field} from '../../../query/dataset.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {columnNamer} from '../../../ingest/write/column-names.ts';
import {kindOf} from '../../../ingest/read/value-types.ts';
import type {Fate} from '../formats/format.ts';
import {sortOfToken} from '../formats/tokens.ts';
import {lineOfRow, placeOfRow} from './order.ts';
import {isRecord} from './records.ts';
import type {Part} from './records.ts';
import {refusal} from './work.ts';
import type {Work} from './work.ts';

/** Some lines of one file that fared alike. Those without a fate are plain records. */
export type Outcome = {place: number; fate: Fate | null; reason: string | null; lines: number; firstLine: number};

/** In source order. */
export async function outcomesOf(work: Work, records: Sql): Promise<Outcome[]> {
  const rows = await work.rows(sql`
    SELECT ${placeOfRow}, _verdict.fate, _verdict.reason, COUNT(*), MIN(${lineOfRow}) FROM ${records} GROUP BY 1, 2, 3`);
  return rows
    .map(([place, fate, reason, lines, firstLine]) => ({
      place: Number(place),
      fate: fate as Fate | null,
      reason: reason === null ? null : String(reason),
      lines: Number(lines),
      firstLine: Number(firstLine),
    }))
    .sort((a, b) => a.place - b.place || a.firstLine - b.firstLine);
}

/** Every field of every record, and its kind. Those that the files' starts showed come first, in their order. */
export async function fieldsOf(work: Work, records: Sql, parts: readonly Part[]): Promise<Field[]> {
  const rows = await work.rows(sql`
    SELECT field, bit_or(${sortOfToken(sql`token`)})
    FROM (SELECT _order, posexplode(_cells) AS (at, field, token) FROM ${records} WHERE ${isRecord})
    GROUP BY field ORDER BY MIN(_order), MIN(at), field LIMIT ${integer(maxFields + 1)}`);
  if (rows.length > maxFields) throw refusal(parts[0]?.file.name ?? '', `more than ${maxFields} fields`);
  const sorts = new Map(rows.map(([field, bits]) => [String(field), Number(bits)]));
  const seen = parts.flatMap(({reader, file}) => [...reader.sample.fields, ...Object.keys(file.partition)]);
  const columnFor = columnNamer();
  return [...new Set([...seen, ...sorts.keys()])].map(name => ({
    name,
    column: columnFor(name),
    kind: kindOf(sorts.get(name) ?? 0),
  }));
}
