import {allOf, sql} from '../../query/sql.ts';
import {percent} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import {keyFigure, usersAs} from '../shared/key-figures.ts';
import type {KeyFigures} from '../shared/key-figures.ts';
import {isMobile} from './listening.ts';

export const musicFigures: KeyFigures = async ({db, log, scope, rows}, general) => {
  // A file of LIBSVM lines has no plays.
  if (!log.roles.mobile) return [];
  const mobile = await db.count(sql`SELECT COUNT(*) FROM ${scope.from} WHERE ${isMobile(log)}`);
  return [
    usersAs('listener', general),
    {...keyFigure('plays', 'count', rows, {label: counted(rows, 'play'), where: allOf([])}), replaces: 'rows'},
    keyFigure('mobile_percent', 'percent', percent(mobile, rows), {
      label: counted(mobile, 'mobile play'),
      where: isMobile(log),
    }),
  ];
};
