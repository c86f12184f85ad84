import type {Result} from '../../query/result.ts';
import type {Row} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import {formatCell} from '../cells.ts';
import {columnIndex, formatKey} from '../grid.ts';
import {paint, seriesTone, type Style} from '../style.ts';
import {cut, fit, pad, width} from '../text.ts';
import {bar} from './bars.ts';

type StepTexts = {name: string; count: string; percent: string; dropped: string; median: string};

/** `fraction` is of the segment's first step, so that segments of any size can be compared by their shape. */
export type FunnelStep = StepTexts & {rowIndex: number; fraction: number};

/** The steps for one value of a split funnel. A plain funnel is one segment without a label. */
export type FunnelSegment = {label: string; steps: FunnelStep[]};

type Options = {
  width: number;
  style: Style;
  cursor?: number;
  /** With it, split funnels that do not fit side by side go on below, in as many lines. */
  height?: number;
};

const maxBarWidth = 50;
const minSegmentWidth = 21;
const maxSegmentWidth = 36;
export const maxSegmentsShown = 5;

export function funnelSegments(result: Result): FunnelSegment[] {
  const by =
    result.chart?.type === 'funnel' && result.chart.by !== undefined ? columnIndex(result, result.chart.by) : -1;
  const cellOf = (row: Row | undefined, name: string) =>
    row?.[result.columns.findIndex(column => column.name === name)] ?? null;
  const segments: FunnelSegment[] = [];
  for (const [rowIndex, row] of result.rows.entries()) {
    if (rowIndex === 0 || row[by] !== result.rows[rowIndex - 1]?.[by]) {
      segments.push({label: by < 0 ? '' : formatKey(row[by] ?? null, result.columns[by]?.kind ?? 'value'), steps: []});
    }
    const {steps = []} = segments.at(-1) ?? {};
    const started = Number(cellOf(result.rows[rowIndex - steps.length], 'count'));
    const median = steps.length > 0 ? cellOf(row, 'median_seconds') : null;
    steps.push({
      rowIndex,
      name: formatCell(cellOf(row, 'step'), 'value'),
      fraction: started > 0 ? Number(cellOf(row, 'count')) / started : 0,
      count: formatCell(cellOf(row, 'count'), 'count'),
      percent: formatCell(cellOf(row, 'percent_of_first'), 'percent'),
      dropped: cellOf(row, 'dropped') ? `-${formatCell(cellOf(row, 'dropped'), 'count')}` : '',
      median: median === null ? '' : `in ${formatCell(median, 'seconds')}`,
    });
  }
  return segments;
}

export function isSplitFunnel({chart}: Result): boolean {
  return chart?.type === 'funnel' && chart.by !== undefined;
}

/** What to say under the first segments, if there are more. The limit may have cut off some. */
export function segmentsLeftOut(result: Result, segments: FunnelSegment[], shown: number): string | undefined {
  const stepCount = segments.length > 1 ? segments[0]?.steps.length : undefined;
  const count = (stepCount && result.total ? Math.ceil(result.total / stepCount) : segments.length) - shown;
  return count > 0 ? counted(count, 'more value') : undefined;
}

const widestOf = (steps: FunnelStep[], part: keyof StepTexts) => Math.max(0, ...steps.map(step => width(step[part])));

function withMargin(text: string, isMarked: boolean, {cursor, style}: Options): string {
  if (cursor === undefined) return text;
  return isMarked ? paint(`> ${text}`, 'bold', style) : `  ${text}`;
}

function plainBars(steps: FunnelStep[], options: Options): string[] {
  const {style, cursor} = options;
  const figures = (step: FunnelStep) =>
    (['count', 'percent', 'dropped', 'median'] as const)
      .filter(part => widestOf(steps, part) > 0)
      .map(part => {
        const text = pad(step[part], widestOf(steps, part), part === 'median' ? 'left' : 'right');
        if (step[part] === '' || part === 'count' || part === 'percent') return text;
        return paint(text, part === 'dropped' ? 'warning' : 'faint', style);
      })
      .join('  ');

  const margin = cursor === undefined ? 0 : 2;
  const room = options.width - margin - Math.max(0, ...steps.map(step => width(figures(step)))) - 4;
  const nameWidth = Math.min(widestOf(steps, 'name'), Math.max(4, Math.floor(room / 2)));
  const barWidth = Math.max(0, Math.min(maxBarWidth, room - nameWidth));
  return steps.map(step => {
    const label = withMargin(fit(step.name, nameWidth, 'left', style), step.rowIndex === cursor, options);
    const drawn = pad(paint(bar(step.fraction, barWidth, style), 'accent', style), barWidth);
    return cut(`${label}  ${drawn}  ${figures(step)}`.trimEnd(), options.width, style);
  });
}

