import {formatCell} from '../cells.ts';
import {width} from '../text.ts';
import type {LineData} from './line-data.ts';

export type Tick = {bucket: number; label: string};

const day = 86_400;
const monthNames = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const monthName = (clock: Date) => monthNames[clock.getUTCMonth()] ?? '';
const dayLabel = (clock: Date) => `${monthName(clock)} ${clock.getUTCDate()}`;

/** A way to mark time: a tick goes where `period` changes. */
type Scale = {period(clock: Date): number; label(clock: Date, isFirst: boolean): string};

function bySeconds(seconds: number, severalDays: boolean): Scale {
  return {
    period: clock => Math.floor(clock.getTime() / 1000 / seconds),
    label(clock) {
      const time = clock.toISOString().slice(11, seconds < 60 ? 19 : 16);
      return severalDays && /^[0:]+$/.test(time) ? dayLabel(clock) : time;
    },
  };
}

function byDays(days: number): Scale {
  const fromMonday = 3;
  return {period: clock => Math.floor((clock.getTime() / 1000 / day + fromMonday) / days), label: dayLabel};
}

function byMonths(months: number): Scale {
  return {
    period: clock => Math.floor((clock.getUTCFullYear() * 12 + clock.getUTCMonth()) / months),
    label(clock, isFirst) {
      if (months >= 12) return String(clock.getUTCFullYear());
      return isFirst || clock.getUTCMonth() === 0 ? `${monthName(clock)} ${clock.getUTCFullYear()}` : monthName(clock);
    },
  };
}

/** From fine to coarse, starting at the finest that the buckets' starts need. */
function scalesFor(clocks: Date[]): Scale[] {
  const allStart = (seconds: number) => clocks.every(clock => clock.getTime() % (seconds * 1000) === 0);
  const severalDays = clocks[0]?.toISOString().slice(0, 10) !== clocks.at(-1)?.toISOString().slice(0, 10);
  const monthly = allStart(day) && clocks.length > 1 && clocks.every(clock => clock.getUTCDate() === 1);
  const yearly = monthly && clocks.every(clock => clock.getUTCMonth() === 0);
  const seconds = allStart(60) ? [] : [1, 5, 15, 30];
  const minutes = allStart(day) ? [] : [1, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720];
  return [
    ...[...seconds, ...minutes.map(count => count * 60)].map(count => bySeconds(count, severalDays)),
    ...(monthly ? [] : [1, 2, 7, 14]).map(byDays),
    ...[...(yearly ? [] : [1, 2, 3, 6]), 12, 24, 60, 120, 240, 600, 1200].map(byMonths),
  ];
}

function* timeTicks(clocks: Date[], maxTicks: number): Generator<Tick[]> {
  for (const scale of scalesFor(clocks)) {
    const starts: {clock: Date; bucket: number}[] = [];
    // The first bucket has a tick only if a period starts with it.
    let last = scale.period(new Date(Number(clocks[0]) - 1));
    for (const [bucket, clock] of clocks.entries()) {
      const period = scale.period(clock);
      if (period !== last && starts.push({clock, bucket}) > maxTicks) break;
      last = period;
    }
    if (starts.length > maxTicks) continue;
    yield starts.map(({clock, bucket}, at) => ({bucket, label: scale.label(clock, at === 0)}));
  }
}

function* evenTicks({buckets, bucketKind}: LineData): Generator<Tick[]> {
  for (let stride = 1; stride <= buckets.length; stride += stride < 4 ? 1 : stride < 6 ? 2 : stride) {
    yield Array.from({length: Math.ceil(buckets.length / stride)}, (_, at) => ({
      bucket: at * stride,
      label: formatCell(buckets[at * stride] ?? null, bucketKind),
    }));
  }
}

/** The clock as written, held as if it were UTC, so that the machine's zone plays no part. */
function clockOf(text: string): Date {
  return new Date(text.includes('T') ? `${text.replace(/(Z|[+-][\d:]+)$/, '')}Z` : text);
}

/** The most ticks at round times whose labels stay apart when the buckets are spread over `columns` characters. */
export function bucketTicks(data: LineData, columns: number): Tick[] {
  const clocks = data.bucketKind === 'time' ? data.buckets.map(bucket => clockOf(String(bucket))) : [];
  const isTime = clocks.length > 0 && clocks.every(clock => !Number.isNaN(clock.getTime()));
  const columnOf = (tick: Tick) => Math.floor((tick.bucket * columns) / data.buckets.length);
  const apart = (tick: Tick, next: Tick | undefined) =>
    next === undefined || columnOf(next) - columnOf(tick) >= width(tick.label) + (isTime ? 2 : 1);
  for (const ticks of isTime ? timeTicks(clocks, columns) : evenTicks(data)) {
    if (ticks.length > 0 && ticks.every((tick, at) => apart(tick, ticks[at + 1]))) return ticks;
  }
  return data.buckets.slice(0, 1).map(bucket => ({bucket: 0, label: formatCell(bucket, data.bucketKind)}));
}
