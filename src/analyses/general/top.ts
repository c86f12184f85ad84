import type {Field} from '../../query/dataset.ts';
import {cellOf, columnOf, timeField} from '../../query/fields.ts';
import {allOf, nullSafeEquals, sql} from '../../query/sql.ts';
import {percent} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Context} from '../analysis.ts';
import {cellLabel, columns, fieldColumn, figure, timeCell} from '../shared/columns.ts';
import {leftOut} from '../shared/left-out.ts';
import {visibleFields} from '../log/log.ts';
import {categoryFields} from '../log/field-selection.ts';
import {
  measureSelection,
  measureSource,
  measureCell,
  measureColumn,
  measureNamed,
  measureOption,
  measureTitle,
} from '../shared/measure.ts';
import type {Measure} from '../shared/measure.ts';
import {minCountOf, minCountOption, rank} from '../shared/ranking.ts';
import type {Ranking} from '../shared/ranking.ts';

const fewRows = 20;

/**
 * Sessions derived from gaps omit some rows, so they are left-joined to the scope to keep each group's count
 * complete.
 */
function rankingOf({scope}: Context, fields: Field[], measure: Measure | undefined): Ranking {
  const keys = fields.map(columnOf);
  if (!measure) return {from: scope.from, keys};
  const members = sql`(SELECT _order AS _member_row, _unit FROM ${measureSource(measure, scope, [])})`;
  const withMembers = sql`(SELECT * FROM ${scope.from} AS _rows LEFT JOIN ${members} AS _members ON _order = _member_row)`;
  const from = measure.unit && !measure.unit.field ? withMembers : scope.from;
  return {from, keys, figures: [measure.aggregate], byFigure: true};
}

export const top: Analysis = {
  id: 'top',
  title: 'Top values',
  description: 'the most common values of a field, or those that rank highest by a measure',
  options: [
    {
      name: 'by',
      placeholder: 'F[,G]',
      help: 'the fields to rank; by default the event',
      takes: {type: 'field', many: true},
    },
    measureOption,
    minCountOption,
  ],
  defaultLimit: 10,
  async run(context) {
    const {log, scope, options, rows: total} = context;
    const defaultField = categoryFields(log)[0] ?? visibleFields(log)[0];
    const fields = options.fields('by', defaultField && [defaultField]);
    const measureName = options.text('measure');
    const measure = measureName === undefined ? undefined : measureNamed(measureName, scope);
    const minCount = minCountOf(context);
    const {groups, distinct} = await rank(context, {...rankingOf(context, fields, measure), minCount});
    const isLedByFew =
      measure?.kind === 'percent' && minCount === undefined && (groups[0]?.count ?? Infinity) < fewRows;

    const own = [
      ...columns({count: 'count', percent: 'percent'}),
      ...(measure ? [measureColumn('value', measure)] : []),
    ];
    const names = fields.map(({name}) => name);
    const rows = groups.map(({keys, count, figures}) => [
      ...fields.map((field, at) => (field === timeField ? timeCell(keys[at], log.clock) : cellOf(field, keys[at]))),
      count,
      percent(count, total),
      ...(measure ? [measureCell(measure, figures[0])] : []),
    ]);
    const {where, lacking} = measure?.uses ?? {};
    return {
      title: `Top ${names.join(', ')}${measure ? ` by ${measureTitle(measure)}` : ''}${minCount ? `, with ${counted(minCount, 'row')} or more` : ''}`,
      summary: [figure('rows', 'count', total), figure('distinct', 'count', distinct)],
      columns: [...fields.map(field => fieldColumn(field, own)), ...own],
      rows,
      total: distinct,
      chart: {type: 'bars', value: measure && measure.kind !== 'time' ? 'value' : 'count'},
      options: {by: names.join(',')},
      notes: [
        ...(where && lacking ? await leftOut(context, where, lacking) : []),
        ...(isLedByFew && total >= 10 * fewRows
          ? [`A rate of few rows says little. --min-count ${fewRows} leaves those out.`]
          : []),
      ],
      select(at, column) {
        const {keys = [], count = 0} = groups[at] ?? {};
        const label = names.map((name, index) => cellLabel(name, rows[at]?.[index])).join(', ');
        const where = allOf(fields.map((field, index) => nullSafeEquals(columnOf(field), keys[index] ?? null)));
        if (measure && column === 'value')
          return measureSelection(measure, {label: `${measureTitle(measure)} for ${label}`, where});
        return {label: `${counted(count, 'row')} with ${label}`, where};
      },
    };
  },
};
