// Each row's pattern, for the engines that keep a dataset on this machine. A row's shape never changes, so its number
// is kept in the cache beside the dataset, with the row's time and level, and later only new rows are read. Patterns do
// change as rows arrive, and are found again from the shapes each time.

import {readdirSync, rmSync, statSync} from 'node:fs';
import {join} from 'node:path';
import {hashOf} from '../cache/hash.ts';
import type {ComputedGroup, PatternTotals} from '../query/computed.ts';
import {anyOf, call, integer, name, sql} from '../query/sql.ts';
import type {Sql} from '../query/sql.ts';
import type {Row, Value} from '../query/value.ts';
import {readArrayFile, writeArrayFile} from './array-file.ts';
import {Patterns} from './patterns.ts';
import {Shapes} from './shapes.ts';
import type {SavedShapes} from './shapes.ts';

/** Rows with neighbouring values of `_order`, all from one file. */
export type RowRun = {
  /** While this stays the same, the rows that `settled` counts are unchanged. */
  id: string;
  firstOrder: number;
  length: number;
  /** How many of them, from the first, cannot change. The last record of a file may still grow. */
  settled: number;
};

export type RowSource = {
  /** The dataset's folder in the cache, and its version. */
  folder: string;
  version: string;
  /** In order. */
  runs: RowRun[];
  /** Calls back with each row of a query of four columns. */
  forEachRow(query: Sql, take: (order: number, time: Value, level: Value, message: Value) => void): Promise<void>;
};

/** `shapes` has each row's shape plus `firstShape`. */
type RunArrays = {shapes: Int32Array; times: Float64Array; levels: Uint16Array};
type Saved = {shapes: SavedShapes; levels: Value[]; runs: (RunArrays & Pick<RowRun, 'id' | 'settled'>)[]};

const [noRow, noMessage, firstShape] = [0, 1, 2];
const maxLevels = 2 ** 16;
/** More ranges than this are slower to test than all rows are to read. */
const maxRanges = 200;
/** Saving writes everything, so it waits until this share of the rows is new. */
const minUnsavedShare = 0.02;
const maxFilesKept = 3;

function removeOldFiles(folder: string): void {
  try {
    const paths = readdirSync(folder).map(file => join(folder, file));
    const newestFirst = paths.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
    for (const path of newestFirst.slice(maxFilesKept)) rmSync(path, {force: true});
  } catch {
    // Another process is doing the same, or nothing could be saved.
  }
}

