import type {Result} from '../../query/result.ts';
import {canChart} from '../grid.ts';
import type {Style} from '../style.ts';
import {funnelBars} from './funnel.ts';
import {lineData} from './line-data.ts';
import {lineChart} from './line.ts';
import {triangle, triangleData} from './triangle.ts';

const chartHeight = 11;

/** The chart that goes above a result's rows. Bars have none, since they go beside the rows. */
export function textChart(result: Result, options: {width: number; style: Style}): string[] {
  const {chart} = result;
  if (chart === undefined || !canChart(result)) return [];
  switch (chart.type) {
    case 'line': {
      const data = lineData(result, chart);
      return lineChart(data, {
        ...options,
        height: chartHeight + (data.lines.length > 1 || data.lines[0]?.marked ? 1 : 0),
      });
    }
    case 'funnel':
      return funnelBars(result, options);
    case 'triangle':
      return triangle(triangleData(result, chart), options);
    case 'bars':
      return [];
  }
}
