import type {Result} from '../../query/result.ts';
import type {Row} from '../../query/value.ts';
import {rowBars} from '../charts/bars.ts';
import {gridCells, gridColumns} from '../grid.ts';
import {rowsLeftOut} from '../outline.ts';
import {rowBatches} from '../records.ts';
import {svgBar, svgSparkline} from './charts.ts';
import {tags, type Markup} from './markup.ts';

/** Text longer than this wraps in its cell. */
const maxUnwrappedLength = 24;
/** About how many characters of cells a phone shows side by side, with a little scrolling. */
const phoneRoom = 56;

/** Whether a phone should list each row's cells under their names, since its figures would be far out of sight. */
function isStacked(result: Result): boolean {
  const [first] = result.rows;
  if (first === undefined || result.stream) return false;
  const lengths = gridCells(result, first, 0).map(text => Math.min(text.length, maxUnwrappedLength));
  return lengths.reduce((sum, length) => sum + length, 0) > phoneRoom;
}

export async function* htmlTable(result: Result): AsyncIterable<Markup> {
  const bars = rowBars(result);
  const {sparklines} = result;
  const stacked = isStacked(result);
  const columns = gridColumns(result).map(({title, alignment}, at) => ({
    // The names of our own figures may break between their words; a log's field keeps its exact name.
    title: result.columns[at]?.kind === 'value' ? title : title.replace(/(?<=.)_/g, ' '),
    side: alignment === 'right' && tags` class="right"`,
  }));

  const cell = (text: string, at: number) => {
    const {title, side} = columns[at] ?? {};
    const look = side || (text.length > maxUnwrappedLength && tags` class="long"`);
    return tags`<td${look}${stacked && tags` data-name="${title}"`}>${text}</td>`;
  };
  const line = (row: Row, rowIndex: number) => {
    const drawn = bars && tags`<td class="drawn">${svgBar(bars.fractions[rowIndex] ?? 0)}</td>`;
    const overTime = sparklines && tags`<td>${svgSparkline(sparklines[rowIndex] ?? [])}</td>`;
    return tags`<tr>${gridCells(result, row, rowIndex).map(cell)}${drawn}${overTime}</tr>\n`;
  };

  let listed = 0;
  for await (const rows of rowBatches(result)) {
    if (listed === 0) {
      const titles = columns.map(({title, side}) => tags`<th${side}>${title}</th>`);
      const head = tags`<thead><tr>${titles}${bars && tags`<th class="drawn">${bars.title}</th>`}${sparklines && tags`<th>over time</th>`}</tr></thead>`;
      yield tags`<div class="scroll"><table${stacked && tags` class="stacked"`}>${head}<tbody>\n`;
    }
    yield tags`${rows.map(row => line(row, listed++))}`;
  }
  const remark = rowsLeftOut(result, listed);
  yield tags`${listed > 0 && tags`</tbody></table></div>`}${remark && tags`<p class="remark">${remark}</p>`}\n`;
}
