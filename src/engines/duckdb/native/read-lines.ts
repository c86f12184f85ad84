import {mkdirSync, rmSync} from 'node:fs';
import {join} from 'node:path';
import type {CsvLayout} from '../../../loaders/formats/csv/parser.ts';
import type {Position} from '../../../loaders/records.ts';
import {headLength} from '../../../ingest/read/fingerprint.ts';
import type {ReadJob, ReadState} from '../../../ingest/read/read-file.ts';
import {sumTallies} from '../../../ingest/read/tally.ts';
import type {EntryWriter} from '../writer.ts';
import {uniqueName} from '../parts.ts';
import {convert, textFieldsOf} from './convert.ts';
import {csvLines} from './csv.ts';
import {jsonLines} from './json.ts';
import type {NativeTable} from './reader.ts';
import {segmentsOf} from './segments.ts';
import type {Segment} from './segments.ts';

type LineFormat = {isRegular(block: Buffer): boolean; tableOf(segment: Segment): Promise<NativeTable | undefined>};

/** All that DuckDB needs to read on from where the loaders are. */
export type NativeStart = {format: LineFormat; start: Position; reading: ReadState};

function formatOf(out: EntryWriter, job: ReadJob, reading: ReadState): LineFormat | undefined {
  const {format, encoding, newline, layout} = reading.plan ?? {};
  if ((encoding !== 'ascii' && encoding !== 'utf-8') || newline !== '\n') return undefined;
  if (format === 'json') return layout ? undefined : jsonLines(out.context.connection);
  return format === 'csv' ? csvLines(layout as CsvLayout, textFieldsOf(job, reading)) : undefined;
}

/** DuckDB can take over a format that it knows between two records, once the loaders have seen its first ones. */
export function nativeStartOf(out: EntryWriter, job: ReadJob, reading: ReadState): NativeStart | undefined {
  const {resume, fingerprint, tally} = reading;
  if (!resume || resume.tally || tally.rows === 0) return undefined;
  if (fingerprint.whole.length !== resume.position.offset || fingerprint.head.length < headLength) return undefined;
  const format = formatOf(out, job, reading);
  return format && {format, start: resume.position, reading};
}

/**
 * Has DuckDB read stretch after stretch, each while the next is being cut. Gives the offset up to which the loaders
 * must then read, or nothing if the file has been read to its end.
 */
export async function readLines(
  out: EntryWriter,
  job: ReadJob,
  nativeStart: NativeStart,
  onProgress: (offset: number) => void,
): Promise<number | undefined> {
  const {format, start} = nativeStart;
  let {reading} = nativeStart;
  const columns = out.columnsFor([]);
  const scratch = join(out.context.scratch, uniqueName());
  mkdirSync(scratch);
  const segments = segmentsOf({
    file: job.file.local,
    start,
    fingerprint: reading.fingerprint,
    scratch,
    isRegular: format.isRegular,
  });

  async function add(segment: Segment): Promise<boolean> {
    const rows = segment.end.line - segment.start.line;
    const converted = await convert({context: out.context, job, reading, columns}, async () => ({
      table: await format.tableOf(segment),
      rows,
    }));
    rmSync(segment.path);
    if (!converted) return false;
    const tally = sumTallies([reading.tally, converted.tally]);
    reading = {...reading, tally, fingerprint: segment.fingerprint, resume: {position: segment.end}};
    await out.addPart({...converted.part, start: segment.start}, reading);
    onProgress(segment.end.offset);
    return true;
  }

  try {
    let next = await segments.next();
    while (!next.done) {
      const segment = next.value;
      const [adding, splitting] = [add(segment), segments.next()];
      await Promise.allSettled([adding, splitting]);
      if (!(await adding)) return segment.end.offset;
      next = await splitting;
    }
    return next.value ? undefined : reading.fingerprint.whole.length;
  } finally {
    await segments.return(false);
    rmSync(scratch, {recursive: true, force: true});
  }
}
