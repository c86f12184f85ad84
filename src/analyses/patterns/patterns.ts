import type {Micros} from '../../query/dataset.ts';
import {UsageError} from '../../query/errors.ts';
import {columnOf} from '../../query/fields.ts';
import {levels, rankOf} from '../../query/levels.ts';
import {nullSafeEquals, sql} from '../../query/sql.ts';
import {compareValues, percent} from '../../query/value.ts';
import type {Row, Value} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Context} from '../analysis.ts';
import {patternField} from '../computed/fields.ts';
import {hasTimes, isBlank, noTimesError} from '../log/log.ts';
import {Scope} from '../scope.ts';
import {columns, figure, keyColumn, timeCell} from '../shared/columns.ts';
import {patternTotals} from './totals.ts';

type Found = {pattern: Value; count: number; level: Value; first: Micros | null; last: Micros | null; counts: number[]};

/** It divides evenly into the narrower sparklines of a small screen. */
const sparklineLength = 24;

/** Equal intervals over the chosen dates. An open end, and both after a drill, is the first or last row's. */
async function sparklineEdges({db, scope, origin}: Context): Promise<Micros[]> {
  const {from, to} = origin ? {from: -Infinity, to: Infinity} : scope.period;
  const span = Number.isFinite(from + to) ? undefined : await scope.span(db);
  const [start, end] = [Number.isFinite(from) ? from : span?.first, Number.isFinite(to) ? to : span && span.last + 1];
  if (start === undefined || end === undefined || end <= start) return [];
  const length = Math.ceil((end - start) / sparklineLength);
  return Array.from({length: sparklineLength + 1}, (_, at) => start + at * length);
}

/** Of two words of one rank, such as `crit` and `fatal`, the first in the alphabet. */
function moreSevere(one: Value, other: Value): Value {
  if (one === null || other === null) return one ?? other;
  return ((rankOf(other) ?? -1) - (rankOf(one) ?? -1) || compareValues(one, other)) > 0 ? other : one;
}

function summed(totals: readonly Row[]): Found[] {
  const byPattern = new Map<Value, Found>();
  for (const [pattern = null, level = null, bucket = null, rows, first, last] of totals) {
    const found = byPattern.get(pattern) ?? {
      pattern,
      count: 0,
      level,
      first: null,
      last: null,
      counts: Array<number>(sparklineLength).fill(0),
    };
    byPattern.set(pattern, found);
    found.count += Number(rows);
    found.level = moreSevere(found.level, level);
    if (bucket === null) continue;
    found.counts[Number(bucket)]! += Number(rows);
    found.first = Math.min(found.first ?? Infinity, Number(first));
    found.last = Math.max(found.last ?? -Infinity, Number(last));
  }
  return [...byPattern.values()];
}

/** The patterns that no row of the log has before the chosen dates, whatever the filters. */
async function onlyNew({db, log, scope}: Context, found: Found[]): Promise<{kept: Found[]; notes: string[]}> {
  if (!hasTimes(log) && log.table.rows > 0) throw noTimesError('--new');
  const {from} = scope.period;
  if (!Number.isFinite(from)) {
    return {
      kept: [],
      notes: [
        'Nothing is new, since no dates are chosen and so no row is earlier. Choose some, such as --date latest.',
      ],
    };
  }
  const before = new Scope(log, {...scope.period, from: -Infinity, to: from});
  const edges = log.bounds.first < from ? [log.bounds.first, from] : [];
  const earlier = await db.query(sql`SELECT DISTINCT _pattern FROM ${patternTotals(before, edges)}`);
  if (earlier.length === 0)
    return {kept: [], notes: ['Nothing is new, since the log has no earlier row to compare these dates with.']};
  const known = new Set(earlier.map(([pattern]) => pattern));
  return {kept: found.filter(({pattern}) => pattern !== null && !known.has(pattern)), notes: []};
}

/** 2 for an error or worse, 1 for a warning and 0 for the rest. */
function severityOf({level}: Found): number {
  const rank = rankOf(level) ?? -1;
  return Number(rank >= levels.indexOf('error')) + Number(rank >= levels.indexOf('warn'));
}

export const patterns: Analysis = {
  id: 'patterns',
  title: 'Patterns',
  description: 'the things that the log says, with <*> for the parts that vary',
  options: [
    {
      name: 'new',
      placeholder: '',
      help: 'only the patterns that have no row before the chosen dates',
      takes: {type: 'switch'},
    },
    {
      name: 'order',
      placeholder: 'BY',
      help: 'which patterns come first',
      default: 'count',
      takes: {type: 'choice', choices: ['count', 'errors']},
    },
  ],
  offered: log => patternField(log) !== undefined,
  async run(context) {
    const {db, log, scope, options, rows: total} = context;
    const field = patternField(log);
    if (!field && !isBlank(log)) {
      throw new UsageError('patterns needs a field of text named body, message or msg, and the log has none. Try top.');
    }
    const all = field
      ? summed(await db.query(sql`SELECT * FROM ${patternTotals(scope, await sparklineEdges(context))}`))
      : [];
    const isNew = options.text('new') !== undefined;
    const {kept, notes} = isNew ? await onlyNew(context, all) : {kept: all, notes: []};
    const errorsFirst = options.text('order') === 'errors';
    const found = kept.toSorted(
      (a, b) =>
        Number(a.pattern === null) - Number(b.pattern === null) ||
        (errorsFirst ? severityOf(b) - severityOf(a) : 0) ||
        b.count - a.count ||
        compareValues(a.pattern, b.pattern),
    );
    return {
      title: `${isNew ? 'New patterns' : 'Patterns'}${errorsFirst ? ', errors first' : ''}`,
      summary: [
        figure('patterns', 'count', found.filter(({pattern}) => pattern !== null).length),
        figure('rows', 'count', total),
      ],
      columns: [
        keyColumn('pattern', 'value', field),
        ...columns({count: 'count', percent: 'percent', level: 'value', first: 'time', last: 'time'}),
      ],
      rows: found.map(({pattern, count, level, first, last}) => [
        pattern,
        count,
        percent(count, total),
        level,
        timeCell(first, log.clock),
        timeCell(last, log.clock),
      ]),
      sparklines: hasTimes(log) ? found.map(({counts}) => counts) : undefined,
      compared: 'count',
      notes,
      select(at) {
        const {pattern, count} = found[at] ?? {};
        if (!field || pattern === undefined || count === undefined) return undefined;
        const label =
          pattern === null ? `${counted(count, 'row')} without a message` : `${counted(count, 'row')} like ${pattern}`;
        return {label, where: nullSafeEquals(columnOf(field), pattern)};
      },
    };
  },
};
