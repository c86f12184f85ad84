import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {exactPath} from './listing.ts';
import {lineOfRow, orderOf, fileIndexOfRow} from './order.ts';
import type {IndexedFile} from './order.ts';
import {constant} from './constant.ts';
import type {LoadContext} from './context.ts';

/** As much as detection looks at. */
const head = {maxLines: 1000, maxBytes: 64 * 1024, maxLineBytes: 1024 * 1024};
const byteOrderMarkBytes = 3;

/** A piece of a file that one task read. Its lines have consecutive ids. */
type Split = {uri: string; start: number; firstId: number; lines: number; bytes: number};

/** Says what to add to the ids of each split to make `_order`, and which line, if any, lacks its line end. */
function lineNumbering(file: IndexedFile, splits: readonly Split[]) {
  let [lines, bytes] = [0, 0];
  const shifts = splits.map(split => {
    const shift = orderOf(file.fileIndex, lines + 1) - split.firstId;
    lines += split.lines;
    bytes += split.bytes;
    return {uri: split.uri, start: split.start, shift};
  });
  // A line end was counted for every line, and Spark drops the mark at the start of a file.
  const isUnfinished = [file.size, file.size - byteOrderMarkBytes].includes(bytes - 1);
  return shifts.map(shift => ({...shift, unfinished: isUnfinished ? orderOf(file.fileIndex, lines) : -1}));
}

export type RawLines = {
  /** Has `_order`, `_bytes` (a text that may not be UTF-8) and `_unfinished` (a last line without its line end). */
  from: Sql;
  isUtf8: boolean;
};

/** Reads files once, and keeps their lines on the cluster. */
export async function readLines(context: LoadContext, files: readonly IndexedFile[]): Promise<RawLines> {
  if (files.length === 0)
    return {from: sql`(SELECT 0L AS _order, '' AS _bytes, FALSE AS _unfinished LIMIT 0)`, isUtf8: true};
  const source = await context.read({format: 'text', options: {lineSep: '\n'}, paths: files.map(exactPath)});
  const lines = await context.checkpoint(sql`
    SELECT _source.file_path AS uri, _source.file_block_start AS start, monotonically_increasing_id() AS id, value
    FROM ${source}`);
  const rows = await context.rows(sql`
    SELECT uri, start, MIN(id), COUNT(*), SUM(octet_length(value) + 1L), every(is_valid_utf8(value))
    FROM ${lines} GROUP BY uri, start`);

  const splits = new Map(files.map(({uri}): [string, Split[]] => [uri, []]));
  for (const [uri, ...numbers] of rows.sort((a, b) => Number(a[1]) - Number(b[1]))) {
    const [start = 0, firstId = 0, count = 0, bytes = 0] = numbers.map(Number);
    splits.get(String(uri))?.push({uri: String(uri), start, firstId, lines: count, bytes});
  }
  const shifts = files.flatMap(file => lineNumbering(file, splits.get(file.uri) ?? []));
  const type = 'array<struct<uri: string, start: bigint, shift: bigint, unfinished: bigint>>';
  const from = sql`(
    SELECT /*+ BROADCAST(shifts) */ id + shift AS _order, value AS _bytes, id + shift = unfinished AS _unfinished
    FROM ${lines} JOIN (SELECT inline(${constant(shifts, type)})) AS shifts USING (uri, start))`;
  return {from, isUtf8: rows.every(row => row.at(-1))};
}

/** The first lines of each file, by its place. Nothing else of a file comes back before it is asked for. */
export async function headsOf(context: LoadContext, lines: Sql): Promise<Map<number, Buffer>> {
  const firstLines = sql`
    SELECT _order, ${fileIndexOfRow} AS fileIndex,
      CAST(substring(CAST(_bytes AS BINARY), 1, ${integer(head.maxLineBytes)}) AS STRING) || ${'\n'} AS line
    FROM ${lines} WHERE ${lineOfRow} <= ${integer(head.maxLines)}`;
  const rows = await context.rows(sql`
    SELECT fileIndex, CAST(array_join(array_sort(collect_list(struct(_order, line))).line, '') AS BINARY)
    FROM (SELECT *, SUM(octet_length(line)) OVER (PARTITION BY fileIndex ORDER BY _order) AS upto FROM (${firstLines}))
    WHERE upto - octet_length(line) < ${integer(head.maxBytes)} GROUP BY fileIndex`);
  return new Map(rows.map(([fileIndex, bytes]) => [Number(fileIndex), Buffer.from(String(bytes), 'base64')]));
}
