import type {Result} from '../../query/result.ts';
import {funnelSegments, isSplitFunnel, maxSegmentsShown, segmentsLeftOut, type FunnelStep} from '../charts/funnel.ts';
import {lineData} from '../charts/line-data.ts';
import {triangleData, type TriangleData} from '../charts/triangle.ts';
import {canChart} from '../grid.ts';
import {svgLineChart} from './line-chart.ts';
import {tags, type Markup} from './markup.ts';

/** A bar, and behind it a pale one for what it has shrunk from. */
export function svgBar(fraction: number, before = 0): Markup {
  const percentOf = (part: number) => (part > 0 ? Math.max(0.5, 100 * part) : 0);
  const lost = before > fraction && tags`<rect class="lost" width="${percentOf(before)}%" height="100%" rx="3"/>`;
  return tags`<svg class="bar" aria-hidden="true">${lost}<rect width="${percentOf(fraction)}%" height="100%" rx="3"/></svg>`;
}

/** A column for each count, against the largest. */
export function svgSparkline(counts: readonly number[]): Markup {
  const largest = Math.max(1, ...counts);
  const columns = counts.map((count, at) => {
    const height = count > 0 ? Math.max(10, (100 * count) / largest) : 0;
    return height > 0 && tags`<rect x="${at}" y="${100 - height}" width="0.8" height="${height}"/>`;
  });
  return tags`<svg class="sparkline" viewBox="0 0 ${counts.length} 100" preserveAspectRatio="none" aria-hidden="true">${columns}</svg>`;
}

function funnelSteps(all: FunnelStep[]): Markup {
  const steps = all.map(({name, fraction, count, percent, dropped, median}, at) => {
    const figures = tags`${dropped !== '' && tags`<small>${dropped}</small> `}<b>${count}</b> <span>${percent}</span>`;
    return tags`<li><p><span>${name}${median !== '' && tags` <i>${median}</i>`}</span> <span>${figures}</span></p>${svgBar(fraction, all[at - 1]?.fraction)}</li>\n`;
  });
  return tags`<ol class="funnel">${steps}</ol>`;
}

function funnel(result: Result): Markup {
  const segments = funnelSegments(result);
  if (!isSplitFunnel(result)) return funnelSteps(segments[0]?.steps ?? []);
  const shown = segments
    .slice(0, maxSegmentsShown)
    .map(({label, steps}) => tags`<div><h3>${label}</h3>${funnelSteps(steps)}</div>\n`);
  const more = segmentsLeftOut(result, segments, shown.length);
  return tags`<div class="segments">${shown}</div>${more && tags`<p class="remark">${more}</p>`}`;
}

const maxTriangleSide = 60;

function triangle({corner, columns, rows}: TriangleData): Markup {
  const body = rows.slice(0, maxTriangleSide).map(({label, cells}) => {
    const drawn = Array.from(cells.slice(0, maxTriangleSide), cell =>
      cell ? tags`<td style="--strength:${cell.strength}">${cell.text}</td>` : tags`<td></td>`,
    );
    return tags`<tr><th scope="row">${label}</th>${drawn}</tr>\n`;
  });
  const titles = [corner, ...columns.slice(0, maxTriangleSide)].map(title => tags`<th>${title}</th>`);
  const isCut = Math.max(rows.length, columns.length) > maxTriangleSide;
  return tags`<div class="scroll"><table class="triangle"><thead><tr>${titles}</tr></thead><tbody>${body}</tbody></table></div>
${isCut && tags`<p class="remark">The first ${maxTriangleSide} rows and columns; the table has the rest.</p>`}`;
}

/** The chart that goes above a result's rows. Bars have none, since they go beside the rows. */
export function htmlChart(result: Result): Markup | undefined {
  const {chart} = result;
  if (chart === undefined || !canChart(result)) return undefined;
  switch (chart.type) {
    case 'line':
      return svgLineChart(lineData(result, chart), result.title);
    case 'funnel':
      return funnel(result);
    case 'triangle':
      return triangle(triangleData(result, chart));
    case 'bars':
      return undefined;
  }
}
