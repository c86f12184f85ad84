import {equalsCell} from '../../query/fields.ts';
import {allOf, call, countIf, limitClause, list, name, sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import type {Analysis, Context, Selection} from '../analysis.ts';
import {figure, keyColumn} from '../shared/columns.ts';
import {roleOf} from '../log/log.ts';
import {libsvmLine} from './libsvm.ts';
import {
  adOption,
  clicksOf,
  featureNames,
  listenerCounts,
  noClicksNote,
  playConditions,
  playsLeftOut,
} from './listening.ts';

const countNames = ['plays', 'unique', 'morning', 'afternoon', 'evening', 'night', 'mobile'];

function asLibsvm([, ...cells]: Row): string {
  const count = (column: string): number => Number(cells[countNames.indexOf(column)]);
  return libsvmLine({positive: cells.at(-1) === 1, features: featureNames.map(each => count(each) / count('plays'))});
}

function selectCell({log, scope, options}: Context, [id = null]: Row, column = 'plays'): Selection | undefined {
  if (column === 'clicked') {
    const clicks = clicksOf(scope);
    const ad = options.required('ad');
    return (
      clicks && {
        label: `clicks of customer ${id} on ${ad}`,
        scope: clicks.scope,
        where: sql`${clicks.customer} = ${String(id)} AND ${clicks.ad} = ${ad}`,
      }
    );
  }
  const some = playConditions(scope)[column];
  return {
    label: `${some ? `${column} ` : ''}plays of customer ${id}`,
    where: allOf([equalsCell(roleOf(log, 'user'), id), ...(some ? [some] : [])]),
  };
}

export const listeners: Analysis = {
  id: 'listeners',
  title: 'Listeners',
  description: "each customer's plays by time of day and device, and whether they clicked",
  profile: 'music',
  options: [adOption],
  needs: ['user', 'track', 'mobile', 'time'],
  async run(context) {
    const {db, log, scope, options, limit} = context;
    const ad = options.required('ad');
    const from = listenerCounts(scope, ad);
    const averages = countNames.map(count => sql`AVG(${call('real', name(count))})`);
    const [customers, clicked, ...means] = await db.row(sql`
      SELECT COUNT(*), ${countIf(sql`_label = 1`)}, ${list(averages)} FROM ${from}`);
    const rows = await db.query(sql`
      SELECT _id, ${list(countNames.map(name))}, _label FROM ${from} ORDER BY _id ${limitClause(limit)}`);
    return {
      summary: [
        figure('customers', 'count', customers),
        figure('clicked', 'count', clicked),
        ...countNames.map((count, at) => figure(`mean_${count}`, 'number', means[at])),
      ],
      columns: [
        keyColumn('customer', 'value', roleOf(log, 'user')),
        ...[...countNames, 'clicked'].map(count => ({name: count, kind: 'count' as const})),
      ],
      rows,
      total: Number(customers),
      notes: [...(await noClicksNote(context, ad)), ...(await playsLeftOut(context))],
      libsvmLine: asLibsvm,
      select: (at, column) => rows[at] && selectCell(context, rows[at], column),
    };
  },
};
