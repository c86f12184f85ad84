import type {Result} from '../../query/result.ts';
import {bar, rowBars, type RowBars} from '../charts/bars.ts';
import {textChart} from '../charts/text-chart.ts';
import {listsFindings, shownFindings} from '../findings.ts';
import {gridCells, gridColumns} from '../grid.ts';
import {
  chartStandsForRows,
  comparedText,
  forPeople,
  leadingFigures,
  shownSections,
  reportSubtitle,
  reportTitle,
  rowsLeftOut,
  subtitleOf,
} from '../outline.ts';
import {rowBatches} from '../records.ts';
import type {Style} from '../style.ts';
import {phrase} from '../text.ts';
import {asText, type Renderer} from './format.ts';

/** Narrow enough for a chat message or a ticket not to wrap it. */
const chartWidth = 72;
const barWidth = 16;
/** On a page of several results, more rows than this under a chart are left to the chart. */
const maxRowsUnderChart = 31;

const entities: Record<string, string> = {'<': '&lt;', '>': '&gt;', '&': '&amp;'};
/** An underscore inside a word is no markup, and is common in names. */
const markup = /[<>&\\`*[\]|~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;

function escapeInline(text: string): string {
  return text.replace(markup, character => entities[character] ?? `\\${character}`);
}

/** Text on a line of its own must not start a list or a heading either. */
function escapeLine(text: string, style: Style): string {
  return escapeInline(phrase(text, style).trim())
    .replace(/^[#+=-]|(?<=\s)#+$/g, '\\$&')
    .replace(/^(\d+)([.)])(?=\s|$)/, '$1\\$2');
}

/** Lines as a block of their own, after a blank line. */
const block = (lines: string[]) => (lines.length > 0 ? asText(['', ...lines]) : '');

function titleBlock(title: string, subtitle: string[], depth: number, style: Style): string {
  const under = subtitle.length > 0 ? [escapeLine(subtitle.join(' · '), style)] : [];
  return `${'#'.repeat(depth)} ${escapeLine(title, style)}\n${block(under)}`;
}

function fenced(lines: string[]): string[] {
  const runs = lines.flatMap(line => line.match(/`+/g) ?? []);
  const fence = '`'.repeat(Math.max(2, ...runs.map(run => run.length)) + 1);
  return lines.length > 0 ? [`${fence}text`, ...lines, fence] : [];
}

function notesBlock(notes: string[], style: Style): string {
  return notes.map(note => block([`> ${escapeLine(note, style)}`])).join('');
}

/** A table has room for a funnel's bars too, so it needs no chart above it. */
function barsOf(result: Result): RowBars | undefined {
  const isFunnel = result.chart?.type === 'funnel';
  return rowBars(isFunnel ? {...result, chart: {type: 'bars', value: 'count'}} : result);
}

async function* table(result: Result, style: Style): AsyncIterable<string> {
  const line = (cells: string[]) => `| ${cells.join(' | ')} |`;
  const bars = barsOf(result);
  const withBar = (cells: string[], last: string) => line(bars ? [...cells, last] : cells);
  let listed = 0;
  for await (const rows of rowBatches(result)) {
    if (listed === 0) {
      const columns = gridColumns({...result, rows});
      const titles = columns.map(({title}) => escapeInline(title));
      const rules = columns.map(({alignment}) => (alignment === 'right' ? '--:' : '---'));
      yield block([withBar(titles, escapeInline(bars?.title ?? '')), withBar(rules, '---')]);
    }
    const lines = rows.map((row, at) =>
      withBar(
        gridCells(result, row, listed + at).map(escapeInline),
        bar(bars?.fractions[listed + at] ?? 0, barWidth, style),
      ),
    );
    yield asText(lines);
    listed += rows.length;
  }
  const remark = rowsLeftOut(result, listed);
  if (remark !== undefined) yield block([`_${remark}_`]);
}

/** A command stands in a block of code, where none of it is markup. */
function findingsBlock(findings: Result, style: Style): string {
  const items = shownFindings(findings).flatMap(({start, text, command}) => [
    `- **${escapeInline(start)}** ${escapeInline(phrase(text, style))}`,
    ...fenced(command ? [command] : []).map(line => `  ${line}`),
  ]);
  const more = findings.rows.length > 0 && rowsLeftOut(findings, findings.rows.length);
  return block(items) + block(more ? [`_${more}_`] : []) + notesBlock(findings.notes, style);
}

async function* section(result: Result, depth: number, style: Style, heading?: string[]): AsyncIterable<string> {
  yield titleBlock(result.title, subtitleOf(result, heading), depth, style);
  if (listsFindings(result)) return yield findingsBlock(result, style);
  const {findings} = result;
  if (findings) yield block([`**${escapeLine(findings.title, style)}**`]) + findingsBlock(findings, style);
  const figures = leadingFigures(result).map(figure => {
    const compared = comparedText(figure);
    return `- ${escapeLine(figure.label, style)}: **${escapeInline(figure.text.trim())}**${compared ? ` (${escapeInline(compared)})` : ''}`;
  });
  const chart = barsOf(result) ? [] : textChart(result, {width: chartWidth, style: {...style, color: false}});
  yield block(figures) + block(fenced(chart));
  const isLeftToChart =
    depth > 1 && chart.length > 0 && chartStandsForRows(result) && result.rows.length > maxRowsUnderChart;
  if (!isLeftToChart) yield* table(result, style);
  yield notesBlock(result.notes, style);
  yield* sections(result.panels ?? [], depth + 1, style);
}

async function* sections(results: Result[], depth: number, style: Style): AsyncIterable<string> {
  for (const result of results) {
    yield '\n';
    yield* section(result, depth, style);
  }
}

export const renderer: Renderer = {
  result: (result, {style, heading}) => section(forPeople(result), 1, style, heading),
  async *report(report, {style}) {
    yield titleBlock(reportTitle(report), reportSubtitle(report), 1, style) + notesBlock(report.notes, style);
    yield* sections(shownSections(report), 2, style);
  },
};
