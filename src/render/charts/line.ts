import {plot, type PlotConfig} from 'asciichart';
import {formatCell} from '../cells.ts';
import {columnGap, fitColumns} from '../columns.ts';
import {glyphs, paint, seriesTone, type Style, type Tone} from '../style.ts';
import {cut, pad, width} from '../text.ts';
import {bucketTicks} from './bucket-axis.ts';
import {ranges, resample, type Line, type LineData} from './line-data.ts';
import {valueAxis} from './value-axis.ts';

export type LineChartOptions = {
  width: number;
  /** Lines in all, axis and legend included. The plot itself never takes fewer than five. */
  height: number;
  style: Style;
  /** The bucket to point at. Its values are shown on the last line. */
  cursor?: number;
};

type ChartCell = {glyph: string; tone: Tone};

/** A stroke for each line, so that they differ without colour too: level, the four corners, upright. */
const unicodeStrokes = ['─╰╭╮╯│', '━┗┏┓┛┃', '═╚╔╗╝║', '••••••', '××××××'];
const asciiStrokes = ["-'..'|", '******', 'oooooo', 'xxxxxx', '######'];
const rowsPerLabel = 2;
const axisHeight = 2;
/** In rows beyond a line's usual spread. Shorter whiskers would only blur it. */
const minWhisker = 2;

const markOf = (style: Style): ChartCell => ({glyph: style.ascii ? '!' : '◆', tone: 'bad'});

function penOf(line: Line, index: number, style: Style): {stroke: string; tone: Tone} {
  if (line.band) return {stroke: (style.ascii ? ':' : '░').repeat(6), tone: 'faint'};
  if (line.earlier) return {stroke: (style.ascii ? '.' : '·').repeat(6), tone: 'faint'};
  const strokes = style.ascii ? asciiStrokes : unicodeStrokes;
  return {stroke: strokes[style.color ? 0 : index % strokes.length] ?? '', tone: seriesTone(index)};
}

/** One line through whole-numbered levels, as rows of characters from the top. A null level leaves its column empty. */
function trace(levels: (number | null)[], top: number, stroke: string): string[][] {
  // asciichart has no gaps, so each is bridged at the level that follows it, and blanked afterwards.
  const bridged = levels.map((level, at) => level ?? levels.slice(at).find(next => next !== null) ?? 0);
  const symbols = [...`    ${stroke}`] as PlotConfig['symbols'];
  const drawn = plot([bridged[0] ?? 0, ...bridged], {min: 0, max: top, offset: 2, format: () => ' ', symbols});
  return drawn.split('\n').map(row => levels.map((level, at) => (level === null ? ' ' : row.charAt(at + 2))));
}

/** A line follows the peaks of buckets that share a column, so these reach to the dips among them. */
function whiskers({values}: Line, columns: number, levelOf: (value: number) => number) {
  const spreads = ranges(values, columns).flatMap((range, at) =>
    range ? {at, low: levelOf(range[0]), high: levelOf(range[1])} : [],
  );
  const usual = spreads.map(({low, high}) => high - low).sort((a, b) => a - b)[Math.floor(spreads.length / 2)] ?? 0;
  return spreads.filter(({low, high}) => high - low >= usual + minWhisker);
}

/** The levels that a band covers in each column. */
function bandLevels({low, high}: NonNullable<Line['band']>, columns: number, levelOf: (value: number) => number) {
  const highest = resample(high, columns, Math.max);
  return resample(low, columns, Math.min).flatMap((lowest, at) =>
    lowest === null ? [] : {at, low: levelOf(lowest), high: levelOf(highest[at] ?? lowest)},
  );
}

/** Whether each column has a bucket that is in an anomaly. */
function markedColumns({lines}: LineData, columns: number): boolean[] {
  return resample(lines[0]?.marked?.map(Number) ?? [], columns).map(Boolean);
}

/** Neighbours of one tone share their colour codes, which keeps a redraw small. */
function paintRow(cells: (ChartCell | undefined)[], style: Style): string {
  const runs: ChartCell[] = [];
  for (const cell of cells) {
    const last = runs.at(-1);
    if (last && (cell === undefined || cell.tone === last.tone)) last.glyph += cell?.glyph ?? ' ';
    else runs.push({glyph: ' ', tone: 'faint', ...cell});
  }
  return runs.map(({glyph, tone}, at) => paint(at === runs.length - 1 ? glyph.trimEnd() : glyph, tone, style)).join('');
}

/** The ruled axis and the labels under it. */
function bucketAxis(data: LineData, columns: number, room: number, pointer: number | undefined, style: Style) {
  const {rule, tick, pointer: arrow} = glyphs(style);
  const ruled: string[] = Array.from({length: columns}, () => rule);
  let labels = '';
  for (const {bucket, label} of bucketTicks(data, columns)) {
    const column = Math.floor((bucket * columns) / data.buckets.length);
    ruled[column] = tick;
    if (column + width(label) <= room) labels = pad(labels, column) + label;
  }
  const marked = markedColumns(data, columns);
  const cells = ruled.map((glyph, at): ChartCell => {
    if (at === pointer) return {glyph: arrow, tone: 'bold'};
    return marked[at] ? markOf(style) : {glyph, tone: 'faint'};
  });
  return {ruled: paintRow(cells, style), labels: paint(labels, 'faint', style)};
}

