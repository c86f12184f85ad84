import {UsageError} from '../../query/errors.ts';
import {dayText, instantText} from '../../query/time/clock.ts';
import {day, parseDuration, roughLength} from '../../query/time/duration.ts';
import type {Analysis, Context} from '../analysis.ts';
import {columns, figure, keyColumn} from '../shared/columns.ts';
import {untimedLeftOut} from '../shared/left-out.ts';
import {measureColumn, measureNamed, measureOption, measureSelection, measureTitle} from '../shared/measure.ts';
import {bucketLabel, chosenBuckets, everyInWords, everyOption} from '../shared/time-buckets.ts';
import type {Basis} from './expected.ts';
import {minWeeks} from './history.ts';
import {anomaliesIn} from './series.ts';

/** Hours suit most dates. A short span gets shorter buckets, and several years longer ones. */
async function bucketsFor(context: Context) {
  const coarse = await chosenBuckets(context, 100);
  const isLong = roughLength(parseDuration(coarse.every, '--every')) >= day;
  return isLong && context.options.text('every') === undefined
    ? chosenBuckets(context, Math.min(10_000, 24 * coarse.buckets.length * (coarse.every === '1d' ? 1 : 7)))
    : coarse;
}

function basisNote(bases: readonly (Basis | undefined)[], every: string, found: number): string[] {
  if (!bases.some(Boolean)) return ['There are too few buckets to tell what is usual. Try a shorter --every.'];
  if (bases.includes('weeks'))
    return found > 0 ? [] : ['Nothing left its usual range for that time and weekday in other weeks.'];
  if (bases.includes('days'))
    return [`With under ${minWeeks} other weeks to go by, usual is the same time on other days.`];
  return [`With too few days to go by, each ${everyInWords(every)} is compared with those around it.`];
}

export const anomalies: Analysis = {
  id: 'anomalies',
  title: 'Anomalies',
  description: 'the stretches in which a measure left its usual range for that hour and weekday',
  options: [everyOption, {...measureOption, default: 'count'}],
  needs: ['time'],
  async run(context) {
    const {log, scope, options} = context;
    const measure = measureNamed(options.required('measure'), scope);
    if (measure.kind === 'time')
      throw new UsageError(`--measure ${measure.name} is a time, and anomalies needs a number.`);
    const {every, buckets} = await bucketsFor(context);
    const {anomalies: found, bases} = await anomaliesIn(context, measure, {every, buckets});
    const stretches = found.flatMap(({from, to, ...figures}) => {
      const [first, last] = [buckets[from], buckets[to - 1]];
      return first && last ? {...first, to: last.to, ...figures} : [];
    });
    return {
      title: `Anomalies in ${measureTitle(measure)} per ${everyInWords(every)}`,
      summary: [figure('anomalies', 'count', bases.some(Boolean) ? found.length : null)],
      columns: [
        keyColumn('start', 'time'),
        ...columns({end: 'time'}),
        measureColumn('value', measure),
        ...columns({expected: measure.kind, score: 'number'}),
      ],
      rows: stretches.map(({start, to, value, expected, score}) => [
        start,
        (start.includes('T') ? instantText : dayText)(to, log.clock),
        value,
        measure.kind === 'count' ? Math.round(expected) : expected,
        score,
      ]),
      options: {every},
      notes: [...(context.rows > 0 ? basisNote(bases, every, found.length) : []), ...(await untimedLeftOut(context))],
      select(at) {
        const stretch = stretches[at];
        const label = stretch && `the anomaly from ${bucketLabel(stretch)}`;
        return stretch && measureSelection(measure, {label: label ?? '', where: scope.during(stretch)});
      },
    };
  },
};
