import type {Result} from '../../query/result.ts';
import {counted} from '../../query/words.ts';
import {textChart} from '../charts/text-chart.ts';
import {findingLines, findingsRemark, listsFindings} from '../findings.ts';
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
import {paint, type Tone} from '../style.ts';
import {layOutTable, type TableLayout} from '../text-table.ts';
import {cut, phrase, width, wrap} from '../text.ts';
import {asText, type Renderer, type RenderOptions} from './format.ts';

const usualWidth = 80;
const maxChartWidth = 132;
const figureGap = '   ';
const maxHiddenNamed = 8;

function paragraph(text: string, tone: Tone, {width: room, style}: RenderOptions): string[] {
  const shown = phrase(text, style);
  if (shown === '') return [];
  return (room === undefined ? [shown] : wrap(shown, room)).map(line => paint(line, tone, style));
}

function titleLines(title: string, subtitle: string[], options: RenderOptions): string[] {
  return [...paragraph(title, 'bold', options), ...paragraph(subtitle.join(' · '), 'faint', options)];
}

/** Figures side by side, as many to a line as fit. */
function summaryLines(result: Result, {width: room, style}: RenderOptions): string[] {
  const lines: string[] = [];
  for (const figure of leadingFigures(result)) {
    const compared = comparedText(figure);
    const text = `${figure.label}: ${paint(figure.text, 'bold', style)}${compared ? ` (${compared})` : ''}`;
    const joined = `${lines.at(-1)}${figureGap}${text}`;
    if (lines.length > 0 && width(joined) <= (room ?? usualWidth)) lines[lines.length - 1] = joined;
    else lines.push(room === undefined ? text : cut(text, room, style));
  }
  return lines;
}

function hiddenColumns(titles: string[]): string {
  if (titles.length === 0) return '';
  const named = titles.slice(0, maxHiddenNamed).join(', ') + (titles.length > maxHiddenNamed ? ', …' : '');
  return `${counted(titles.length, 'more column')} (${named}); pick with --fields, or use --format csv`;
}

async function* rowLines(result: Result, options: RenderOptions): AsyncIterable<string> {
  const {listedRows = Infinity} = options;
  let layout: TableLayout | undefined;
  let listed = 0;
  for await (const batch of rowBatches(result)) {
    const rows = batch.slice(0, listedRows - listed);
    if (layout === undefined) {
      layout = layOutTable(result, rows, options);
      yield asText(['', ...layout.main.header]);
    }
    const {main} = layout;
    yield asText(rows.map(row => main.line(row, listed++)));
    if (listed >= listedRows) break;
  }
  for (const {header, line} of layout?.continuations ?? []) {
    yield asText(['', ...header, ...result.rows.slice(0, listed).map(line)]);
  }
  const remarks = [rowsLeftOut(result, listed) ?? '', hiddenColumns(layout?.hidden ?? [])];
  yield asText(remarks.flatMap(remark => paragraph(remark, 'faint', options)));
}

/** Notes go to stderr, but among other results, what the findings were compared with belongs beside them. */
function findingsSection(findings: Result, options: RenderOptions): string[] {
  return [
    ...titleLines(findings.title, options.heading ?? [], options),
    ...findingLines(findings, options),
    ...paragraph((findings.rows.length > 0 && rowsLeftOut(findings, findings.rows.length)) || '', 'faint', options),
    ...paragraph(findingsRemark(findings), 'faint', options),
  ];
}

/** One result. Among others on a page it is brief: a chart that says it all goes without its rows. */
async function* section(result: Result, options: RenderOptions, isBrief: boolean): AsyncIterable<string> {
  if (listsFindings(result)) return yield asText(findingsSection(isBrief ? result : {...result, notes: []}, options));
  const chart = textChart(result, {width: Math.min(options.width ?? usualWidth, maxChartWidth), style: options.style});
  yield asText([
    ...titleLines(result.title, subtitleOf(result, options.heading), options),
    ...(result.findings ? ['', ...findingsSection(result.findings, {...options, heading: []})] : []),
    ...summaryLines(result, options),
    ...(chart.length > 0 ? ['', ...chart] : []),
  ]);
  if (!isBrief || !chartStandsForRows(result)) yield* rowLines(result, options);
  yield* sections(result.panels ?? [], options);
}

async function* sections(results: Result[], options: RenderOptions): AsyncIterable<string> {
  for (const result of results) {
    yield '\n';
    yield* section(result, {...options, heading: []}, true);
  }
}

export const renderer: Renderer = {
  result: (result, options) => section(forPeople(result), options, false),
  async *report(report, options) {
    yield asText(titleLines(reportTitle(report), reportSubtitle(report), options));
    yield* sections(shownSections(report), options);
  },
};
