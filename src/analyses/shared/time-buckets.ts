import {bucketsOver, autoBucketLength} from '../../query/time/buckets.ts';
import type {Bucket} from '../../query/time/buckets.ts';
import type {Span} from '../../query/time/time-sql.ts';
import {counted} from '../../query/words.ts';
import type {Context} from '../analysis.ts';
import type {Option} from '../option.ts';

export const everyOption: Option = {
  name: 'every',
  placeholder: 'LENGTH',
  help: 'the length of a bucket, such as 15m, 1h, 1d, 1w, 1mo or 1y; by default it suits the dates',
  takes: {type: 'text', examples: ['1m', '5m', '15m', '1h', '6h', '1d', '1w', '1mo', '1y']},
};

/** The chosen dates; an end that they leave open is the first or last row's. */
async function chosenSpan({db, scope}: Context): Promise<Span | undefined> {
  const {from, to} = scope.period;
  const rows = Number.isFinite(from + to) ? undefined : await scope.span(db);
  const first = Number.isFinite(from) ? from : rows?.first;
  const last = Number.isFinite(to) ? to - 1 : rows?.last;
  return first === undefined || last === undefined || last < first ? undefined : {first, last};
}

/** The buckets for `--every`. Without that flag, a length is chosen that gives at most `maxCount`. */
export async function chosenBuckets(context: Context, maxCount: number): Promise<{every: string; buckets: Bucket[]}> {
  // After a drill, the dates may be far wider than the rows.
  const span = context.origin ? await context.scope.span(context.db) : await chosenSpan(context);
  const every = context.options.text('every') ?? autoBucketLength(span, maxCount);
  return {every, buckets: bucketsOver(span, every, context.log.clock)};
}

/** `2019-11-17 09:15`, for labels. */
export function bucketLabel({start}: Bucket): string {
  return start.replace(/T(\d\d:\d\d)(?::00|(:\d\d))?.*/, ' $1$2');
}

const unitNames: Record<string, string> = {
  s: 'second',
  m: 'minute',
  h: 'hour',
  d: 'day',
  w: 'week',
  mo: 'month',
  y: 'year',
};

/** `hour` for `1h` and `15 minutes` for `15m`, to follow "per". */
export function everyInWords(every: string): string {
  const [, count, unit = ''] = /^(\d+)([a-z]+)$/.exec(every) ?? [];
  const noun = unitNames[unit];
  if (noun === undefined) return every;
  return count === '1' ? noun : counted(Number(count), noun);
}
