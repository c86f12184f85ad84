import {formatCell} from '../cells.ts';
import {bucketTicks} from '../charts/bucket-axis.ts';
import {bucketsOfColumn, ranges, resample, type Line, type LineData} from '../charts/line-data.ts';
import {valueAxis} from '../charts/value-axis.ts';
import {tags, type Markup} from './markup.ts';

const steps = 4;
const maxPoints = 1000;
/** More than this, and a point is too narrow to rest a pointer on. */
const maxTooltips = 400;
/** About how many characters fit under the chart on a phone and on a laptop. */
const labelRoom = {narrow: 34, wide: 100};

/** In percent of the plot, from its top left. */
type Point = {x: number; y: number};

/** The stretches of a line between its gaps. */
function stretches(points: (Point | undefined)[]): Point[][] {
  const found: Point[][] = [[]];
  for (const point of points) {
    if (point) found.at(-1)?.push(point);
    else found.push([]);
  }
  return found.filter(stretch => stretch.length > 0);
}

const classOf = (line: Line, index: number) => (line.earlier ? 'earlier' : `series-${index % 5}`);

function drawLine(points: (Point | undefined)[], fillTo: number | undefined): Markup[] {
  return stretches(points).map(stretch => {
    const path = stretch.map(({x, y}) => tags`${x},${y} `);
    const [first, last] = [stretch[0]?.x, stretch.at(-1)?.x];
    const area = fillTo !== undefined && tags`<polygon points="${first},${fillTo} ${path}${last},${fillTo}"/>`;
    // A stroke of no length with round ends is a dot, which stays round however the plot is stretched.
    return stretch.length === 1
      ? tags`<polyline class="dot" points="${path}${path}"/>`
      : tags`${area}<polyline points="${path}"/>`;
  });
}

/** The usual range: along its top, and back along its bottom. */
function drawBand({band}: Line, count: number, pointAt: (place: number, value: number) => Point): Markup[] {
  if (!band) return [];
  const [top = [], bottom = []] = [resample(band.high, count, Math.max), resample(band.low, count, Math.min)].map(
    edge => stretches(edge.map((value, at) => (value === null ? undefined : pointAt(at, value)))),
  );
  return top.map((stretch, at) => {
    const outline = [...stretch, ...(bottom[at] ?? []).toReversed()].map(({x, y}) => tags`${x},${y} `);
    return tags`<polygon class="band" points="${outline}"/>`;
  });
}

/** A strip behind each run of buckets that are in an anomaly. */
function drawMarks({marked = []}: Line): Markup[] {
  return marked.flatMap((isMarked, from) => {
    if (!isMarked || marked[from - 1]) return [];
    const end = marked.indexOf(false, from);
    const share = (buckets: number) => (100 * buckets) / marked.length;
    const width = Math.max(0.4, share((end < 0 ? marked.length : end) - from));
    return tags`<rect class="unusual" x="${share(from)}" width="${width}" height="100"/>`;
  });
}

function tooltips(data: LineData): Markup[] {
  const columns = Math.min(data.buckets.length, maxTooltips);
  const shown = data.lines.map(line => resample(line.values, columns));
  return Array.from({length: columns}, (_, column) => {
    const {from, to} = bucketsOfColumn(column, columns, data.buckets.length);
    const place = formatCell(data.buckets[from] ?? null, data.bucketKind) + (to - from > 1 ? ' on, at most' : '');
    const values = data.lines.map(({name}, at) => `${name} ${formatCell(shown[at]?.[column] ?? null, data.valueKind)}`);
    const box = tags`x="${(100 * column) / columns}%" width="${100 / columns}%" height="100%"`;
    return tags`<rect ${box}><title>${place}: ${values.join(', ')}</title></rect>`;
  });
}

/** Text is placed in percent and only the lines are stretched, so labels keep their size at any page width. */
export function svgLineChart(data: LineData, title: string): Markup {
  const axis = valueAxis(data, steps);
  const yOf = (value: number) => 100 - (100 * (value / axis.step - axis.bottom / axis.step)) / steps;
  const xOf = (place: number, count: number) => (100 * (place + 0.5)) / count;
  const count = Math.min(data.buckets.length, maxPoints);
  const isAlone = data.lines.filter(line => !line.earlier).length === 1;

  const lines = data.lines.map((line, index) => {
    // Buckets that share a place are drawn from their least to their greatest, so neither a dip nor a spike is lost.
    const points = ranges(line.values, count).flatMap((range, at) =>
      range ? [...new Set(range)].map(value => ({x: xOf(at, count), y: yOf(value)})) : undefined,
    );
    const behind = [...drawMarks(line), ...drawBand(line, count, (at, value) => ({x: xOf(at, count), y: yOf(value)}))];
    return tags`<g class="${classOf(line, index)}">${behind}${drawLine(points, isAlone && !line.earlier ? yOf(0) : undefined)}</g>`;
  });
  const rules = Array.from({length: steps + 1}, (_, step) => {
    const y = 100 - (100 * step) / steps;
    return tags`<line x2="100%" y1="${y}%" y2="${y}%"/><text x="-8" y="${y}%" dy="4" text-anchor="end">${axis.label(step)}</text>`;
  });
  const labels = Object.entries(labelRoom).map(([size, room]) => {
    const ticks = bucketTicks(data, room).map(
      ({bucket, label}) => tags`<text x="${xOf(bucket, data.buckets.length)}%" y="100%" dy="20">${label}</text>`,
    );
    return tags`<g class="${size}" text-anchor="middle">${ticks}</g>`;
  });
  const keys = data.lines.map((line, index) => tags`<li><i class="${classOf(line, index)}"></i>${line.name}</li>`);
  if (data.lines[0]?.marked) keys.push(tags`<li><i class="unusual"></i>unusual</li>`);

  return tags`<figure>
<svg class="chart" role="img" aria-label="Line chart: ${title}">${rules}${labels}
<svg viewBox="0 0 100 100" preserveAspectRatio="none">${lines.reverse()}</svg>
<g class="tips">${tooltips(data)}</g></svg>
${keys.length > 1 && tags`<ul class="legend">${keys}</ul>`}</figure>`;
}
