import {sql} from '../../query/sql.ts';
import {percent} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import {keyFigure} from '../shared/key-figures.ts';
import type {KeyFigures} from '../shared/key-figures.ts';
import {sessions} from '../shared/units.ts';
import {distributed, manual} from './response-rate.ts';
import {countStatuses} from './status-counts.ts';
import {defaultWaits, waitPercentile} from './wait-times.ts';

export const chatFigures: KeyFigures = async context => {
  const {db, log, scope} = context;
  if (!log.roles.session || !log.roles.event) return [];
  const unit = sessions(scope);
  const counts = await countStatuses(context);
  const waits = defaultWaits(context);
  const [waited, median] = await db.row(sql`SELECT COUNT(*), ${waitPercentile(0.5)} FROM ${waits}`);
  const all = {label: counted(counts.consultations, unit.noun), where: unit.hasMember, unit};
  return [
    {...keyFigure('consultations', 'count', counts.consultations, all), replaces: 'sessions'},
    keyFigure(
      'response_rate',
      'percent',
      percent(counts.sum(distributed, 'seen'), counts.sum(manual, 'seen')),
      counts.select(manual, 'seen', 'consultations behind response_rate (seen)'),
    ),
    keyFigure('median_wait', 'seconds', median, {
      label: `${counted(Number(waited), unit.noun)} that waited`,
      where: unit.whereMemberIn(sql`SELECT _unit FROM ${waits}`),
      unit,
    }),
  ];
};
