// Compares an analysis's output with its output for an earlier period, for `--compare`. Summary figures are paired by
// name, and rows by their key columns. Times never match across periods, so a time key is replaced by its offset from
// the first row's. One column is compared: the analysis's choice, else the charted one, else the first numeric one.

import type {Comparison, Figure, Result} from '../query/result.ts';
import {isNumeric} from '../query/value.ts';
import type {Row, Value} from '../query/value.ts';
import type {AnalysisOutput} from '../analyses/analysis.ts';

const maxDroppedRowsListed = 10;

export function changeOf(current: Value | undefined, previous: Value | undefined): number | null {
  if (!isNumeric(current) || !isNumeric(previous) || Number(previous) === 0) return null;
  return (100 * (Number(current) - Number(previous))) / Math.abs(Number(previous));
}

function comparedColumn({compared, chart, columns}: AnalysisOutput): string | undefined {
  if (!columns.some(({key}) => key)) return undefined;
  const charted = chart && (chart.type === 'line' ? chart.y : chart.type === 'funnel' ? 'count' : chart.value);
  return compared ?? charted ?? columns.find(({key, kind}) => !key && kind !== 'value' && kind !== 'time')?.name;
}

/**
 * Maps a date to its index, and a time of day to its wall-clock offset from the first: a day may have 23 or 25
 * hours.
 */
function timeOffsets(): (time: Value) => number {
  const indexes = new Map<Value, number>();
  let start: number | undefined;
  return time => {
    const wall = Date.parse(`${String(time).slice(0, 19)}Z`);
    if (String(time).includes('T')) return wall - (start ??= wall);
    return indexes.get(time) ?? indexes.set(time, indexes.size).size - 1;
  };
}

function keyCells({columns}: AnalysisOutput, row: Row): Value[] {
  return columns.flatMap(({key}, at) => (key ? [row[at] ?? null] : []));
}

/** The key that joins each row to the other period's: its key cells, with times as offsets, and a count of repeats. */
function pairingKeys({columns, rows}: AnalysisOutput): string[] {
  const repeats = new Map<string, number>();
  const offsetOf = timeOffsets();
  return rows.map(row => {
    const cells = columns.flatMap(({key, kind}, at) =>
      key ? [kind === 'time' ? offsetOf(row[at] ?? null) : row[at]] : [],
    );
    const text = JSON.stringify(cells.map(cell => (cell === null ? null : String(cell))));
    repeats.set(text, (repeats.get(text) ?? 0) + 1);
    return `${text}${repeats.get(text)}`;
  });
}

function isMeasured({kind, value}: Figure): boolean {
  return kind !== 'time' && (isNumeric(value) || (kind !== 'value' && value === null));
}

/** For each current row, the earlier row with its key. */
export function pairedRows(current: AnalysisOutput, earlier: AnalysisOutput): Row[] {
  const earlierRows = new Map(pairingKeys(earlier).map((key, index) => [key, earlier.rows[index]]));
  // A value that did not occur was counted 0 times, but a bucket that the earlier period lacks has no count.
  const whenAbsent = current.columns.map(({kind}) => (current.chart?.type === 'bars' && kind === 'count' ? 0 : null));
  return pairingKeys(current).map(key => whenAbsent.map((absent, at) => earlierRows.get(key)?.[at] ?? absent));
}

/** Compares the shown rows, at `indexes` in the current output, with all rows of the earlier output. */
export function compare(
  current: AnalysisOutput,
  indexes: number[],
  earlier: AnalysisOutput,
  shown: Pick<Result, 'rows'> & {date: string},
): Comparison {
  const summary = earlier.summary ?? [];
  const column = comparedColumn(current);
  const at = current.columns.findIndex(({name}) => name === column);
  const paired = pairedRows(current, earlier);
  return {
    ...shown,
    summary,
    change: (current.summary ?? []).filter(isMeasured).map(({name, value}) => ({
      name,
      kind: 'percent',
      value: changeOf(value, summary.find(figure => figure.name === name)?.value),
    })),
    column,
    cells: indexes.map(index => {
      const previous = paired[index]?.[at] ?? null;
      return {previous, change: changeOf(current.rows[index]?.[at], previous)};
    }),
  };
}

/** Names the earlier period's top rows that the current ranking lacks, since the table cannot show them. */
export function droppedRowsNote(
  current: AnalysisOutput,
  earlier: AnalysisOutput,
  shown: number,
  date: string,
): string[] {
  if (current.chart?.type !== 'bars') return [];
  const present = new Set(pairingKeys(current));
  const topRows = {...earlier, rows: earlier.rows.slice(0, Math.min(shown, maxDroppedRowsListed))};
  const keys = pairingKeys(topRows);
  const names = topRows.rows
    .filter((_, at) => !present.has(keys[at] ?? ''))
    .map(row =>
      keyCells(earlier, row)
        .map(cell => cell ?? '(missing)')
        .join(' '),
    );
  return names.length > 0 ? [`Listed in ${date}, but not now: ${names.join(', ')}.`] : [];
}
