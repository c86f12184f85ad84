// Reads money and lengths of time in SQL, for engines that have regular expressions of their own. It follows
// `readMoney` and `readNanos`.

import {durationPattern, durationUnits, maxQuantityLength, moneyParts, moneyPattern} from './quantities.ts';
import {call, integer, list, sql} from './sql.ts';
import type {Sql} from './sql.ts';

function isWholly(text: Sql, pattern: string): Sql {
  const isShort = sql`LENGTH(${text}) BETWEEN 2 AND ${integer(maxQuantityLength)}`;
  return sql`${isShort} AND ${call('matches', text, `^(?:${pattern})$`)}`;
}

/** `removeAll` is the engine's way to drop every match of a pattern. */
export function moneySql(text: Sql, removeAll: (text: Sql, pattern: string) => Sql): Sql {
  const kept = removeAll(text, moneyParts.notDigits);
  const digits = sql`CASE WHEN ${call('matches', kept, moneyParts.pointsGroup)}
    THEN REPLACE(REPLACE(${kept}, '.', ''), ',', '.') ELSE REPLACE(${kept}, ',', '') END`;
  const sign = sql`CASE WHEN ${call('matches', text, moneyParts.negative)} THEN -1 ELSE 1 END`;
  return sql`CASE WHEN ${isWholly(text, moneyPattern)} THEN 0 + ${sign} * TRY_CAST(${digits} AS DOUBLE) END`;
}

export function nanosSql(text: Sql): Sql {
  const terms = durationUnits.map(([, nanos], at) => {
    const count = call('group', text, `^${durationPattern}$`, integer(at + 1));
    return sql`COALESCE(TRY_CAST(${count} AS DOUBLE), 0) * ${integer(nanos)}`;
  });
  const sign = sql`CASE WHEN ${text} LIKE '-%' THEN -1 ELSE 1 END`;
  return sql`CASE WHEN ${isWholly(text, durationPattern)} THEN 0 + ${sign} * ROUND(${list(terms, ' + ')}) END`;
}
