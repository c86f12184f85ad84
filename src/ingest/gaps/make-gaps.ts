import {contentOf} from '../../loaders/content.ts';
import {ReadError} from '../../loaders/errors.ts';
import type {Input} from '../../loaders/input.ts';
import type {ReadJob, ReadState} from '../read/read-state.ts';
import {timeReader} from '../read/record-time.ts';
import {BoundaryFinder} from './boundaries.ts';
import {sliceGap} from './gap.ts';
import type {Boundary, Gap} from './gap.ts';
import {decompressedBlocks} from './line-blocks.ts';
import {learnHours} from './line-times.ts';
import type {HourFinder, TimeSample} from './line-times.ts';
import {scanLines} from './scan.ts';

const sampleBytes = 64 * 1024;

/** Whether a parser can start at any record. In a container's log the records of two streams may interleave. */
export function canHaveGaps({plan, resumable}: Input): boolean {
  return (
    resumable &&
    !plan.layout?.container &&
    plan.newline === '\n' &&
    (plan.encoding === 'ascii' || plan.encoding === 'utf-8')
  );
}

async function hourFinderOf(
  input: Input,
  job: ReadJob,
  {timeRule, timeField}: ReadState,
): Promise<HourFinder | undefined> {
  if (!timeRule || timeField === undefined) return undefined;
  let head = '';
  for await (const chunk of contentOf(job.file.local))
    if ((head += chunk.toString('latin1')).length >= sampleBytes) break;
  const samples: TimeSample[] = [];
  for await (const {fields, records, offsets} of input.batches({offset: 0, line: 1, end: sampleBytes})) {
    const [times, column] = [timeReader(timeRule, fields, job.partition), fields.indexOf(timeField)];
    for (const [at, record] of records.entries()) {
      const [time, start = 0] = [times.timeOf(record), offsets[at]];
      const line = head.slice(start, head.indexOf('\n', start) + 1);
      if (time !== null && line !== '') samples.push({line, written: String(record[column]), time});
    }
  }
  const {timeOf} = timeReader(timeRule, [timeField], job.partition);
  const delimiter = input.plan.format === 'csv' ? String(input.plan.layout?.delimiter) : undefined;
  return learnHours(samples, {parse: written => timeOf([written]), delimiter});
}

/**
 * Scans a file from where it has been read up to, and lists that as gaps. The end of an uncompressed file is left out,
 * to be read as usual, since it may still grow. Gives nothing if the file has to be read in order.
 */
export async function makeGaps(
  input: Input,
  job: ReadJob,
  reading: ReadState,
  gapBytes: number,
): Promise<Gap[] | undefined> {
  const start: Boundary = {...reading.resume!.position, lastTime: reading.lastTime};
  const finder = new BoundaryFinder(input, job, reading.timeRule);
  const isCompressed = input.plan.compression !== undefined;
  try {
    const blocks = isCompressed
      ? decompressedBlocks(job.file.local, start.offset)
      : finder.raw.blocks(start.offset, input.size);
    const findHour = await hourFinderOf(input, job, reading);
    const scan = await scanLines(blocks, {start, markBytes: gapBytes, findHour, isTable: input.plan.format === 'csv'});
    if (!scan) return undefined;
    const whole: Gap = {start, end: scan.end, runs: scan.runs};
    // A compressed file can only be read from its start, so cutting it up would save nothing.
    if (isCompressed) return [whole];

    const last = await finder.before(lastLineStart(finder, whole), start);
    const boundaries = [start];
    for (const mark of scan.marks) boundaries.push(await finder.after(mark, last));
    const inOrder = [...boundaries, last].filter(({offset}, at, all) => offset > (all[at - 1]?.offset ?? -1));
    return inOrder.length > 1 ? inOrder.slice(1).map((end, at) => sliceGap(whole, inOrder[at]!, end)) : undefined;
  } catch (error) {
    // Reading in order keeps the records before the damage, and reports it.
    if (error instanceof ReadError) return undefined;
    throw error;
  } finally {
    finder.close();
  }
}

/** The position after the last line feed. */
function lastLineStart({raw}: BoundaryFinder, {start, end}: Gap): Boundary {
  const text = raw.text(Math.max(start.offset, end.offset - sampleBytes), end.offset);
  const cut = text.lastIndexOf('\n') + 1;
  return cut === 0 ? start : {offset: end.offset - text.length + cut, line: end.line};
}
