import type {Chart, Kind, Result} from '../../query/result.ts';
import {compareValues, isNumeric, type Value} from '../../query/value.ts';
import {columnIndex, formatKey} from '../grid.ts';
import {visible} from '../text.ts';

export type Line = {
  name: string;
  /** One for each bucket; null leaves a gap. */
  values: (number | null)[];
  /** For each bucket, the index of its row in the result. */
  rowIndexes: (number | undefined)[];
  /** The line of the period compared with. */
  earlier?: boolean;
  /** The usual range in each bucket, drawn as a band. */
  band?: {low: (number | null)[]; high: (number | null)[]};
  /** Whether each bucket is in an anomaly. */
  marked?: boolean[];
};

/** What a line chart shows, whether it is drawn as text or as SVG. */
export type LineData = {buckets: Value[]; bucketKind: Kind; valueKind: Kind; lines: Line[]};

export function plottable(value: Value | undefined): number | null {
  return isNumeric(value) && Number.isFinite(Number(value)) ? Number(value) : null;
}

/** Rows may have been sorted by another column. Instants are compared as such, since clocks go back in autumn. */
function inOrder(values: Value[], kind: Kind): Value[] {
  return [...new Set(values)]
    .map(value => ({value, rank: kind === 'time' ? instantOf(String(value)) : value}))
    .sort((a, b) => compareValues(a.rank, b.rank))
    .map(({value}) => value);
}

function instantOf(text: string): number {
  return Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text);
}

export function lineData(result: Result, chart: Extract<Chart, {type: 'line'}>): LineData {
  const x = columnIndex(result, chart.x);
  const y = columnIndex(result, chart.y);
  const series = chart.series === undefined ? undefined : columnIndex(result, chart.series);
  const bucketKind = result.columns[x]?.kind ?? 'value';
  const buckets = inOrder(
    result.rows.map(row => row[x] ?? null),
    bucketKind,
  );
  const places = new Map(buckets.map((bucket, place) => [bucket, place]));

  const marks = new Set(result.marks);
  const lines = new Map<Value, Line>();
  result.rows.forEach((row, rowIndex) => {
    const key = series === undefined ? (result.columns[y]?.label ?? chart.y) : (row[series] ?? null);
    const line = lines.get(key) ?? {name: formatKey(key, 'value'), values: buckets.map(() => null), rowIndexes: []};
    lines.set(key, line);
    const place = places.get(row[x] ?? null) ?? 0;
    line.values[place] = plottable(row[y]);
    line.rowIndexes[place] = rowIndex;
    if (marks.has(rowIndex)) (line.marked ??= buckets.map(() => false))[place] = true;
  });

  const valueKind = result.columns[y]?.kind ?? 'number';
  return {buckets, bucketKind, valueKind, lines: withEarlierLine(result, chart.y, [...lines.values()])};
}

/** Only a lone line gains its earlier self: five pairs could not be told apart. */
function withEarlierLine({comparison}: Result, column: string, lines: Line[]): Line[] {
  const [line] = lines;
  if (comparison?.column !== column || line === undefined || lines.length > 1) return lines;
  const values = line.rowIndexes.map(row => (row === undefined ? null : plottable(comparison.cells[row]?.previous)));
  const edge = (side: number) => line.rowIndexes.map(row => comparison.cells[row ?? -1]?.range?.[side] ?? null);
  const band = comparison.cells.some(({range}) => range) ? {low: edge(0), high: edge(1)} : undefined;
  return [
    {...line, name: 'current'},
    {name: visible(comparison.date), values, rowIndexes: [], earlier: true, band},
  ];
}

/** The buckets that one of `columns` equal parts stands for: several if they are crowded, else one. */
export function bucketsOfColumn(column: number, columns: number, buckets: number): {from: number; to: number} {
  const firstOf = (at: number) => Math.ceil((at * buckets) / columns);
  if (buckets > columns) return {from: firstOf(column), to: firstOf(column + 1)};
  const from = firstOf(column + 1) - 1;
  return {from, to: from + 1};
}

const furthestFromZero = (a: number, b: number) => (Math.abs(b) > Math.abs(a) ? b : a);

/** One value for each column. Where buckets share a column the one furthest from zero wins, so no spike is lost. */
export function resample(
  values: readonly (number | null)[],
  columns: number,
  choose = furthestFromZero,
): (number | null)[] {
  return Array.from({length: columns}, (_, column) => {
    const {from, to} = bucketsOfColumn(column, columns, values.length);
    const known = values.slice(from, to).filter(value => value !== null);
    return known.length === 0 ? null : known.reduce((a, b) => choose(a, b));
  });
}

/** The least and the greatest value of each column, between which a crowded line really runs. */
export function ranges(values: readonly (number | null)[], columns: number): ([number, number] | undefined)[] {
  const greatest = resample(values, columns, Math.max);
  return resample(values, columns, Math.min).map((least, at) =>
    least === null ? undefined : [least, greatest[at] ?? least],
  );
}
