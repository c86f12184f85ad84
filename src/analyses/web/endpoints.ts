import {columnOf, numberOf} from '../../query/fields.ts';
import {allOf, call, countIf, nullSafeEquals, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {percent} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import {UsageError} from '../../query/errors.ts';
import type {Analysis} from '../analysis.ts';
import {computedField} from '../computed/fields.ts';
import {isError} from '../log/errors.ts';
import {fieldFor, isBlank} from '../log/log.ts';
import {columns, figure, keyColumn} from '../shared/columns.ts';
import {leftOutNote} from '../shared/left-out.ts';
import {minCountOf, minCountOption, rank} from '../shared/ranking.ts';
import {commonField, isClientError, isRequestLog} from './requests.ts';

const percentiles = {p50: 0.5, p95: 0.95, p99: 0.99};

const countOrNull = (condition: Sql | undefined): Sql => (condition ? countIf(condition) : sql`NULL`);

export const endpoints: Analysis = {
  id: 'endpoints',
  title: 'Endpoints',
  description: "each route's requests, errors and response times",
  options: [minCountOption],
  offered: log => isRequestLog(log) && commonField(log, 'path') !== undefined,
  async run(context) {
    const {db, log, scope, rows} = context;
    const route = isBlank(log) ? fieldFor(log, 'route', 'endpoints') : computedField(log, 'route');
    if (!route) throw new UsageError('endpoints is for logs of requests, and this one has no path field.');
    const duration = commonField(log, 'duration_ms');
    const [error, clientError] = [isError(log), isClientError(log)];
    // A computed route is there wherever a path is, which is quicker to read.
    const path = commonField(log, 'route') ?? commonField(log, 'path') ?? route;
    const requests = scope.narrowed(sql`${columnOf(path)} IS NOT NULL`);
    const {groups, distinct} = await rank(context, {
      from: requests.from,
      keys: [columnOf(route)],
      minCount: minCountOf(context),
      figures: [
        countOrNull(error),
        countOrNull(clientError),
        ...Object.values(percentiles).map(fraction =>
          duration ? call('percentile', call('real', numberOf(duration)), fraction) : sql`NULL`,
        ),
      ],
    });
    const requestCount = await requests.count(db);

    return {
      summary: [figure('requests', 'count', requestCount), figure('routes', 'count', distinct)],
      columns: [
        keyColumn('route', 'value', route),
        ...columns({count: 'count', errors: 'count', client_errors: 'count', error_percent: 'percent'}),
        ...columns({p50: 'ms', p95: 'ms', p99: 'ms'}),
      ],
      rows: groups.map(({keys, count, figures: [errors = null, clientErrors = null, ...times]}) => [
        ...keys,
        count,
        errors,
        clientErrors,
        errors === null ? null : percent(Number(errors), count),
        ...times,
      ]),
      total: distinct,
      chart: {type: 'bars', value: 'count'},
      notes: [
        ...leftOutNote(rows - requestCount, path.name),
        ...(duration || rows === 0 ? [] : ['No response times: the log has no duration_ms. --log-format can name it.']),
      ],
      select(at, column) {
        const {keys: [name = null] = [], count = 0, figures: [errors, clientErrors] = []} = groups[at] ?? {};
        const select = (label: string, ...conditions: Sql[]) => ({
          label: `${label} ${name}`,
          scope: requests,
          where: allOf([nullSafeEquals(columnOf(route), name), ...conditions]),
        });
        if (column === 'errors' || column === 'error_percent') {
          return error && select(`${counted(Number(errors), 'error')} on`, error);
        }
        if (column === 'client_errors') {
          return clientError && select(`${counted(Number(clientErrors), 'client error')} on`, clientError);
        }
        if (column === undefined || !(column in percentiles)) return select(`${counted(count, 'request')} for`);
        return (
          duration && {...select('timed requests for', sql`${numberOf(duration)} IS NOT NULL`), sort: '-duration_ms'}
        );
      },
    };
  },
};
