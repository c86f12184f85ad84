import {textOf} from '../../query/fields.ts';
import {anyOf, list, nullSafeEquals, sql} from '../../query/sql.ts';
import {percent} from '../../query/value.ts';
import type {Analysis} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {roleOf} from '../log/log.ts';
import {rank} from '../shared/ranking.ts';

const sides: Record<string, {roles: string[]; preposition: string}> = {
  arrivals: {roles: ['dest'], preposition: 'to'},
  departures: {roles: ['origin'], preposition: 'from'},
  both: {roles: ['origin', 'dest'], preposition: 'to or from'},
};

export const busiestAirports: Analysis = {
  id: 'busiest-airports',
  title: 'Busiest airports',
  description: 'airports by their arrivals, departures or both',
  profile: 'flights',
  options: [
    {
      name: 'side',
      placeholder: 'SIDE',
      help: 'which flights of an airport count',
      default: 'arrivals',
      takes: {type: 'choice', choices: Object.keys(sides)},
    },
  ],
  defaultLimit: 10,
  async run(context) {
    const {log, scope, options, rows} = context;
    const side = options.required('side');
    const {roles = [], preposition} = sides[side] ?? {};
    const ends = roles.map(role => roleOf(log, role));
    const visits = ends.map(end => sql`SELECT ${textOf(end)} AS _airport FROM ${scope.from}`);
    const {groups, distinct} = await rank(context, {
      from: sql`(${list(visits, ' UNION ALL ')})`,
      keys: [sql`_airport`],
    });
    return {
      title: `Busiest airports, by ${side === 'both' ? 'arrivals and departures' : side}`,
      columns: [
        keyColumn('airport', 'value', ends.length === 1 ? ends[0] : undefined),
        ...columns({count: 'count', percent: 'percent'}),
      ],
      rows: groups.map(({keys, count}) => [...keys, count, percent(count, rows * ends.length)]),
      total: distinct,
      chart: {type: 'bars', value: 'count'},
      select(at) {
        const airport = groups[at]?.keys[0] ?? null;
        return {
          label: `flights ${preposition} ${airport ?? 'no airport'}`,
          where: anyOf(ends.map(end => nullSafeEquals(textOf(end), airport))),
        };
      },
    };
  },
};
