// Decides which gaps to read for a subset. A gap of which only some lines are needed is first cut at record boundaries
// around them, and the catalog keeps the other pieces as smaller gaps.

import {ReadError} from '../../loaders/errors.ts';
import type {Subset, TimeRange} from '../../query/engine.ts';
import type {CatalogWriter} from '../catalog/catalog-writer.ts';
import {BoundaryFinder} from '../gaps/boundaries.ts';
import {linesHolding, needleOf} from '../gaps/find-word.ts';
import {bytesOf, mayHoldTimes, rangesOfRuns, sliceGap, totalBytesOf} from '../gaps/gap.ts';
import type {ByteRange, Gap} from '../gaps/gap.ts';
import {openWithLayout} from '../identify/identify-file.ts';
import type {ReadTask} from '../read/read-tasks.ts';
import {gapsOf, neededGaps, timesOf} from './needed-gaps.ts';

/** Reading this much costs less than finding two more boundaries. */
const minSkippedBytes = 24 * 1024;
const maxRememberedWords = 8;

type Piece = {gap: Gap; isNeeded: boolean};

function joinClose(ranges: readonly ByteRange[]): ByteRange[] {
  const joined: ByteRange[] = [];
  for (const range of ranges) {
    const last = joined.at(-1);
    if (last && range.start.offset - last.end.offset < minSkippedBytes) last.end = range.end;
    else joined.push({...range});
  }
  return joined;
}

/** Cuts a gap into the records that have lines in some ranges, and the rest. */
async function cutAround(gap: Gap, ranges: readonly ByteRange[], finder: BoundaryFinder): Promise<Piece[]> {
  const joined = joinClose(ranges);
  if (totalBytesOf(joined) > bytesOf(gap) - minSkippedBytes && joined.length > 0) return [{gap, isNeeded: true}];
  const pieces: Piece[] = [];
  let done = gap.start;
  const add = (end: Gap['end'], isNeeded: boolean) => {
    if (end.offset <= done.offset) return;
    pieces.push({gap: sliceGap(gap, done, end), isNeeded});
    done = end;
  };
  for (const {start, end} of joined) {
    add(await finder.before(start, done), false);
    add(await finder.after(end, gap.end), true);
  }
  add(gap.end, false);
  return pieces;
}

type Wanted = {times: TimeRange | undefined; word: string | undefined; needle: string | undefined};

async function neededPieces(whole: Gap, {times, word, needle}: Wanted, finder: BoundaryFinder): Promise<Piece[]> {
  const inTimes = times && rangesOfRuns(whole, run => mayHoldTimes(run, times));
  const byTime = inTimes ? await cutAround(whole, inTimes, finder) : [{gap: whole, isNeeded: true}];
  if (word === undefined || needle === undefined) return byTime;
  const withoutWord = (gap: Gap): Gap => ({...gap, lacks: [word, ...(gap.lacks ?? [])].slice(0, maxRememberedWords)});
  const pieces: Piece[] = [];
  for (const piece of byTime) {
    if (!piece.isNeeded) pieces.push(piece);
    const byWord = piece.isNeeded
      ? await cutAround(piece.gap, await linesHolding(finder.raw, piece.gap, needle), finder)
      : [];
    pieces.push(...byWord.map(({gap, isNeeded}) => ({gap: isNeeded ? gap : withoutWord(gap), isNeeded})));
  }
  return pieces;
}

async function piecesOfFile({stored, job}: ReadTask, needed: ReadonlySet<Gap>, wanted: Wanted): Promise<Piece[]> {
  const uncut = gapsOf(stored).map(gap => ({gap, isNeeded: needed.has(gap)}));
  if (!wanted.times && wanted.needle === undefined) return uncut;
  let finder: BoundaryFinder | undefined;
  try {
    const input = await openWithLayout(job.file, job.layout, job.flags);
    if (input.plan.compression) return uncut;
    finder = new BoundaryFinder(input, job, stored.reading?.timeRule);
    const pieces: Piece[] = [];
    for (const piece of uncut) {
      // The ids of stored rows do not say which lines they came from, so a gap's rows can only be replaced all at once.
      const canCut = piece.isNeeded && piece.gap.storedFields === undefined;
      pieces.push(...(canCut ? await neededPieces(piece.gap, wanted, finder) : [piece]));
    }
    return pieces;
  } catch (error) {
    // Reading the gaps meets the same error, and deals with it.
    if (error instanceof ReadError) return uncut;
    throw error;
  } finally {
    finder?.close();
  }
}

/** The tasks that read what a subset needs of some files' gaps. */
export async function planGaps(
  files: readonly ReadTask[],
  writer: CatalogWriter,
  subset: Subset = {},
): Promise<ReadTask[]> {
  const needed = neededGaps(writer.catalog.files, subset);
  const times = timesOf(subset, writer.catalog.files);
  const {word, fields, isGrouped} = subset;
  const tasks: ReadTask[] = [];
  for (const task of files.filter(({stored}) => gapsOf(stored).some(gap => needed.has(gap)))) {
    const reading = task.stored.reading!;
    const needle = word === undefined ? undefined : needleOf(word, reading.plan);
    const pieces = await piecesOfFile(task, needed, {times, word, needle});
    writer.change(task.stored, {reading: {...reading, gaps: pieces.map(({gap}) => gap)}});
    const gaps = pieces.flatMap(({gap, isNeeded}) => (isNeeded ? [gap] : []));
    const job = {...task.job, earlier: {...reading, gaps: undefined}, gapBytes: undefined};
    // A second question on the same rows shows that they are being explored, so they are then stored whole.
    for (const gap of gaps) {
      const part = {start: gap.start, end: gap.end, ...(!gap.storedFields && {fields, isGrouped})};
      tasks.push({...task, job: {...job, part}, newBytes: Math.min(bytesOf(gap), task.wanted.file.size)});
    }
  }
  return tasks;
}
