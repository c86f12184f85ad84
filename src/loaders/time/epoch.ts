import {dayStart, microsPerSecond} from './calendar.ts';

/** A count of seconds passes this in the year 5138, and one of milliseconds passed it in 1973. */
const maxEpochSeconds = 1e11;

/** Microseconds from a count of seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by size. */
export function epochMicros(epoch: number | bigint): number | null {
  const magnitude = Number(epoch);
  if (!(magnitude >= 0) || magnitude >= maxEpochSeconds * 1e9) return null;
  if (magnitude < maxEpochSeconds) return Math.round(magnitude * microsPerSecond);
  if (magnitude < maxEpochSeconds * 1e3) return Math.round(magnitude * 1000);
  if (magnitude < maxEpochSeconds * 1e6) return Math.round(magnitude);
  return Number(BigInt(epoch) / 1000n);
}

/** Whether a number is a day such as 20240513, or a day and a clock such as 20240513100000, rather than a count. */
export function isCompactDate(epoch: number): boolean {
  const day = epoch < 1e8 ? epoch : Math.floor(epoch / 1e6);
  if (!Number.isInteger(epoch) || day < 1970_00_00 || day > 2100_00_00) return false;
  return dayStart(Math.floor(day / 10_000), Math.floor(day / 100) % 100, day % 100) !== null;
}
