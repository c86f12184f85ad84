import {maxFields} from '../../../loaders/limits.ts';
import type {Field} from '../../../query/dataset.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {columnNamer} from '../../../ingest/write/column-names.ts';
import {kindOf} from '../../../ingest/read/value-types.ts';
import type {LineStatus} from '../formats/format.ts';
import {typeMaskOfToken} from '../formats/tokens.ts';
import {lineOfRow, fileIndexOfRow} from './order.ts';
import {isRecord} from './records.ts';
import type {PlannedFile} from './records.ts';
import {unsupportedError} from './errors.ts';
import type {LoadContext} from './context.ts';

/** Some lines of one file that fared alike. Those without a status are plain records. */
export type Outcome = {
  fileIndex: number;
  status: LineStatus | null;
  reason: string | null;
  lines: number;
  firstLine: number;
  /** Whether some record takes several lines. */
  hasSpans: boolean;
};

/** In source order. */
export async function outcomesOf(context: LoadContext, records: Sql): Promise<Outcome[]> {
  const rows = await context.rows(sql`
    SELECT ${fileIndexOfRow}, _outcome.status, _outcome.reason, SUM(_last - _order + 1), MIN(${lineOfRow}), any(_last > _order)
    FROM ${records} GROUP BY 1, 2, 3`);
  return rows
    .map(([fileIndex, status, reason, lines, firstLine, hasSpans]) => ({
      fileIndex: Number(fileIndex),
      status: status as LineStatus | null,
      reason: reason === null ? null : String(reason),
      lines: Number(lines),
      firstLine: Number(firstLine),
      hasSpans: hasSpans === true,
    }))
    .sort((a, b) => a.fileIndex - b.fileIndex || a.firstLine - b.firstLine);
}

/** Every field of every record, and its kind. Those that the files' starts showed come first, in their order. */
export async function fieldsOf(
  context: LoadContext,
  records: Sql,
  plannedFiles: readonly PlannedFile[],
): Promise<Field[]> {
  const rows = await context.rows(sql`
    SELECT field, bit_or(${typeMaskOfToken(sql`token`)})
    FROM (SELECT _order, posexplode(_cells) AS (at, field, token) FROM ${records} WHERE ${isRecord})
    GROUP BY field ORDER BY MIN(_order), MIN(at), field LIMIT ${integer(maxFields + 1)}`);
  if (rows.length > maxFields)
    throw unsupportedError(plannedFiles[0]?.file.name ?? '', `more than ${maxFields} fields`);
  const typeMasks = new Map(rows.map(([field, bits]) => [String(field), Number(bits)]));
  const seen = plannedFiles.flatMap(({reader, file}) => [...reader.sample.fields, ...Object.keys(file.partition)]);
  const columnFor = columnNamer();
  return [...new Set([...seen, ...typeMasks.keys()])].map(name => ({
    name,
    column: columnFor(name),
    kind: kindOf(typeMasks.get(name) ?? 0),
  }));
}
