import {numberOf} from '../../query/fields.ts';
import {allOf, anyOf, countIf, integer, not, sql} from '../../query/sql.ts';
import {percent} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import {keyFigure} from '../shared/key-figures.ts';
import type {KeyFigures} from '../shared/key-figures.ts';
import {isSet} from './carriers.ts';

/** As the Bureau of Transportation Statistics counts it. */
const minLateMinutes = 15;

export const flightFigures: KeyFigures = async ({db, log, scope, rows}) => {
  const {cancelled, arrivalDelay} = log.roles;
  const delay = arrivalDelay ? numberOf(arrivalDelay) : sql`NULL`;
  const isCancelled = cancelled ? isSet(cancelled) : anyOf([]);
  const isOnTime = allOf([sql`${delay} < ${integer(minLateMinutes)}`, not(isCancelled)]);
  const counts = await db.row(sql`
    SELECT COUNT(${delay}), ${countIf(isOnTime)}, ${countIf(isCancelled)} FROM ${scope.from}`);
  const [withDelay = 0, onTime = 0, notFlown = 0] = counts.map(Number);
  const isKnown = withDelay > 0 || notFlown === rows;
  return [
    {...keyFigure('flights', 'count', rows, {label: counted(rows, 'flight'), where: allOf([])}), replaces: 'rows'},
    keyFigure('on_time_percent', 'percent', isKnown ? percent(onTime, rows) : null, {
      label: `${counted(onTime, 'flight')} on time`,
      where: isOnTime,
    }),
    keyFigure('cancelled_percent', 'percent', cancelled && percent(notFlown, rows), {
      label: counted(notFlown, 'cancelled flight'),
      where: isCancelled,
    }),
  ];
};
