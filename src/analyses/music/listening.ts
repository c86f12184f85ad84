import {columnOf, numberOf, textOf} from '../../query/fields.ts';
import {call, countIf, list, name, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {truncatedList, counted} from '../../query/words.ts';
import type {Context, Selection} from '../analysis.ts';
import {leftOutNote} from '../shared/left-out.ts';
import {fieldFor, roleOf} from '../log/log.ts';
import type {Log} from '../log/log.ts';
import type {Option} from '../option.ts';
import type {Scope} from '../scope.ts';
import {unitOfField} from '../shared/units.ts';

const defaultAd = 'ADV_REDUCED_1DAY';

export const adOption: Option = {
  name: 'ad',
  placeholder: 'NAME',
  help: 'the ad whose clicks count',
  default: defaultAd,
  takes: {type: 'text', examples: [defaultAd]},
};

/** The counts that become a model's features when divided by plays, in the order of the LIBSVM format. */
export const featureNames = ['morning', 'afternoon', 'evening', 'night', 'mobile', 'unique'];

export function isMobile(log: Log): Sql {
  return sql`${numberOf(roleOf(log, 'mobile'))} = 1`;
}

/** The condition for each of a listener's play counts. */
export function playConditions({hour, log}: Scope): Record<string, Sql> {
  return {
    morning: sql`${hour} BETWEEN 5 AND 11`,
    afternoon: sql`${hour} BETWEEN 12 AND 16`,
    evening: sql`${hour} BETWEEN 17 AND 21`,
    night: sql`${hour} NOT BETWEEN 5 AND 21`,
    mobile: isMobile(log),
  };
}

/** The clicks of the scope's dates, with the customer and the ad as text. */
export function clicksOf(scope: Scope): {scope: Scope; customer: Sql; ad: Sql} | undefined {
  const clicks = scope.table('clicks');
  if (!clicks) return undefined;
  const text = (field: string): Sql => textOf(fieldFor(clicks.log, field, "The clicks' field"));
  return {scope: clicks, customer: text('customer'), ad: text('ad')};
}

/** A row for each customer who played: `_id`, `_gold`, `_label` (1 if they clicked), `plays` and the `featureNames`. */
export function listenerCounts(scope: Scope, ad: string): Sql {
  const {log} = scope;
  const customer = columnOf(roleOf(log, 'user'));
  const membership = log.fields.find(field => field.name === 'membership');
  const counts = Object.entries(playConditions(scope)).map(
    ([count, plays]) => sql`${countIf(plays)} AS ${name(count)}`,
  );
  const played = sql`(
    SELECT ${customer} AS _id, COUNT(*) AS plays, COUNT(DISTINCT ${columnOf(roleOf(log, 'track'))}) AS ${name('unique')},
      ${list(counts)}, ${countIf(sql`${membership ? textOf(membership) : null} = 'Gold'`)} > 0 AS _gold
    FROM ${scope.from} WHERE ${customer} IS NOT NULL GROUP BY ${customer})`;
  const clicks = clicksOf(scope);
  if (!clicks) return call('kept', sql`(SELECT *, 0 AS _label FROM ${played})`);
  const clickers = sql`SELECT ${clicks.customer} FROM ${clicks.scope.from} WHERE ${clicks.ad} = ${ad}`;
  return call(
    'kept',
    sql`(SELECT *, CASE WHEN ${call('text', sql`_id`)} IN (${clickers}) THEN 1 ELSE 0 END AS _label FROM ${played})`,
  );
}

/** The plays of the listeners whose ids a query lists. */
export function selectListeners(scope: Scope, label: string, ids: Sql): Selection {
  const unit = unitOfField(scope, roleOf(scope.log, 'user'), 'user', 'listener');
  return {label, unit, where: unit.whereMemberIn(ids)};
}

/** Says why nobody counts as having clicked, where the clicks themselves are the cause. */
export async function noClicksNote({db, scope, rows}: Context, ad: string): Promise<string[]> {
  const clicks = clicksOf(scope);
  if (rows === 0) return [];
  if (!clicks) return ['No file of clicks was given, so nobody counts as having clicked.'];
  const ads = await db.query(sql`
    SELECT _ad FROM (SELECT ${clicks.ad} AS _ad FROM ${clicks.scope.from}) WHERE _ad IS NOT NULL GROUP BY _ad
    ORDER BY CASE WHEN _ad = ${ad} THEN 0 ELSE 1 END, COUNT(*) DESC, _ad`);
  if (ads.length === 0) return ['There are no clicks in these dates.'];
  return ads[0]?.[0] === ad ? [] : [`Nobody clicked on ${ad}. --ad can name another: ${truncatedList(ads.flat())}.`];
}

export async function playsLeftOut({db, log, scope}: Context): Promise<string[]> {
  const customer = roleOf(log, 'user');
  const found = await db.row(sql`
    SELECT ${countIf(sql`${columnOf(customer)} IS NULL`)}, ${countIf(sql`_time IS NULL`)} FROM ${scope.from}`);
  const [anonymous = 0, untimed = 0] = found.map(Number);
  return [
    ...leftOutNote(anonymous, customer.name),
    ...(untimed > 0 ? [`In no part of the day: ${counted(untimed, 'play')} with no time.`] : []),
  ];
}
