import {mkdtemp, rm, writeFile} from 'node:fs/promises';
import {tmpdir} from 'node:os';
import {join, posix} from 'node:path';
import type {Input} from '../../../loaders/input.ts';
import {ownKindOf} from '../../../loaders/kinds/log-format.ts';
import {spelledAs} from '../../../profiles/spellings.ts';
import {list, name, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import type {Assignment} from '../../../ingest/plan/choose.ts';
import {identifyFile, openWithLayout} from '../../../ingest/identify/identify-file.ts';
import {readFlags} from '../../../ingest/request.ts';
import type {EngineRequest} from '../../../ingest/request.ts';
import {deferAll} from '../formats/format.ts';
import type {LineParser} from '../formats/format.ts';
import {lineFormats} from '../formats/index.ts';
import {headsOf} from './lines.ts';
import type {OpenedFile, Reader} from './opened-file.ts';
import {isInFiles} from './order.ts';
import type {IndexedFile} from './order.ts';
import {unsupportedError} from './errors.ts';
import type {LoadContext} from './context.ts';

const unsupportedCompression =
  'a zip file, a tar archive, a workbook, or a compressed file whose name does not end in .gz or .bz2';

/** What keeps Spark from reading a file as the loaders would, if anything does. */
function unsupportedFeatureOf({format, compression, encoding, newline, layout}: Input['plan']): string | undefined {
  if (compression !== undefined) return unsupportedCompression;
  if (encoding?.startsWith('utf-16')) return 'UTF-16 text';
  if (newline === '\r') return 'lines that end in a lone carriage return';
  return format === 'json' && layout?.elements ? 'JSON unless each line is one record and nothing else' : undefined;
}

function recordsOf(lines: Sql, files: readonly IndexedFile[], {gather, steps, rules}: LineParser): Sql {
  const chosen = sql`SELECT * FROM ${lines} WHERE ${isInFiles(files)}`;
  const parsed = Object.entries(steps).reduce(
    (from, [column, value]) => sql`SELECT *, ${value} AS ${name(column)} FROM (${from})`,
    gather?.(chosen) ?? sql`SELECT *, _order AS _last FROM (${chosen})`,
  );
  const cases = rules.map(
    ({when, status, reason = null}) =>
      sql`WHEN ${when} THEN struct(${status} AS status, CAST(${reason} AS STRING) AS reason)`,
  );
  return sql`SELECT _order, _last, _cells, _text, CASE ${list(cases, ' ')} END AS _outcome FROM (${parsed})`;
}

function readerOf(file: IndexedFile, {plan, preview, sample, notes, lineParser}: Input, {layout}: Assignment): Reader {
  const unsupported = lineParser ? unsupportedFeatureOf(plan) : `the ${plan.format} format`;
  if (unsupported) throw unsupportedError(file.name, unsupported);
  const options = {
    layout: plan.layout,
    kind: plan.kind,
    textFields: spelledAs(layout.text ?? [], sample.fields),
    own: lineParser && ownKindOf(lineParser.options),
    hasJsonInMessages:
      plan.format !== 'json' && (preview.lines ?? []).some(line => /\{ ?".*\}$/.test(line.slice(-2000))),
  };
  const parser = lineFormats[plan.format]?.(options);
  return {
    sample,
    notes,
    plan,
    lineParser,
    groupKey: parser ? [plan.format, options] : null,
    records: (files, lines) => recordsOf(lines, files, parser ?? deferAll),
  };
}

async function addedFieldsOf(input: Input) {
  let addedFields: readonly string[] | undefined;
  for await (const batch of input.batches()) ({addedFields} = batch);
  return addedFields;
}

/** The loaders read only files, so a head is one for as long as they look at it. */
async function withTempFile<Result>(file: IndexedFile, head: Buffer, work: (local: string) => Promise<Result>) {
  const folder = await mkdtemp(join(tmpdir(), 'logdrill-'));
  try {
    const local = join(folder, posix.basename(file.path));
    await writeFile(local, head);
    return await work(local);
  } finally {
    await rm(folder, {recursive: true, force: true});
  }
}

/** Tells what each file is from its first lines, as the other engines do. Those that prove to be Parquet are left out. */
export async function openText(
  context: LoadContext,
  files: readonly IndexedFile[],
  lines: Sql,
  request: EngineRequest,
) {
  const heads = await headsOf(context, lines);
  const opened: OpenedFile[] = [];
  for (const file of files) {
    const head = heads.get(file.fileIndex) ?? Buffer.alloc(0);
    const signature = head.toString('latin1', 0, 4);
    const {identity} = await withTempFile(file, head, local => identifyFile({local, name: file.name}, request));
    if (signature === 'PAR1' && (identity.is !== 'log' || identity.format === 'parquet')) continue;
    if (identity.is === 'damaged' || (signature === 'PK\x03\x04' && identity.is !== 'no log')) {
      throw unsupportedError(file.name, unsupportedCompression);
    }
    const reader = (assignment: Assignment) =>
      withTempFile(file, head, async local => {
        const layout = {...assignment.layout, columns: assignment.columns};
        const input = await openWithLayout({local, name: file.name}, layout, readFlags(request.source));
        return {...readerOf(file, input, assignment), addedFields: await addedFieldsOf(input)};
      });
    opened.push({file, identity, reader});
  }
  return opened;
}
