import {textOf} from '../../query/fields.ts';
import {allOf, countIf, integer, sql} from '../../query/sql.ts';
import {bucketIndex, bucketsOver} from '../../query/time/buckets.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Selection} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {untimedLeftOut} from '../shared/left-out.ts';
import {roleOf} from '../log/log.ts';
import {inSubquery} from '../shared/units.ts';

export const routesByYear: Analysis = {
  id: 'routes-by-year',
  title: 'Routes by year',
  description: 'the routes flown each year, and how many were added and dropped',
  profile: 'flights',
  options: [],
  needs: ['time'],
  async run(context) {
    const {db, log, scope} = context;
    const years = bucketsOver(await scope.span(db), '1y', log.clock);
    const route = sql`(COALESCE(${textOf(roleOf(log, 'origin'))}, '') || ' ' || COALESCE(${textOf(roleOf(log, 'dest'))}, ''))`;
    const flown = sql`(
      SELECT DISTINCT ${bucketIndex(sql`_time`, years)} AS _year, ${route} AS _route
      FROM ${scope.from} WHERE _time IS NOT NULL)`;
    // Years are ranked so that one without flights is skipped: each is set against the last one in scope before it.
    const query = sql`
      SELECT _year, COUNT(*), ${countIf(sql`_last = _rank - 1`)} FROM (
        SELECT *, LAG(_rank) OVER (PARTITION BY _route ORDER BY _rank) AS _last
        FROM (SELECT *, DENSE_RANK() OVER (ORDER BY _year) AS _rank FROM ${flown}))
      GROUP BY _year ORDER BY _year`;
    const found = (years.length > 0 ? await db.query(query) : []).map(row => {
      const [index = 0, routes = 0, kept = 0] = row.map(Number);
      return {index, year: Number(years[index]?.start.slice(0, -'-01-01'.length)), routes, kept};
    });
    const rows = found.map(({year, routes, kept}, at) => {
      const before = found[at - 1];
      return [year, routes, before ? routes - kept : null, before ? before.routes - kept : null];
    });

    const flightsOf = (index: number) =>
      sql`${bucketIndex(sql`_time`, years)} = ${integer(index)} AND _time IS NOT NULL`;
    const routesOf = (index: number) => sql`SELECT _route FROM ${flown} WHERE _year = ${integer(index)}`;
    const onlyIn = (index: number, other: number) =>
      allOf([flightsOf(index), inSubquery(route, sql`${routesOf(index)} EXCEPT ${routesOf(other)}`)]);
    const select = (at: number, column: string | undefined): Selection | undefined => {
      const [before, current] = [found[at - 1], found[at]];
      if (!current) return undefined;
      const {index, year, routes, kept} = current;
      if (column !== 'added' && column !== 'dropped')
        return {label: `flights of ${year}`, where: allOf([flightsOf(index)])};
      if (!before) return undefined;
      if (column === 'added') {
        return {
          label: `flights on the ${counted(routes - kept, 'route')} added in ${year}`,
          where: onlyIn(index, before.index),
        };
      }
      const label = `flights of ${before.year} on the ${counted(before.routes - kept, 'route')} dropped in ${year}`;
      return {label, where: onlyIn(before.index, index)};
    };

    return {
      columns: [keyColumn('year'), ...columns({routes: 'count', added: 'count', dropped: 'count'})],
      rows,
      chart: {type: 'bars', value: 'routes'},
      notes: await untimedLeftOut(context),
      select,
    };
  },
};
