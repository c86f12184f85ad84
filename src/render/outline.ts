import type {Report, Result} from '../query/result.ts';
import {counted, formatCount} from '../query/words.ts';
import {listsFindings} from './findings.ts';
import {canChart, shownFigures, type ShownFigure} from './grid.ts';

export function reportTitle({profile}: Report): string {
  return `${profile.charAt(0).toUpperCase()}${profile.slice(1)} report`;
}

/** The title has already named the profile. */
export function reportSubtitle({profile, heading}: Report): string[] {
  return heading.filter((_, at) => at !== heading.lastIndexOf(profile));
}

/** The phrases under a title. */
export function subtitleOf({comparison}: Result, heading: readonly string[] = []): string[] {
  return comparison ? [...heading, `compared with ${comparison.date}`] : [...heading];
}

/** Whether the rows are themselves figures, one to a row, as in the overview. */
export function listsFigures(result: Result): boolean {
  return result.rowKinds !== undefined && result.summary.some(({name}) => result.rows.some(row => row[0] === name));
}

/** The indexes of the rows of figures that people see, the most wanted first. One that does not apply is left out. */
export function figureRows({rows, figureOrder, comparison}: Result): number[] {
  if (figureOrder === undefined) return [...rows.keys()];
  return figureOrder
    .map(name => rows.findIndex(row => row[0] === name))
    .filter(at => at >= 0 && (rows[at]?.at(-1) ?? comparison?.cells[at]?.previous ?? null) !== null);
}

function withShownFigures(result: Result): Result {
  const {rows, rowKinds = [], summary, comparison, figureOrder = [], total = 0} = result;
  const shown = figureRows(result);
  return {
    ...result,
    summary: figureOrder.flatMap(name => summary.filter(figure => figure.name === name)),
    rows: shown.map(at => rows[at] ?? []),
    rowKinds: shown.map(at => rowKinds[at] ?? 'value'),
    total: total - rows.length + shown.length,
    comparison: comparison && {...comparison, cells: shown.flatMap(at => comparison.cells[at] ?? [])},
  };
}

/** A result as the formats for people print it. Data formats keep every figure, in the order that programs know. */
export function forPeople(result: Result): Result {
  return result.figureOrder && listsFigures(result) ? withShownFigures(result) : result;
}

/** A daily page has no room for response times that the log lacks, or for the times that a sparkline shows. */
function withEssentialColumns(result: Result): Result {
  const isShown = result.columns.map(({kind}, at) => {
    if (result.sparklines) return kind !== 'time' && kind !== 'percent';
    return kind !== 'ms' || result.rows.some(row => row[at] !== null);
  });
  if (isShown.every(Boolean)) return result;
  const shown = <Item>(items: Item[]): Item[] => items.filter((_, at) => isShown[at]);
  return {...result, columns: shown(result.columns), rows: result.rows.map(shown)};
}

export function shownSections(report: Report): Result[] {
  return (report.shownSections ?? report.sections).map(section => withEssentialColumns(forPeople(section)));
}

/** The notes that a report in text leaves to stderr. Those of its findings stand beside them. */
export function reportNotes(report: Report): string[] {
  const sections = shownSections(report).filter(section => !listsFindings(section));
  return [...report.notes, ...sections.flatMap(notesOf)];
}

/** The summary, unless the rows say it again. */
export function leadingFigures(result: Result): ShownFigure[] {
  return listsFigures(result) ? [] : shownFigures(result);
}

/** A figure's earlier self: `+4.0% from 1,200`. */
export function comparedText({previous, change}: ShownFigure): string | undefined {
  if (previous === undefined) return change && 'no change';
  return change === undefined ? `was ${previous}` : `${change} from ${previous}`;
}

/** Whether the chart says what the rows do, so that a page of many results can leave the rows out. */
export function chartStandsForRows(result: Result): boolean {
  if (!canChart(result)) return false;
  return result.chart?.type === 'funnel' ? result.comparison === undefined : result.chart?.type !== 'bars';
}

/** What to say after `listed` rows, if they are not the whole result. */
export function rowsLeftOut({total, columns, summary}: Result, listed: number): string | undefined {
  if (listed === 0 && total) return summary.length > 0 ? undefined : counted(total, 'row');
  if (listed === 0) return columns.length > 0 ? 'No rows' : undefined;
  if (total === undefined) return `The first ${formatCount(listed)} of an uncounted number of rows`;
  return total > listed ? counted(total - listed, 'more row') : undefined;
}

/** The notes of a result and of its panels, each once. */
export function notesOf(result: Result): string[] {
  return [...new Set([...result.notes, ...(result.panels ?? []).flatMap(notesOf)])];
}
