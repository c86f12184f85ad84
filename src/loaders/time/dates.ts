import {dayStart, fullYear, monthNumber, yearlessDayStart} from './calendar.ts';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export const dateOrders: readonly DateOrder[] = ['dmy', 'mdy', 'ymd'];

/** Three numbers whose order the spelling does not give away, such as `03/04/2021` or `18.04.24`. */
export const ambiguousDate = /^\s*\[?(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)(?!\d)\.?/;

export function orderedDayStart(
  [, first = '', , second = '', third = '']: RegExpExecArray,
  order: DateOrder,
): number | null {
  const [year, month, day] = {dmy: [third, second, first], mdy: [third, first, second], ymd: [first, second, third]}[
    order
  ];
  return year!.length === 1 ? null : dayStart(fullYear(year!), Number(month), Number(day));
}

/** Points mean day first and slashes month first, but for Spark's `17/06/09 20:10:40`. */
export function defaultOrder(text: string): DateOrder {
  if (/^\s*\[?\d\d\/\d\d\/\d\d \d\d:\d\d:\d\d(?!.*[AP]M)/i.test(text)) return 'ymd';
  return text.includes('/') ? 'mdy' : 'dmy';
}

export type DateContext = {dateOrder?: DateOrder; fileDateMs: number};

type DateFormat = [pattern: RegExp, start: (groups: string[], context: DateContext) => number | null];

const weekday = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?`;
const afterWeekday = (source: string) => new RegExp(`^${weekday}${source}`, 'i');

const dateFormats: DateFormat[] = [
  [
    /^(?:[A-Z][a-z]{2} )?(\d{4})(?:[-/.년年] ?)(\d\d?)(?:[-/.월月] ?)(\d\d?)(?!\d)[.일日]?/,
    ([year, month, day]) => dayStart(Number(year), Number(month), Number(day)),
  ],
  [
    /^(\d{4})(\d\d)(\d\d)(?=$|[T _-]|\d{6})/,
    ([year, month, day]) => dayStart(Number(year), Number(month), Number(day)),
  ],
  [
    afterWeekday(String.raw`(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-zäéû]{3,9})\.?[-/ ,]*(\d{4}|\d\d(?!:\d\d(?!:\d\d:)))`),
    ([day, month, year]) => dayStart(fullYear(year!), monthNumber(month!), Number(day)),
  ],
  [
    afterWeekday(String.raw`([a-zäéû]{3,9})\.?[-/ ]+(\d\d?)(?:st|nd|rd|th)?[-/ ,]+(\d{4})`),
    ([month, day, year]) => dayStart(Number(year), monthNumber(month!), Number(day)),
  ],
  [
    /^(\d{4})[-/ ]([a-z]{3,9})[-/ ](\d\d?)/i,
    ([year, month, day]) => dayStart(Number(year), monthNumber(month!), Number(day)),
  ],
  // C's asctime puts the year after the clock.
  [
    afterWeekday(String.raw`([a-z]{3}) +(\d\d?)(?= \d\d?:[\d:.]+ (?:\S+ )?(\d{4})$)`),
    ([month, day, year]) => dayStart(Number(year), monthNumber(month!), Number(day)),
  ],
  [
    afterWeekday(String.raw`([a-z]{3}) +(\d\d?)(?= \d\d?:)`),
    ([month, day], {fileDateMs}) => yearlessDayStart(monthNumber(month!), Number(day), fileDateMs),
  ],
  [/^(\d\d)(\d\d)(\d\d)(?= \d{6}$)/, ([year, month, day]) => dayStart(fullYear(year!), Number(month), Number(day))],
  // glog and Android leave the year out too.
  [
    /^(\d\d)-?(\d\d)(?= \d\d:\d\d:\d\d)/,
    ([month, day], {fileDateMs}) => yearlessDayStart(Number(month), Number(day), fileDateMs),
  ],
];

/** The day that a text starts with, and how many characters say so. */
export function parseDate(text: string, context: DateContext): {start: number; length: number} | undefined {
  const ambiguous = ambiguousDate.exec(text);
  if (ambiguous) {
    const start = orderedDayStart(ambiguous, context.dateOrder ?? defaultOrder(text));
    return start === null ? undefined : {start, length: ambiguous[0].length};
  }
  for (const [pattern, startOf] of dateFormats) {
    const match = pattern.exec(text);
    const start = match && startOf(match.slice(1), context);
    if (match && start !== null) return {start, length: match[0].length};
  }
  return undefined;
}
