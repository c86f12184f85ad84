import {columnOf, numberOf, textOf} from '../../query/fields.ts';
import {call, sql} from '../../query/sql.ts';
import {percent} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import {fieldsMatching} from '../log/derive.ts';
import {generalFigure, keyFigure} from '../shared/key-figures.ts';
import type {KeyFigures} from '../shared/key-figures.ts';
import {sessions} from '../shared/units.ts';

export const shopFigures: KeyFigures = async ({db, log, scope}, general) => {
  const [[event], [price]] = [fieldsMatching(['event_type'], log.fields), fieldsMatching(['price'], log.fields)];
  const {session} = log.roles;
  if (!event || !session) return [];
  const isPurchase = sql`${textOf(event)} = 'purchase'`;
  const [count, revenue, buying] = await db.row(sql`
    SELECT COUNT(*), ${price ? sql`SUM(${call('real', numberOf(price))})` : null}, COUNT(DISTINCT ${columnOf(session)})
    FROM ${scope.from} WHERE ${isPurchase}`);
  const purchases = {label: counted(Number(count), 'purchase'), where: isPurchase};
  const unit = sessions(scope);
  return [
    keyFigure('purchases', 'count', count, purchases),
    keyFigure('revenue', 'number', price && count === 0 ? 0 : revenue, purchases),
    keyFigure(
      'conversion_percent',
      'percent',
      percent(Number(buying), Number(generalFigure('sessions', general).value)),
      {
        label: `${counted(Number(buying), 'session')} with a purchase`,
        where: unit.whereMemberIn(sql`SELECT _unit FROM ${unit.rows({where: isPurchase})}`),
        unit,
      },
    ),
  ];
};