/** The index of the last number that is not above a value, or -1. */
function indexAtOrBelow(sorted: readonly number[], value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (sorted[middle]! <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Earlier arrays are shared as far as they are settled, and never written to again. */
function extended(run: RowRun, earlier: Saved['runs'][number] | undefined): RowRun & RunArrays & {known: number} {
  const known = earlier && earlier.settled <= run.length ? earlier.settled : 0;
  if (earlier && known === run.length && known === earlier.shapes.length) return {...earlier, ...run, known};
  const arrays = {
    shapes: new Int32Array(run.length),
    times: new Float64Array(run.length),
    levels: new Uint16Array(run.length),
  };
  if (earlier)
    for (const key of ['shapes', 'times', 'levels'] as const) arrays[key].set(earlier[key].subarray(0, known));
  return {...run, ...arrays, known};
}

export class RowPatterns {
  readonly patterns: Patterns;
  readonly runs: readonly (RowRun & RunArrays)[];
  readonly #firstOrders: number[];
  readonly #levels: readonly Value[];

  private constructor(shapes: Shapes, runs: RowPatterns['runs'], levels: readonly Value[]) {
    // The shapes of rows that have gone are still numbered, and must not affect the patterns.
    const isUsed = new Uint8Array(shapes.count + firstShape);
    for (const run of runs) for (let at = 0; at < run.length; at++) isUsed[run.shapes[at]!] = 1;
    const inUse = new Int32Array(shapes.count);
    let count = 0;
    for (let shape = 0; shape < shapes.count; shape++) if (isUsed[shape + firstShape]) inUse[count++] = shape;
    this.patterns = new Patterns(shapes, inUse.subarray(0, count));
    this.runs = runs;
    this.#firstOrders = runs.map(({firstOrder}) => firstOrder);
    this.#levels = levels;
  }

  static async open(source: RowSource, rows: Sql, group: ComputedGroup): Promise<RowPatterns> {
    const folder = join(source.folder, 'patterns');
    const path = join(folder, hashOf(group.definition ?? [source.version, rows, group.input]));
    const total = source.runs.reduce((sum, {length}) => sum + length, 0);
    const found = readArrayFile<Saved>(path);
    // Starting afresh is what drops the shapes of rows that have gone.
    const saved = found && found.shapes.count <= 2 * total + 1000 ? found : undefined;
    const shapes = new Shapes(saved?.shapes);
    const levels = saved?.levels ?? [null];
    const earlier = new Map(saved?.runs.map(run => [run.id, run]));
    const runs = source.runs.map(run => extended(run, earlier.get(run.id)));

    const unread = runs.filter(({known, length}) => known < length);
    const firstOrders = runs.map(({firstOrder}) => firstOrder);
    const levelIndexes = new Map(levels.map((level, at) => [level, at]));
    const ranges = unread.map(
      ({firstOrder, known, length}) =>
        sql`_order BETWEEN ${integer(firstOrder + known)} AND ${integer(firstOrder + length - 1)}`,
    );
    const where =
      ranges.length > maxRanges || runs.every(({known}) => known === 0) ? sql`` : sql`WHERE ${anyOf(ranges)}`;
    const level = group.level === undefined ? sql`NULL` : call('text', name(group.level));
    const query = sql`SELECT _order, _time, ${level} AS _level, ${call('text', name(group.input))} AS _message FROM ${rows} ${where}`;
    if (unread.length > 0) {
      await source.forEachRow(query, (order, time, word, message) => {
        const run = runs[indexAtOrBelow(firstOrders, order)]!;
        const at = order - run.firstOrder;
        let levelIndex = levelIndexes.get(word);
        if (levelIndex === undefined && levels.length < maxLevels)
          levelIndexes.set(word, (levelIndex = levels.push(word) - 1));
        run.shapes[at] = message === null ? noMessage : firstShape + shapes.add(String(message));
        run.times[at] = time === null ? Number.NaN : Number(time);
        run.levels[at] = levelIndex ?? 0;
      });
    }
    if (unread.reduce((sum, {known, settled}) => sum + settled - known, 0) > minUnsavedShare * total) {
      writeArrayFile(path, {shapes: shapes.save(), levels, runs} satisfies Saved);
      removeOldFiles(folder);
    }
    return new RowPatterns(shapes, runs, levels);
  }

  /** The index of a row's pattern among `patterns.texts`, or -1. */
  indexAt({shapes}: RunArrays, at: number): number {
    const shape = shapes[at]! - firstShape;
    return shape >= 0 ? this.patterns.ofShape[shape]! : -1;
  }

  of(order: number): string | null {
    const run = this.runs[indexAtOrBelow(this.#firstOrders, order)];
    return (run && this.patterns.texts[this.indexAt(run, order - run.firstOrder)]) ?? null;
  }

  /** Rows of pattern, level, interval, count, first time and last time. */
  totals({edges, withUntimed}: PatternTotals): Row[] {
    const {texts} = this.patterns;
    const levelCount = this.#levels.length;
    const totals = new Map<
      number,
      {pattern: number; level: number; bucket: number; rows: number; first: number; last: number}
    >();
    let bucket = -1;
    for (const run of this.runs) {
      for (let at = 0; at < run.length; at++) {
        const time = run.times[at]!;
        const isTimed = !Number.isNaN(time);
        if (bucket < 0 || !(time >= edges[bucket]! && time < edges[bucket + 1]!)) bucket = indexAtOrBelow(edges, time);
        if (run.shapes[at] === noRow || (isTimed ? bucket < 0 || bucket === edges.length - 1 : !withUntimed)) continue;
        const [pattern, level] = [this.indexAt(run, at), run.levels[at]!];
        const key = ((bucket + 1) * levelCount + level) * (texts.length + 1) + pattern + 1;
        const total = totals.get(key);
        if (total) {
          total.rows++;
          if (time < total.first) total.first = time;
          if (time > total.last) total.last = time;
        } else totals.set(key, {pattern, level, bucket, rows: 1, first: time, last: time});
      }
    }
    return [...totals.values()].map(total => [
      texts[total.pattern] ?? null,
      this.#levels[total.level] ?? null,
      ...(total.bucket < 0 ? [null, total.rows, null, null] : [total.bucket, total.rows, total.first, total.last]),
    ]);
  }
}

/** Opens the patterns of one version of a dataset once, however many statements ask for them at a time. */
export class RowPatternsCache {
  readonly #opened = new Map<string, RowPatterns>();
  #opening: Promise<unknown> = Promise.resolve();

  get(source: () => RowSource, rows: Sql, group: ComputedGroup): Promise<RowPatterns> {
    const key = group.definition ?? hashOf([rows, group.input]);
    const result = this.#opening.then(async () => {
      const patterns = this.#opened.get(key) ?? (await RowPatterns.open(source(), rows, group));
      this.#opened.set(key, patterns);
      return patterns;
    });
    this.#opening = result.catch(() => undefined);
    return result;
  }
}
