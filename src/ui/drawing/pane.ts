import {formatChange} from '../../render/cells.ts';
import {funnelBars, isSplitFunnel, segmentsAcross} from '../../render/charts/funnel.ts';
import {lineChart} from '../../render/charts/line.ts';
import {triangle} from '../../render/charts/triangle.ts';
import {spanOf} from '../../render/columns.ts';
import {pad, width as widthOf} from '../../render/text.ts';
import {FunnelPane, LinePane, TrianglePane} from '../state/chart-panes.ts';
import {FindingsPane, PatternsPane} from '../state/list-panes.ts';
import type {Pane} from '../state/pane.ts';
import {findingsOnScreen} from './findings.ts';
import {gridLines, gridMargins} from './grid.ts';
import type {GridOptions} from './grid.ts';
import {patternLines} from './patterns.ts';
import type {Theme} from './theme.ts';

export const chartHeights = {min: 8, max: 20};
/** A chart has its table under it where at least this many lines are left. */
const minTable = 6;

const indented = (lines: string[]) => lines.map(line => ` ${line}`);

function lineChartLines(pane: LinePane, {width, height, focused}: GridOptions, {style}: Theme): string[] {
  // The line that shows the cursor's value is kept free without one, so that the chart holds still.
  const spare = focused || pane.data.lines.length > 1 ? [] : [''];
  const cursor = focused ? pane.bucket : undefined;
  const size = {width: width - 2, height: Math.min(height, chartHeights.max) - spare.length};
  return [...indented(lineChart(pane.data, {...size, style, cursor})), ...spare];
}

function funnelLines(pane: FunnelPane, {width, height, focused}: GridOptions, theme: Theme): string[] {
  if (isSplitFunnel(pane.result)) {
    const cursor = focused ? pane.position.row : -1;
    const size = {width: width - 2, height};
    pane.across = segmentsAcross(pane.segments, size.width);
    return ['', ...indented(funnelBars(pane.result, {...size, style: theme.style, cursor}))].slice(-height);
  }
  const changes = pane.result.comparison?.cells.map(({change}) => `  ${formatChange(change)}`) ?? [];
  const changeWidth = Math.max(0, ...changes.map(change => change.length));
  const size = {width: width - 2 - changeWidth, style: theme.style};
  const bars = funnelBars(pane.result, {...size, cursor: focused ? pane.position.row : -1});
  const longest = Math.max(...bars.map(widthOf));
  const lines = bars.map(
    (line, at) => ` ${pad(line, longest)}${theme.accent(pad(changes[at] ?? '', changeWidth, 'right'))}`,
  );
  if (2 * lines.length < height) return lines.flatMap(line => ['', line]);
  return pane.scroll.reveal(pane.position.row, height, pane.count).map(at => lines[at] ?? '');
}

export function paneLines(pane: Pane, options: GridOptions, theme: Theme): string[] {
  const {width, height, focused} = options;
  if (pane instanceof FindingsPane) return findingsOnScreen(pane, options, theme).lines;
  if (pane instanceof PatternsPane) return patternLines(pane, options, theme);
  if (pane instanceof TrianglePane) {
    const cursor = focused ? pane.gridPosition : undefined;
    return indented(triangle(pane.data, {width: width - 2, height, style: theme.style, cursor}));
  }
  if (!(pane instanceof LinePane || pane instanceof FunnelPane)) return gridLines(pane, options, theme);
  const chart = pane instanceof LinePane ? lineChartLines(pane, options, theme) : funnelLines(pane, options, theme);
  const left = height - chart.length - 1;
  const hasRoomForTable = left >= minTable && spanOf(pane.widths) + gridMargins <= width;
  return hasRoomForTable ? [...chart, '', ...gridLines(pane, {...options, height: left}, theme)] : chart;
}
