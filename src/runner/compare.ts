import type {Comparison, Figure, Result} from '../query/result.ts';
import {isNumeric} from '../query/value.ts';
import type {Row, Value} from '../query/value.ts';
import type {AnalysisOutput} from '../analyses/analysis.ts';

const maxDropoutsNamed = 10;

function changeOf(current: Value | undefined, previous: Value | undefined): number | null {
  if (!isNumeric(current) || !isNumeric(previous) || Number(previous) === 0) return null;
  return (100 * (Number(current) - Number(previous))) / Math.abs(Number(previous));
}

function comparedColumn({compared, chart, columns}: AnalysisOutput): string | undefined {
  if (!columns.some(({key}) => key)) return undefined;
  const charted = chart && (chart.type === 'line' ? chart.y : chart.type === 'funnel' ? 'count' : chart.value);
  return compared ?? charted ?? columns.find(({key, kind}) => !key && kind !== 'value' && kind !== 'time')?.name;
}

/** Gives each time its place in the period: by the clock where it has one, since a day may have 23 or 25 hours. */
function placer(): (time: Value) => number {
  const places = new Map<Value, number>();
  let start: number | undefined;
  return time => {
    const wall = Date.parse(`${String(time).slice(0, 19)}Z`);
    if (String(time).includes('T')) return wall - (start ??= wall);
    return places.get(time) ?? places.set(time, places.size).size - 1;
  };
}

function keyCells({columns}: AnalysisOutput, row: Row): Value[] {
  return columns.flatMap(({key}, at) => (key ? [row[at] ?? null] : []));
}

/** What pairs each row with one of the other period: its key, in which a time counts as its place. */
function pairingKeys({columns, rows}: AnalysisOutput): string[] {
  const repeats = new Map<string, number>();
  const placeOf = placer();
  return rows.map(row => {
    const cells = columns.flatMap(({key, kind}, at) =>
      key ? [kind === 'time' ? placeOf(row[at] ?? null) : row[at]] : [],
    );
    const text = JSON.stringify(cells.map(cell => (cell === null ? null : String(cell))));
    repeats.set(text, (repeats.get(text) ?? 0) + 1);
    return `${text}${repeats.get(text)}`;
  });
}

function isMeasured({kind, value}: Figure): boolean {
  return kind !== 'time' && (isNumeric(value) || (kind !== 'value' && value === null));
}

/** Sets a result's shown rows, at `places` among its findings, beside the whole of an earlier one. */
export function compare(
  current: AnalysisOutput,
  places: number[],
  earlier: AnalysisOutput,
  shown: Pick<Result, 'rows'> & {date: string},
): Comparison {
  const summary = earlier.summary ?? [];
  const column = comparedColumn(current);
  const at = current.columns.findIndex(({name}) => name === column);
  const earlierRows = new Map<string, Row | undefined>(
    pairingKeys(earlier).map((key, place) => [key, earlier.rows[place]]),
  );
  const keys = pairingKeys(current);
  // A value that did not occur was counted 0 times, but a bucket that the earlier period lacks has no count.
  const whenAbsent = current.chart?.type === 'bars' && current.columns[at]?.kind === 'count' ? 0 : null;
  return {
    ...shown,
    summary,
    change: (current.summary ?? []).filter(isMeasured).map(({name, value}) => ({
      name,
      kind: 'percent',
      value: changeOf(value, summary.find(figure => figure.name === name)?.value),
    })),
    column,
    cells: places.map(place => {
      const previous = earlierRows.get(keys[place] ?? '')?.[at] ?? whenAbsent;
      return {previous, change: changeOf(current.rows[place]?.[at], previous)};
    }),
  };
}

/** A ranking lists what is there now, so what has dropped out of it would go unseen. */
export function dropoutNote(current: AnalysisOutput, earlier: AnalysisOutput, shown: number, date: string): string[] {
  if (current.chart?.type !== 'bars') return [];
  const present = new Set(pairingKeys(current));
  const leaders = {...earlier, rows: earlier.rows.slice(0, Math.min(shown, maxDropoutsNamed))};
  const keys = pairingKeys(leaders);
  const names = leaders.rows
    .filter((_, at) => !present.has(keys[at] ?? ''))
    .map(row =>
      keyCells(earlier, row)
        .map(cell => cell ?? '(missing)')
        .join(' '),
    );
  return names.length > 0 ? [`Listed in ${date}, but not now: ${names.join(', ')}.`] : [];
}
