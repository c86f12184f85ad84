import {UsageError} from '../query/errors.ts';
import {findNamed} from '../query/fields.ts';
import {isLevelName, rankOf} from '../query/levels.ts';
import type {Chart, Column, Result} from '../query/result.ts';
import {compareValues} from '../query/value.ts';
import type {Row, Value} from '../query/value.ts';
import {commaList} from '../query/words.ts';
import type {AnalysisOutput} from '../analyses/analysis.ts';
import {sortTerms} from '../analyses/shared/sorting.ts';
import {mapBatches} from '../analyses/shared/streamed.ts';

function columnIndex(columns: readonly Column[], name: string, flag: string): number {
  const toError = (message: string): Error => new UsageError(`${flag} ${name}: ${message}`);
  return columns.indexOf(findNamed(name, columns, toError, 'column'));
}

/** Instants sort as instants, since their offsets may differ, and levels by their rank. */
function sortable(cell: Value | undefined, column: Column | undefined): Value {
  if (column && isLevelName(column.name)) return rankOf(cell) ?? cell ?? null;
  const instant = column?.kind === 'time' && typeof cell === 'string' ? Date.parse(cell) : Number.NaN;
  return Number.isNaN(instant) ? (cell ?? null) : instant;
}

/** The row indexes in `--sort` order. Missing values come last in both directions. */
export function sortedIndexes({columns, rows}: AnalysisOutput, sort: string | undefined): number[] {
  const terms = sortTerms(sort).map(({name, descending}) => {
    const at = columnIndex(columns, name, '--sort');
    return {descending, cells: rows.map(row => sortable(row[at], columns[at]))};
  });
  return [...rows.keys()].sort((one, other) => {
    for (const {descending, cells} of terms) {
      const [a = null, b = null] = [cells[one], cells[other]];
      const order = descending && a !== null && b !== null ? compareValues(b, a) : compareValues(a, b);
      if (order !== 0) return order;
    }
    return 0;
  });
}

function columnsOfChart(chart: Chart): string[] {
  const {type, ...named} = chart;
  return type === 'funnel'
    ? ['step', 'count', 'percent_of_first', 'dropped']
    : Object.values(named).flatMap(name => name ?? []);
}

/** The chart, if its columns are all present and sorting has not broken it. Only bar charts survive sorting. */
export function drawableChart(
  chart: Chart | undefined,
  columns: readonly Column[],
  sorted: boolean,
): Chart | undefined {
  if (!chart || (sorted && chart.type !== 'bars')) return undefined;
  return columnsOfChart(chart).every(name => columns.some(column => column.name === name)) ? chart : undefined;
}

/** A result with only the columns that `--fields` names. */
export function withColumns(result: Result, fields: string): Result {
  const indexes = commaList(fields).map(name => columnIndex(result.columns, name, '--fields'));
  const pick = (row: Row): Row => indexes.map(at => row[at] ?? null);
  const columns = indexes.flatMap(at => result.columns[at] ?? []);
  const {stream, comparison} = result;
  const isShown = columns.some(({name}) => name === comparison?.column);
  return {
    ...result,
    columns,
    rows: result.rows.map(pick),
    sparklines: undefined,
    chart: drawableChart(result.chart, columns, false),
    stream: stream && (() => mapBatches(stream(), pick)),
    comparison: comparison && {
      ...comparison,
      rows: comparison.rows.map(pick),
      column: isShown ? comparison.column : undefined,
    },
  };
}