/** Beside more lines than this, the cursor's place needs a row to itself. */
const maxBesidePlace = 2;

function legendHeight({lines}: LineData, cursor: number | undefined): number {
  if (cursor === undefined) return lines.length > 1 || lines[0]?.marked ? 1 : 0;
  return lines.length > maxBesidePlace ? 2 : 1;
}

/** Which line is which, and with a cursor what each is worth there. */
function legend(data: LineData, {width: columns, style, cursor}: LineChartOptions): string[] {
  const height = legendHeight(data, cursor);
  if (height === 0) return [];
  const place = cursor === undefined ? '' : formatCell(data.buckets[cursor] ?? null, data.bucketKind);
  const start = height === 1 && place !== '' ? `${place}  ` : '';
  const entries = data.lines.map((line, index) => {
    const {stroke, tone} = penOf(line, index, style);
    const key = `${paint(stroke.charAt(0).repeat(2), tone, style)} `;
    const value = cursor === undefined ? '' : ` ${formatCell(line.values[cursor] ?? null, data.valueKind)}`;
    const fixed = width(key + value);
    const draw = (room: number) => key + cut(line.name, room - fixed, style) + paint(value, 'bold', style);
    return {natural: fixed + width(cut(line.name, columns)), min: fixed + 1, draw};
  });
  if (cursor === undefined ? data.lines[0]?.marked : data.lines[0]?.marked?.[cursor]) {
    const {glyph, tone} = markOf(style);
    const text = `${paint(glyph, tone, style)} unusual`;
    entries.push({natural: width(text), min: width(text), draw: () => text});
  }
  const drawn = fitColumns(entries, columns - width(start)).map((room, at) => entries[at]?.draw(room));
  return [...(height === 2 ? [place] : []), start + drawn.join(' '.repeat(columnGap))];
}

export function lineChart(data: LineData, options: LineChartOptions): string[] {
  const {style, cursor} = options;
  const count = data.buckets.length;
  if (count === 0) return [];
  const top = Math.max(2 * rowsPerLabel, options.height - axisHeight - legendHeight(data, cursor) - 1);
  const axis = valueAxis(data, top / rowsPerLabel);
  const labels = Array.from({length: top + 1}, (_, row) =>
    (top - row) % rowsPerLabel === 0 ? axis.label((top - row) / rowsPerLabel) : '',
  );
  const margin = Math.max(...labels.map(width)) + 1;
  const room = Math.max(1, options.width - margin - 1);
  // Wide buckets look wrong unless they are all equally wide.
  const columns = room >= 2 * count ? room - (room % count) : room;
  const pointer =
    cursor === undefined ? undefined : Math.floor(((cursor + (count < columns ? 0.5 : 0)) * columns) / count);

  const {guide, axis: upright, origin, corner} = glyphs(style);
  const canvas = labels.map(() =>
    Array.from({length: columns}, (_, at): ChartCell | undefined =>
      at === pointer ? {glyph: guide, tone: 'faint'} : undefined,
    ),
  );
  const levelOf = (value: number) =>
    Math.min(top, Math.round((value / axis.step - axis.bottom / axis.step) * rowsPerLabel));
  for (const line of data.lines.filter(({earlier}) => !earlier)) {
    for (const {at, low, high} of whiskers(line, columns, levelOf)) {
      for (const cells of canvas.slice(top - high, top - low + 1))
        cells[at] = {glyph: style.ascii ? '!' : '╎', tone: 'faint'};
    }
  }
  const marked = markedColumns(data, columns);
  // The first line matters most, so it is drawn last.
  for (const [index, line] of [...data.lines.entries()].reverse()) {
    const {stroke, tone} = penOf(line, index, style);
    if (line.band) {
      for (const {at, low, high} of bandLevels(line.band, columns, levelOf)) {
        for (const cells of canvas.slice(top - high, top - low + 1)) cells[at] = {glyph: stroke.charAt(0), tone};
      }
      continue;
    }
    const traced = trace(
      resample(line.values, columns).map(value => (value === null ? null : levelOf(value))),
      top,
      stroke,
    );
    canvas.forEach((cells, row) =>
      traced[row]?.forEach((glyph, at) => {
        if (glyph !== ' ') cells[at] = {glyph, tone: line.marked && marked[at] ? 'bad' : tone};
      }),
    );
  }

  const under = bucketAxis(data, columns, room, pointer, style);
  const edge = (label: string, glyph: string) => paint(pad(`${label} `, margin, 'right') + glyph, 'faint', style);
  return [
    ...canvas.map((cells, row) => edge(labels[row] ?? '', row === top ? origin : upright) + paintRow(cells, style)),
    edge('', corner) + under.ruled,
    edge('', ' ') + under.labels,
    ...legend(data, {...options, width: room}).map(line => edge('', ' ') + line),
  ].map(line => cut(line, options.width, style));
}
