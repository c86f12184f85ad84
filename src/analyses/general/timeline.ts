import type {Field} from '../../query/dataset.ts';
import {cellOf, columnOf, equalsCell} from '../../query/fields.ts';
import {allOf, anyOf, integer, list, nullSafeEquals, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {bucketIndex} from '../../query/time/buckets.ts';
import type {Bucket} from '../../query/time/buckets.ts';
import {nowWithin} from '../../query/time/period.ts';
import type {Row, Value} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Context, AnalysisOutput} from '../analysis.ts';
import {cellLabel, fieldColumn, keyColumn} from '../shared/columns.ts';
import {leftOut, untimedLeftOut} from '../shared/left-out.ts';
import {
  measureSelection,
  measureSource,
  measureCell,
  measureColumn,
  measureNamed,
  measureOption,
  measureTitle,
} from '../shared/measure.ts';
import type {Measure} from '../shared/measure.ts';
import {bucketLabel, chosenBuckets, everyInWords, everyOption} from '../shared/time-buckets.ts';
import {hasHistory} from '../unusual/history.ts';
import {anomaliesIn} from '../unusual/series.ts';

const maxLines = 5;
const maxBucketsByDefault = 200;
/** In a larger log, reading the weeks before would hold up the chart, unless the engine has their counts at hand. */
const maxRowsLookedBackOver = 300_000;
const maxBucketsMarked = 5000;

type Series = {field: Field; values: Value[]};

async function topValues({db, scope}: Context, field: Field): Promise<Series> {
  const found = await db.query(sql`
    SELECT ${columnOf(field)} FROM ${scope.from} WHERE _time IS NOT NULL
    GROUP BY ${columnOf(field)} ORDER BY COUNT(*) DESC, ${columnOf(field)} NULLS LAST LIMIT ${integer(maxLines)}`);
  return {field, values: found.map(([value]) => value ?? null)};
}

/** Selects the bucket index, the series index and the measure. */
function valuesQuery({scope}: Context, measure: Measure, buckets: Bucket[], series: Series | undefined): Sql {
  const bucket = bucketIndex(sql`_time`, buckets);
  if (measure.name === 'count' && !series) {
    const counts = scope.timeCounts(buckets.flatMap(({from, to}) => [from, to]));
    return sql`SELECT _bucket, 0, SUM(_rows) FROM (SELECT ${bucket} AS _bucket, _rows FROM ${counts}) GROUP BY _bucket`;
  }
  const isLine = series?.values.map(value => nullSafeEquals(columnOf(series.field), value));
  const line = isLine
    ? sql`CASE ${list(
        isLine.map((is, at) => sql`WHEN ${is} THEN ${integer(at)}`),
        ' ',
      )} END`
    : sql`0`;
  return sql`
    SELECT _bucket, _series, ${measure.aggregate} FROM (
      SELECT *, ${bucket} AS _bucket, ${line} AS _series FROM ${measureSource(measure, scope, series ? [series.field] : [])}
      WHERE ${allOf([sql`_time IS NOT NULL`, ...(isLine ? [anyOf(isLine)] : []), measure.uses?.where ?? allOf([])])})
    GROUP BY _bucket, _series`;
}

/** The indexes of the buckets that are in an anomaly. */
async function marksOf(context: Context, measure: Measure, every: string, buckets: Bucket[]): Promise<number[]> {
  const {log, scope, origin, forScripts} = context;
  // A drill's condition may itself be a time, and then the weeks before are empty.
  if (forScripts || origin || measure.kind === 'time' || buckets.length > maxBucketsMarked) return [];
  // What has not been loaded would look like an outage.
  if (log.dataset.unread) return [];
  const isSmall = log.table.rows <= maxRowsLookedBackOver;
  const isCounted = measure.name === 'count' && context.step.where.length === 0 && !/s$|^[15]m$/.test(every);
  const looksBack = (isSmall || isCounted) && hasHistory(log, scope.period);
  const {anomalies} = await anomaliesIn(context, measure, {every, buckets}, looksBack);
  return anomalies.flatMap(({from, to}) => Array.from({length: to - from}, (_, at) => from + at));
}

/** A measure in each bucket, under the columns `start` and `valueName`; with a field, for each of its top values. */
export async function overTime(
  context: Context,
  measure: Measure,
  valueName: string,
  by?: Field,
): Promise<AnalysisOutput> {
  const {every, buckets} = await chosenBuckets(context, maxBucketsByDefault);
  const series = by && (await topValues(context, by));
  const lines = series ? series.values.map(value => [cellOf(series.field, value)]) : [[]];
  // A 0 for the rest of today would look like an outage.
  const present = nowWithin(context.scope.period, context.log.clock) ?? Infinity;
  const rows = buckets.flatMap(({start, from}) =>
    lines.map((line): Row => [start, from < present ? measure.empty : null, ...line]),
  );
  const found = rows.length > 0 ? await context.db.query(valuesQuery(context, measure, buckets, series)) : [];
  for (const [bucket, line, value] of found) {
    rows[Number(bucket) * lines.length + Number(line)]?.splice(1, 1, measureCell(measure, value));
  }

  const own = [keyColumn('start', 'time'), measureColumn(valueName, measure)];
  const seriesColumn = by && fieldColumn(by, own);
  const {where, lacking} = measure.uses ?? {};
  return {
    title: `${measureTitle(measure).replace(/^./, first => first.toUpperCase())} per ${everyInWords(every)}${by ? `, by ${by.name}` : ''}`,
    columns: seriesColumn ? [...own, seriesColumn] : own,
    rows,
    chart: measure.kind === 'time' ? undefined : {type: 'line', x: 'start', y: valueName, series: seriesColumn?.name},
    marks: (by ?? context.log.dataset.unread) ? undefined : await marksOf(context, measure, every, buckets),
    options: {every},
    notes: [...(await untimedLeftOut(context)), ...(where && lacking ? await leftOut(context, where, lacking) : [])],
    select(at) {
      const bucket = buckets[Math.floor(at / lines.length)];
      if (!bucket) return undefined;
      const cell = rows[at]?.[2];
      const amount = measure.name === 'count' ? `${counted(Number(rows[at]?.[1]), 'row')} from ` : '';
      return measureSelection(measure, {
        label: [amount + bucketLabel(bucket), ...(by ? [cellLabel(by.name, cell)] : [])].join(', '),
        where: allOf([context.scope.during(bucket), ...(by ? [equalsCell(by, cell)] : [])]),
      });
    },
  };
}

export const timeline: Analysis = {
  id: 'timeline',
  title: 'Timeline',
  description: 'rows, or another measure, over time',
  options: [
    everyOption,
    {...measureOption, default: 'count'},
    {
      name: 'by',
      placeholder: 'F',
      help: `a line for each of this field's top ${maxLines} values`,
      takes: {type: 'field'},
    },
  ],
  needs: ['time'],
  run(context) {
    const {options, scope} = context;
    const by = options.text('by') === undefined ? undefined : options.field('by');
    return overTime(context, measureNamed(options.required('measure'), scope), 'value', by);
  },
};
