import {cellOf} from '../numbers.ts';
import type {Cell} from '../records.ts';
import {dayStart} from '../time/calendar.ts';
import type {Days, SourceFile} from './source-file.ts';

const hiveNull = '__HIVE_DEFAULT_PARTITION__';
const dayKeys = ['date', 'dt', 'ds', 'day', 'ymd', 'logdate', 'eventdate', 'partitiondate'];

/** A `%` that starts no escape stays as it is. */
function percentDecoded(text: string): string {
  return text.replaceAll(/(?:%[\da-f]{2})+/gi, run => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

function valueOf(key: string, text: string): Cell {
  if (text === hiveNull) return null;
  // Otherwise `month=09` would be text and `month=10` a number.
  if (/^(month|day|hour|minute|week|mm|dd|hh|hr)$/i.test(key) && /^\d\d$/.test(text)) return Number(text);
  return cellOf(percentDecoded(text));
}

function daysOf(year: number, month?: number, day?: number): Days | undefined {
  if (dayStart(year, month ?? 1, day ?? 1) === null || year > 9999) return undefined;
  const first = Date.UTC(year, (month ?? 1) - 1, day ?? 1);
  const last = day === undefined ? Date.UTC(year, month ?? 12, 0) : first;
  return {first: new Date(first).toISOString().slice(0, 10), last: new Date(last).toISOString().slice(0, 10)};
}

/** Only keys that plainly date the rows count: `signup_date=` says nothing of when they happened. */
function daysCovered(partition: Record<string, Cell>): Days | undefined {
  const values = new Map(
    Object.entries(partition).map(([key, value]) => [key.toLowerCase().replaceAll('_', ''), value]),
  );
  for (const key of dayKeys) {
    const date = /^(\d{4})-?(\d\d)-?(\d\d)(?!\d)/.exec(String(values.get(key)));
    if (date) return daysOf(Number(date[1]), Number(date[2]), Number(date[3]));
  }
  const [year, month, day] = ['year', 'month', 'day']
    .map(key => values.get(key))
    .map(value => (typeof value === 'number' ? value : undefined));
  return year === undefined ? undefined : daysOf(year, month, month === undefined ? undefined : day);
}

/** What the `key=value` folders on a file's path say of it. */
export function partitionOf(path: string): Pick<SourceFile, 'partition' | 'days'> {
  const pairs = path
    .split(/[\\/]/)
    .slice(0, -1)
    .flatMap(folder => {
      const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
      return key === undefined ? [] : [[percentDecoded(key), valueOf(key, value)] as const];
    });
  const partition = Object.fromEntries(pairs);
  const days = daysCovered(partition);
  return days ? {partition, days} : {partition};
}
