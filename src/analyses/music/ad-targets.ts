import {equalsCell} from '../../query/fields.ts';
import {countIf, limitClause, sql} from '../../query/sql.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Context} from '../analysis.ts';
import {columns, figure, keyColumn} from '../shared/columns.ts';
import {roleOf} from '../log/log.ts';
import {baselineNote, evaluateHeldOut, modelOptions, scoreListeners} from './scoring.ts';

function goldNote({log}: Context, gold: number): string[] {
  if (!log.others.customers) return ['No customer file was given, so Gold members could not be left out.'];
  return gold > 0 ? [`Left out: ${counted(gold, 'Gold member')} whom the model would have picked.`] : [];
}

export const adTargets: Analysis = {
  id: 'ad-targets',
  title: 'Ad targets',
  description: 'the listeners to show the offer to, best first',
  profile: 'music',
  options: modelOptions,
  needs: ['user', 'track', 'mobile', 'time'],
  async run(context) {
    const {db, log, limit} = context;
    const customer = roleOf(log, 'user');
    const {scoring, population, size, reasons} = await scoreListeners(context);
    const listing = (targets: number) => ({
      title: 'Listeners to show the offer to',
      summary: [figure('targets', 'count', targets), figure('customers', 'count', size)],
      columns: [keyColumn('customer', 'value', customer), ...columns({score: 'number'})],
      total: targets,
    });
    if (!scoring) return {...listing(0), rows: [], notes: reasons};

    const picked = sql`${scoring.from} WHERE _score > 0`;
    const counts = await db.row(sql`SELECT ${countIf(sql`NOT _gold`)}, ${countIf(sql`_gold`)} FROM ${picked}`);
    const [targets = 0, gold = 0] = counts.map(Number);
    const rows = await db.query(sql`
      SELECT _id, _score FROM ${picked} AND NOT _gold ORDER BY _score DESC, _id ${limitClause(limit)}`);
    return {
      ...listing(targets),
      rows,
      notes: [
        ...baselineNote(await evaluateHeldOut(context, scoring)),
        ...goldNote(context, gold),
        ...population.notes,
      ],
      select: at => ({label: `plays of customer ${rows[at]?.[0]}`, where: equalsCell(customer, rows[at]?.[0])}),
    };
  },
};