function nameWidthOf(segments: FunnelSegment[], columns: number): number {
  return Math.min(widestOf(segments[0]?.steps ?? [], 'name'), Math.max(4, Math.floor(columns / 4)));
}

/** How many segments stand side by side in a width. */
export function segmentsAcross(segments: FunnelSegment[], columns: number): number {
  const fitting = Math.floor((columns - nameWidthOf(segments, columns)) / (minSegmentWidth + 2));
  return Math.max(1, Math.min(maxSegmentsShown, segments.length, fitting));
}

/** A column for each segment, in as many rows of them as fit. They are shown a screenful at a time. */
function splitBars(result: Result, segments: FunnelSegment[], options: Options): string[] {
  const {style, cursor, height = 0} = options;
  const names = segments[0]?.steps ?? [];
  const nameWidth = nameWidthOf(segments, options.width);
  const across = segmentsAcross(segments, options.width);
  const needed = Math.ceil(segments.length / across);
  // A row of segments has a line of labels. Blank lines between rows give way to more segments.
  const gap = needed * (names.length + 2) - 1 <= height ? [''] : [];
  const down = needed * (names.length + 1) <= height ? needed : Math.floor((height - 1) / (names.length + 1));
  const fitting = across * Math.max(1, down);
  const current = segments.findIndex(({steps}) => steps.some(({rowIndex}) => rowIndex === cursor));
  const first = Math.floor(Math.max(0, current) / fitting) * fitting;
  const shown = segments.slice(first, first + fitting);
  const columnWidth = Math.max(1, Math.min(maxSegmentWidth, Math.floor((options.width - nameWidth) / across) - 2));
  const steps = shown.flatMap(segment => segment.steps);
  const figures = (step: FunnelStep) =>
    `${pad(step.count, widestOf(steps, 'count'), 'right')} ${pad(step.percent, widestOf(steps, 'percent'), 'right')}`;

  const cell = (step: FunnelStep | undefined, place: number): string => {
    if (!step) return '';
    const isMarked = step.rowIndex === cursor;
    const barWidth = columnWidth - width(figures(step)) - 1;
    const drawn = paint(bar(step.fraction, barWidth, style), seriesTone(first + place), style);
    const text = `${isMarked ? paint(figures(step), 'bold', style) : figures(step)} ${drawn}`;
    return `${isMarked ? ' >' : '  '}${pad(text, columnWidth)}`;
  };
  const lines: string[] = [];
  for (let start = 0; start < shown.length; start += across) {
    const row = shown.slice(start, start + across);
    const labels = row.map(({label}) => `  ${paint(fit(label, columnWidth, 'left', style), 'bold', style)}`);
    const cells = (at: number) => row.map((each, place) => cell(each.steps[at], start + place)).join('');
    lines.push(
      ...(start > 0 ? gap : []),
      ' '.repeat(nameWidth) + labels.join(''),
      ...names.map(({name}, at) => fit(name, nameWidth, 'left', style) + cells(at)),
    );
  }
  const more = segmentsLeftOut(result, segments, first + shown.length);
  return [...lines, ...(more ? [paint(more, 'faint', style)] : [])].map(line =>
    cut(line.trimEnd(), options.width, style),
  );
}

/** One line for each step, under a line of labels if the funnel is split. `>` marks the cursor's row. */
export function funnelBars(result: Result, options: Options): string[] {
  const segments = funnelSegments(result);
  return isSplitFunnel(result) ? splitBars(result, segments, options) : plainBars(segments[0]?.steps ?? [], options);
}
