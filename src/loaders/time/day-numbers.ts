// A spreadsheet counts days from the end of 1899, and writes that count when a column has no date format.
import type {Cell} from '../records.ts';

const dayMs = 86_400_000;
const daysUntil1970 = 25_569;

/** Whether all are numbers of days from 1990 to 2060. Counts of other things seldom keep to so narrow a range. */
export function areDayNumbers(cells: readonly Cell[]): boolean {
  const numbers = cells.filter(cell => typeof cell === 'number');
  return numbers.length > cells.length / 2 && numbers.every(days => days >= 32_874 && days < 58_441);
}

/** As a time without a zone, to the millisecond, which is as exact as a sheet is. A clock may follow a whole day. */
export function dayNumberText(cell: string | number | bigint): string | undefined {
  const [, days, clock] = /^(\d{5}(?:\.\d+)?)(?: (.+))?$/.exec(String(cell)) ?? [];
  if (days === undefined) return undefined;
  const time = new Date(Math.round((Number(days) - daysUntil1970) * dayMs)).toISOString();
  return clock === undefined ? time.slice(0, -1) : `${time.slice(0, 10)} ${clock}`;
}
