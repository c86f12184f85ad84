import {UsageError} from '../../query/errors.ts';
import {numberOf} from '../../query/fields.ts';
import {piecewise} from '../../query/piecewise.ts';
import {call, integer, sql} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Analysis} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {leftOutNote} from '../shared/left-out.ts';
import {metricFields} from '../log/field-selection.ts';

const maxBins = 10_000;
const maxRoundBins = 20;

/** Removes floating-point error, as in 0.30000000000000004. */
function tidy(number: number): number {
  return Number.isInteger(number) ? number : Number(number.toPrecision(15));
}

function equalEdges(min: number, max: number, bins: number): number[] {
  if (min === max) return [min, max];
  return [min, ...Array.from({length: bins - 1}, (_, at) => tidy(min + ((at + 1) * (max - min)) / bins)), max];
}

/** Edges at multiples of 1, 2 or 5 times a power of ten. */
function roundEdges(min: number, max: number, minWidth: number): number[] {
  if (min === max) return [min, max];
  const roughWidth = Math.max((max - min) / maxRoundBins, minWidth);
  const power = 10 ** Math.floor(Math.log10(roughWidth));
  const width = ([1, 2, 5].find(factor => factor * power >= roughWidth) ?? 10) * power;
  const first = Math.floor(tidy(min / width));
  return Array.from({length: Math.floor(tidy(max / width)) - first + 2}, (_, at) => tidy((first + at) * width));
}

export const histogram: Analysis = {
  id: 'histogram',
  title: 'Histogram',
  description: 'how the numbers in a field are spread',
  options: [
    {
      name: 'field',
      placeholder: 'F',
      help: 'the field whose numbers are counted',
      takes: {type: 'field', numeric: true},
    },
    {
      name: 'bins',
      placeholder: 'N',
      help: 'so many equal bins from the least number to the greatest; by default about 20 with round edges',
      takes: {type: 'text', examples: ['5', '10', '20', '50']},
    },
  ],
  offered: log => metricFields(log).length > 0,
  async run({db, log, scope, options, rows: total}) {
    const field = options.field('field', metricFields(log)[0]);
    const bins = options.text('bins') === undefined ? undefined : options.wholeNumber('bins', 1, maxBins);
    const number = call('real', numberOf(field));
    const [count = 0, min = 0, max = 0] = (
      await db.row(sql`SELECT COUNT(${number}), MIN(${number}), MAX(${number}) FROM ${scope.from}`)
    ).map(Number);
    if (count === 0 && total > 0 && (field.kind === 'text' || field.kind === 'boolean')) {
      throw new UsageError(`--field ${field.name} holds no numbers. To count its values, use: top --by ${field.name}`);
    }
    const edges = bins ? equalEdges(min, max, bins) : roundEdges(min, max, field.kind === 'integer' ? 1 : 0);
    const starts = count > 0 ? edges.slice(0, -1) : [];
    const pieces = starts.map((from, at) => ({from, value: integer(at)}));
    const found = await db.query(sql`
      SELECT _bin, COUNT(*) FROM (
        SELECT ${piecewise(sql`_number`, pieces)} AS _bin
        FROM (SELECT ${number} AS _number FROM ${scope.from}) WHERE _number IS NOT NULL)
      GROUP BY _bin`);
    const counts = new Map(found.map(([bin, rows]) => [Number(bin), Number(rows)]));
    return {
      title: `Histogram of ${field.name}`,
      columns: [keyColumn('from', 'number'), ...columns({to: 'number', count: 'count'})],
      rows: starts.map((from, at) => [from, edges[at + 1] ?? max, counts.get(at) ?? 0]),
      chart: {type: 'bars', value: 'count'},
      options: {field: field.name},
      notes: leftOutNote(total - count, `number in ${field.name}`),
      select(at) {
        const [from = min, to = max] = edges.slice(at);
        const belowEnd = at === starts.length - 1 ? sql`${number} <= ${max}` : sql`${number} < ${to}`;
        return {
          label: `${counted(counts.get(at) ?? 0, 'row')} with ${field.name} from ${from} to ${to}`,
          where: sql`(${number} >= ${at === 0 ? min : from} AND ${belowEnd})`,
        };
      },
    };
  },
};
