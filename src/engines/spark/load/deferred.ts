// Lines that SQL leaves to the loaders. They come back in runs of neighbouring lines, the loaders' own parser reads them,
// and its records go to the cluster again. So an odd line is read exactly as on the other engines, and SQL has to be right
// only about the usual ones. The number of such lines is limited, since they pass through this machine.

import {BatchBuilder} from '../../../loaders/batch-builder.ts';
import type {Batch, Reject} from '../../../loaders/records.ts';
import type {Line} from '../../../loaders/text/lines.ts';
import {DataError} from '../../../query/errors.ts';
import {integer, list, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {formatCount} from '../../../query/words.ts';
import type {LineStatus} from '../formats/format.ts';
import {tokenOf} from '../formats/tokens.ts';
import {constant} from './constant.ts';
import type {LoadContext} from './context.ts';
import {unsupportedError} from './errors.ts';
import {fileIndexOfRow, lineOfRow, orderOf} from './order.ts';
import type {Outcome} from './record-stats.ts';
import type {PlannedFile} from './records.ts';

const maxDeferredLines = 100_000;
const maxDeferredBytes = 64 * 1024 * 1024;
const maxUploadCharacters = 4 * 1024 * 1024;

/** A row like those of `Reader.records`. */
type ReadRow = {
  _order: number;
  _last: number;
  _cells?: Record<string, string | null>;
  _text?: string;
  _outcome?: {status: LineStatus; reason: string};
};

const readRowType = `array<struct<_order: bigint, _last: bigint, _cells: map<string, string>, _text: string,
  _outcome: struct<status: string, reason: string>>>`;

/** A load has more deferred lines than this machine may read. */
export class TooManyLinesError extends DataError {
  readonly plannedFiles: readonly PlannedFile[];

  constructor(message: string, plannedFiles: readonly PlannedFile[]) {
    super(message);
    this.plannedFiles = plannedFiles;
  }
}

function tooMany(plannedFiles: readonly PlannedFile[], {fileIndex, firstLine}: Outcome) {
  const {file, reader} = plannedFiles.find(each => each.file.fileIndex === fileIndex)!;
  const {message} = unsupportedError(
    `${file.name}, line ${Math.max(firstLine, 1)}`,
    `so many lines like this one in a log of ${reader.plan?.kind ?? reader.plan?.format}. Lines that it has no SQL for ` +
      `are read on this machine, up to ${formatCount(maxDeferredLines)} or ${maxDeferredBytes / 2 ** 20} MiB`,
  );
  return new TooManyLinesError(message, plannedFiles);
}

function parse({reader}: PlannedFile, lines: readonly Line[]): Batch {
  const builder = new BatchBuilder(reader.lineParser!.options);
  const parser = reader.lineParser!.format.parser(builder);
  for (const [at, line] of lines.entries()) {
    parser.line(line);
    if (lines[at + 1]?.line !== line.line + 1) parser.end?.();
  }
  return builder.take({offset: 0, line: 0});
}

function rowsOf({file}: PlannedFile, batch: Batch, lines: readonly Line[]): ReadRow[] {
  const lineEndingAt = new Map(lines.map(({line, offset, length}) => [offset + length, line]));
  const order = (line: number) => orderOf(file.fileIndex, line);
  const records = batch.records.map((record, at): ReadRow => {
    const line = batch.lines[at]!;
    if (line === batch.lines[at - 1])
      throw unsupportedError(`${file.name}, line ${line}`, 'several records on one line');
    return {
      _order: order(line),
      _last: order(lineEndingAt.get(batch.offsets[at]! + batch.lengths[at]!) ?? line),
      _cells: Object.fromEntries(record.map((cell, column) => [batch.fields[column], tokenOf(cell)])),
    };
  });
  const badRows = (status: LineStatus, rejects: readonly Reject[] = []) =>
    rejects.map(({line, reason, text}) => ({
      _order: order(line),
      _last: order(line),
      _text: text,
      _outcome: {status, reason},
    }));
  return [...records, ...badRows('rejected', batch.rejects), ...badRows('joined', batch.misread)];
}

async function upload(context: LoadContext, rows: readonly ReadRow[]): Promise<Sql> {
  const parts: ReadRow[][] = [[]];
  let characters = 0;
  for (const row of rows) {
    if (characters > maxUploadCharacters) {
      parts.push([]);
      characters = 0;
    }
    parts.at(-1)!.push(row);
    characters += JSON.stringify(row).length;
  }
  const selects = [];
  for (const part of parts)
    selects.push(sql`SELECT * FROM ${await context.checkpoint(sql`SELECT inline(${constant(part, readRowType)})`)}`);
  return sql`(${list(selects, ' UNION ALL ')})`;
}

/** Has the loaders read the deferred lines, if there are any. `from` has rows like those of `Reader.records`. */
export async function readDeferred(
  context: LoadContext,
  plannedFiles: readonly PlannedFile[],
  {lines, records, outcomes}: {lines: Sql; records: Sql; outcomes: readonly Outcome[]},
) {
  const deferred = outcomes.filter(({status}) => status === 'deferred').sort((a, b) => b.lines - a.lines);
  const [largest] = deferred;
  if (!largest) return undefined;
  const linesByFile = new Map(deferred.map(({fileIndex}): [number, Line[]] => [fileIndex, []]));
  const refusal = () => tooMany(plannedFiles, largest);
  if (deferred.reduce((sum, outcome) => sum + outcome.lines, 0) > maxDeferredLines) throw refusal();

  // A blank line may lie inside a stack trace, so those that lead up to a deferred line come too.
  const ranges = sql`
    SELECT _order, _last, _outcome.status AS status, _order - row_number() OVER (PARTITION BY ${fileIndexOfRow} ORDER BY _order) AS run
    FROM ${records} WHERE _outcome.status = 'deferred' OR (_outcome.status = 'skipped' AND _outcome.reason IS NULL
      AND ${fileIndexOfRow} IN (${list([...linesByFile.keys()].map(integer))}))`;
  const wanted = sql`
    SELECT explode(sequence(_order, _last)) AS _order
    FROM (SELECT *, any(status = 'deferred') OVER (PARTITION BY run) AS isWanted FROM (${ranges})) WHERE isWanted`;
  const query = sql`SELECT /*+ BROADCAST(wanted) */ ${fileIndexOfRow}, ${lineOfRow}, _text, _unfinished
    FROM ${lines} JOIN (${wanted}) AS wanted USING (_order) ORDER BY _order`;
  let offset = 0;
  for await (const {rows} of context.batches(query)) {
    for (const [fileIndex, line, written, isUnfinished] of rows) {
      const [text, ending] = [String(written), isUnfinished ? '' : '\n'];
      const length = Buffer.byteLength(text);
      linesByFile.get(Number(fileIndex))?.push({line: Number(line), text, offset, length, ending});
      offset += length + 1;
    }
    if (offset > maxDeferredBytes) throw refusal();
  }

  const oddities: Record<string, number> = {};
  const read = plannedFiles.filter(({file}) => linesByFile.has(file.fileIndex));
  const rows = read.flatMap(plannedFile => {
    const own = linesByFile.get(plannedFile.file.fileIndex)!;
    const batch = parse(plannedFile, own);
    for (const [oddity, count] of Object.entries(batch.oddities)) oddities[oddity] = (oddities[oddity] ?? 0) + count;
    return rowsOf(plannedFile, batch, own);
  });
  return {from: await upload(context, rows), plannedFiles: read, oddities};
}
