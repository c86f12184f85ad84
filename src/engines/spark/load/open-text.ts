import {mkdtemp, rm, writeFile} from 'node:fs/promises';
import {tmpdir} from 'node:os';
import {join, posix} from 'node:path';
import type {Input} from '../../../loaders/input.ts';
import {spelledAs} from '../../../profiles/spellings.ts';
import {integer, list, name, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import type {Assignment} from '../../../ingest/plan/choose.ts';
import {identifyFile, openWithLayout} from '../../../ingest/identify/identify-file.ts';
import {readFlags} from '../../../ingest/request.ts';
import type {EngineRequest} from '../../../ingest/request.ts';
import type {Parsing} from '../formats/format.ts';
import {lineFormats} from '../formats/index.ts';
import {headsOf} from './lines.ts';
import type {Opened, Reader} from './opened.ts';
import {placeOfRow} from './order.ts';
import type {PlacedFile} from './order.ts';
import {refusal} from './work.ts';
import type {Work} from './work.ts';

const compressedOtherwise = 'a zip file, or a compressed file whose name does not end in .gz or .bz2';

/** What keeps Spark from reading a file as the loaders would, if anything does. */
function obstacleIn({format, compression, encoding, newline, layout}: Input['plan']): string | undefined {
  if (compression !== undefined) return compressedOtherwise;
  if (encoding?.startsWith('utf-16')) return 'UTF-16 text';
  if (newline === '\r') return 'lines that end in a lone carriage return';
  return format === 'json' && layout !== undefined ? 'JSON unless each line is one record and nothing else' : undefined;
}

function recordsOf(lines: Sql, files: readonly PlacedFile[], {steps, rules}: Parsing): Sql {
  const chosen = sql`SELECT * FROM ${lines} WHERE ${placeOfRow} IN (${list(files.map(({place}) => integer(place)))})`;
  const parsed = Object.entries(steps).reduce(
    (from, [column, value]) => sql`SELECT *, ${value} AS ${name(column)} FROM (${from})`,
    chosen,
  );
  const verdicts = rules.map(
    ({when, fate, reason = null}) =>
      sql`WHEN ${when} THEN struct(${fate} AS fate, CAST(${reason} AS STRING) AS reason)`,
  );
  return sql`SELECT _order, _cells, _text, CASE ${list(verdicts, ' ')} END AS _verdict FROM (${parsed})`;
}

function readerOf(file: PlacedFile, {plan, sample, notes}: Input, {layout}: Assignment): Reader {
  const format = lineFormats[plan.format];
  if (!format) throw refusal(file.name, `the ${plan.format} format`);
  const obstacle = obstacleIn(plan);
  if (obstacle) throw refusal(file.name, obstacle);
  const parsing = format({layout: plan.layout, textFields: spelledAs(layout.text ?? [], sample.fields)});
  const {encoding, ...method} = plan;
  return {sample, notes, encoding, method, records: (files, lines) => recordsOf(lines, files, parsing)};
}

/** The loaders read only files, so a head is one for as long as they look at it. */
async function asLocalFile<Result>(file: PlacedFile, head: Buffer, look: (local: string) => Promise<Result>) {
  const folder = await mkdtemp(join(tmpdir(), 'logdrill-'));
  try {
    const local = join(folder, posix.basename(file.path));
    await writeFile(local, head);
    return await look(local);
  } finally {
    await rm(folder, {recursive: true, force: true});
  }
}

/** Tells what each file is from its first lines, as the other engines do. Those that prove to be Parquet are left out. */
export async function openText(work: Work, files: readonly PlacedFile[], lines: Sql, request: EngineRequest) {
  const heads = await headsOf(work, lines);
  const opened: Opened[] = [];
  for (const file of files) {
    const head = heads.get(file.place) ?? Buffer.alloc(0);
    const signature = head.toString('latin1', 0, 4);
    const {identity} = await asLocalFile(file, head, local => identifyFile({local, name: file.name}, request));
    if (signature === 'PAR1' && (identity.is !== 'log' || identity.format === 'parquet')) continue;
    if (identity.is === 'damaged' || (signature === 'PK\x03\x04' && identity.is !== 'no log')) {
      throw refusal(file.name, compressedOtherwise);
    }
    const reader = (assignment: Assignment) =>
      asLocalFile(file, head, async local => {
        const layout = {...assignment.layout, columns: assignment.columns};
        const input = await openWithLayout({local, name: file.name}, layout, readFlags(request.source));
        return readerOf(file, input, assignment);
      });
    opened.push({file, identity, reader});
  }
  return opened;
}
