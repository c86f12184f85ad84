import {openFile} from './content.ts';
import type {OpenFile} from './content.ts';
import {fileError} from './errors.ts';
import {openContent} from './content-reader.ts';
import type {ContentReader, ReadPlan} from './content-reader.ts';
import {withoutTotalRow} from './formats/csv/total-row.ts';
import type {Batch, Cell, ReadOptions, ReadStart, Sample} from './records.ts';
import {openZip} from './zip-reader.ts';

export {originalText} from './original-text.ts';
export {formatNames} from './content-reader.ts';
export type {ReadPlan} from './content-reader.ts';

/** A file that is ready to be read. It holds nothing open. */
export type Input = {
  plan: ReadPlan;
  /** What the start of the file shows, for recognising its profile. */
  preview: {
    format: string;
    fields: readonly string[];
    firstRecord?: readonly Cell[];
    firstRow?: readonly string[];
    lines?: readonly string[];
  };
  sample: Sample;
  lineParser?: ContentReader['lineParser'];
  /** What was guessed, and the flags that would settle it. */
  notes: string[];
  size: number;
  modifiedMs: number;
  /** Whether `batches` may start at an earlier read's `settled`, given that the plan is still the same. */
  resumable: boolean;
  /** Whether damage anywhere discredits the records before it. */
  allOrNothing: boolean;
  /** Gives the records before any damage, and then throws. `bytesRead` counts up to `size`. */
  batches(from?: ReadStart): AsyncIterable<Batch & {bytesRead: number}>;
  /** The same file under other options. */
  reopen(options: ReadOptions): Promise<Input>;
};

const maxSampleRecords = 200;
/** A file of nothing but rejects is not read to its end for a sample. */
const maxSampleRejects = 10_000;

async function sampleOf(reader: ContentReader, allOrNothing: boolean): Promise<Sample> {
  const sample: Sample = {fields: [], records: []};
  let rejects = 0;
  try {
    for await (const batch of reader.batches()) {
      sample.fields = batch.fields;
      sample.records.push(...batch.records.slice(0, maxSampleRecords - sample.records.length));
      rejects += batch.rejects.length;
      if (sample.records.length >= maxSampleRecords / 4 || rejects > maxSampleRejects) break;
    }
  } catch (error) {
    if (allOrNothing || sample.records.length === 0) throw error;
  }
  return sample;
}

async function inputOf(file: OpenFile, options: ReadOptions): Promise<Input> {
  const reader = file.isZip
    ? await openZip(file, options)
    : withoutTotalRow(await openContent(file, await file.members[0]!.open(), options));
  const {plan, notes, firstRow, lines} = reader;
  const allOrNothing = file.isZip || plan.format === 'parquet';
  const sample = await sampleOf(reader, allOrNothing);
  return {
    plan,
    preview: {format: plan.format, fields: sample.fields, firstRecord: sample.records[0], firstRow, lines},
    sample,
    lineParser: reader.lineParser,
    notes,
    size: file.size,
    modifiedMs: file.modifiedMs,
    resumable: reader.resumable && !file.isZip,
    allOrNothing,
    async *batches(from) {
      try {
        for await (const batch of reader.batches(from)) yield {...batch, bytesRead: file.bytesRead};
      } catch (error) {
        throw fileError(file.name, error);
      }
    },
    reopen: newOptions => withFileErrors(file.name, () => inputOf(file, newOptions)),
  };
}

async function withFileErrors(name: string, open: () => Promise<Input>): Promise<Input> {
  try {
    return await open();
  } catch (error) {
    throw fileError(name, error);
  }
}

/** Detects a file's compression, encoding and format from its content. Messages call the file `name`. */
export function openInput(path: string, options: ReadOptions = {}, name = path): Promise<Input> {
  return withFileErrors(name, async () => inputOf(await openFile(path, name), options));
}
