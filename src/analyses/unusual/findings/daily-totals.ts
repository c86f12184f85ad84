// Hourly totals that are kept for each day, so that looking back over six weeks does not read six weeks of rows. The
// engine's result cache is lost with every new row. These are lost only if the day itself gains a row, or one of its
// files is read anew.

import type {KeptKey} from '../../../query/engine.ts';
import {commonFolder} from '../../../query/sources.ts';
import {sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {bucketIndex} from '../../../query/time/buckets.ts';
import {day as dayLength} from '../../../query/time/duration.ts';
import type {Row} from '../../../query/value.ts';
import type {Context} from '../../analysis.ts';
import {Scope} from '../../scope.ts';
import {lengthOf} from './frame.ts';
import type {Day, Range, Slot} from './frame.ts';

/** Selects rows that start with the slot's index, given the rows to total and the expression for that index. */
export type TotalsQuery = (from: Sql, slot: Sql) => Sql;

export function scopeIn(scope: Scope, {from, to}: Range): Scope {
  return scope.withPeriod({from, to, unit: 'second'});
}

/** Runs a query on the seen part of some slots, which have no gap between them. */
export async function totalsOver({db, scope}: Context, slots: readonly Slot[], query: TotalsQuery): Promise<Row[]> {
  const seen = slots.flatMap((slot, at) => (lengthOf(slot.seen) > 0 ? {...slot, at, start: ''} : []));
  const [first, last] = [seen[0], seen.at(-1)];
  if (!first || !last) return [];
  // The present moves on, and a query that named it could not be answered from the cache.
  const to = last.seen.to > scope.log.bounds.last ? last.to : last.seen.to;
  const rows = await db.query(query(scopeIn(scope, {from: first.seen.from, to}).from, bucketIndex(sql`_time`, seen)));
  return rows.map(([slot, ...rest]) => [seen[Number(slot)]?.at ?? 0, ...rest]);
}

/** Sets each day's `rows`, before any filter. */
export async function countRows({db, log}: Context, days: readonly Day[]): Promise<void> {
  const buckets = days.map(({from, to}) => ({from, to, start: ''}));
  const scope = scopeIn(new Scope(log), {from: days[0]?.from ?? 0, to: days.at(-1)?.to ?? 0});
  const counts = scope.timeCounts(days.map(({from}) => from));
  const found = await db.query(sql`
    SELECT _day, SUM(_rows) FROM (SELECT ${bucketIndex(sql`_time`, buckets)} AS _day, _rows FROM ${counts}) GROUP BY _day`);
  for (const [at, rows] of found) Object.assign(days[Number(at)] ?? {}, {rows: Number(rows)});
}

function isWhole({slots}: Day): boolean {
  return slots.every(slot => lengthOf(slot.seen) === lengthOf(slot));
}

/** All that decides a day's totals, beside its rows. Undefined where they depend on other rows or on another file. */
function keyOf({view, log, origin}: Context, query: TotalsQuery, day: Day): KeptKey | undefined {
  const {source, steps, date: _date, from: _from, to: _to, compare: _compare, ...settings} = view;
  const {where} = steps[0];
  const dependsOnMore = source.join !== undefined || log.profile.lookups || /pattern|slot\d|_time/i.test(where.join());
  if (origin || dependsOnMore || !isWhole(day)) return undefined;
  const range = {from: day.from - dayLength, to: day.to + dayLength};
  const files = log.dataset.files.filter(({span}) => span && span.first < range.to && span.last >= range.from);
  const sources = [...new Set(files.map(({path}) => log.sources.get(path)))].sort();
  const fields = Object.values(log.roles).map(field => field?.formula ?? field?.column);
  return {
    name: [query(sql``, sql``), settings, where, day.slots.map(({from}) => from), log.clock.sourceZone?.name],
    stamp: [day.rows, sources, commonFolder([...log.sources.keys()]), log.profile.name, fields],
    ...range,
  };
}

/** The totals of some days. Each row starts with its slot's index among the slots of all days. */
export async function dailyTotals(context: Context, days: readonly Day[], query: TotalsQuery): Promise<Row[]> {
  const {engine} = context.db;
  const found: Row[][] = [];
  const runs: {day: Day; key: KeptKey | undefined}[][] = [[]];
  for (const day of days) {
    const key = day.rows > 0 ? keyOf(context, query, day) : undefined;
    const kept = key && (await engine.recall?.(key));
    if (kept) found.push(kept.map(([slot, ...rest]) => [day.first + Number(slot), ...rest]));
    // The part of a day that is seen may not start at midnight.
    if (kept ?? !isWhole(day)) runs.push([]);
    if (!kept) runs.at(-1)?.push({day, key});
  }
  for (const run of runs.filter(each => each.some(({day}) => day.rows > 0))) {
    const rows = await totalsOver(
      context,
      run.flatMap(({day}) => day.slots),
      query,
    );
    for (const [at, {day, key}] of run.entries()) {
      const own = rows.filter(([slot]) => Math.floor(Number(slot) / 24) === at);
      const startingAt = (first: number) => own.map(([slot, ...rest]) => [first + (Number(slot) % 24), ...rest]);
      found.push(startingAt(day.first));
      if (key) await engine.keep?.(key, startingAt(0));
    }
  }
  return found.flat();
}
