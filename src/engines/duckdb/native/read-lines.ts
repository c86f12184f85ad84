import {mkdirSync, rmSync} from 'node:fs';
import {join} from 'node:path';
import {headLength} from '../../../ingest/read/fingerprint.ts';
import type {ReadJob, ReadState} from '../../../ingest/read/read-state.ts';
import {sumTallies} from '../../../ingest/read/tally.ts';
import type {CsvLayout} from '../../../loaders/formats/csv/parser.ts';
import type {Position} from '../../../loaders/records.ts';
import {uniqueName} from '../parts.ts';
import type {PartBatch} from '../parts.ts';
import type {PartContext} from '../write-part.ts';
import {convert, textFieldsOf} from './convert.ts';
import {csvLines} from './csv.ts';
import {jsonLines} from './json.ts';
import type {NativeTable} from './reader.ts';
import {segmentsOf} from './segments.ts';
import type {Segment} from './segments.ts';

type LineFormat = {isRegular(block: Buffer): boolean; tableOf(segment: Segment): Promise<NativeTable | undefined>};

/** Where the parts of one file are written, and the columns of its table. */
export type PartTarget = {context: PartContext; columnsFor(fields: readonly string[]): ReadonlyMap<string, string>};

/** All that DuckDB needs to read on from where the loaders are. */
export type NativeStart = {format: LineFormat; start: Position; reading: ReadState};

/** Only for showing progress, since DuckDB's offsets are those of the decompressed text. */
const usualExpansion = 10;

function formatOf({context}: PartTarget, job: ReadJob, reading: ReadState): LineFormat | undefined {
  const {format, encoding, newline, layout} = reading.plan ?? {};
  if ((encoding !== 'ascii' && encoding !== 'utf-8') || newline !== '\n') return undefined;
  if (format === 'json') return layout ? undefined : jsonLines(context.connection);
  return format === 'csv' && !layout?.added ? csvLines(layout as CsvLayout, textFieldsOf(job, reading)) : undefined;
}

/** DuckDB can take over a format that it knows between two records, once the loaders have seen its first ones. */
export function nativeStartOf(target: PartTarget, job: ReadJob, reading: ReadState): NativeStart | undefined {
  const {resume, fingerprint, tally} = reading;
  if (!resume || resume.tally || tally.rows === 0) return undefined;
  if (fingerprint.whole.length !== resume.position.offset || fingerprint.head.length < headLength) return undefined;
  const format = formatOf(target, job, reading);
  return format && {format, start: resume.position, reading};
}

/**
 * Has DuckDB read one segment after another, each while the next is being cut. `stop` is the offset up to which the
 * loaders must then read, unless the file has been read to its end.
 */
export async function* readLines(
  {context, columnsFor}: PartTarget,
  job: ReadJob,
  {format, start, reading}: NativeStart,
): AsyncGenerator<PartBatch, {reading: ReadState; stop?: number}> {
  const columns = columnsFor([]);
  const scratch = join(context.scratch, uniqueName());
  mkdirSync(scratch);
  const {isRegular} = format;
  const segments = segmentsOf({file: job.file.local, start, fingerprint: reading.fingerprint, scratch, isRegular});

  async function toBatch(segment: Segment): Promise<PartBatch | undefined> {
    const rows = segment.end.line - segment.start.line;
    const open = async () => ({table: await format.tableOf(segment), rows});
    const converted = await convert({context, job, reading, columns}, open);
    rmSync(segment.path);
    if (!converted) return undefined;
    const tally = sumTallies([reading.tally, converted.tally]);
    const {span, local} = converted.tally;
    const lastTime = span && {time: span.last, isLocal: local > 0};
    return {
      part: {...converted.part, start: segment.start},
      reading: {...reading, tally, lastTime, fingerprint: segment.fingerprint, resume: {position: segment.end}},
      bytesRead: segment.end.offset / (reading.plan?.compression ? usualExpansion : 1),
    };
  }

  try {
    let next = await segments.next();
    while (!next.done) {
      const segment = next.value;
      const [converting, cutting] = [toBatch(segment), segments.next()];
      await Promise.allSettled([converting, cutting]);
      const batch = await converting;
      if (!batch) return {reading, stop: segment.end.offset};
      reading = batch.reading;
      yield batch;
      next = await cutting;
    }
    return {reading, stop: next.value ? undefined : reading.fingerprint.whole.length};
  } finally {
    await segments.return(false);
    rmSync(scratch, {recursive: true, force: true});
  }
}
