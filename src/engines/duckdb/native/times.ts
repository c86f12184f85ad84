import type {Spellings} from '../../../profiles/profile.ts';
import type {TimeRule} from '../../../ingest/read/record-time.ts';
import {integerPattern} from './reader.ts';

/** The columns that hold a cell. */
export type CellColumns = {isPresent: string; integer: string; fraction: string; text: string};

/** `micros` is NULL wherever it is not certain that the loaders would give the same. */
export type NativeTime = {micros: string; isLocal: string};

const usualYear = String.raw`(?:19|2[01])\d\d`;
const isoDay = String.raw`${usualYear}-\d\d-\d\d`;
const isoClock = String.raw`[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,9})?`;
const offset = String.raw`[+-][01]\d(?::?[0-5]\d)?`;
const minuteMicros = 60_000_000;

function isoMicros(text: string): string {
  const clock = (written: string) => `epoch_us(TRY_CAST(${written} AS TIMESTAMP))`;
  const group = (number: number) => String.raw`regexp_extract(${text}, '^(.*)([+-])(\d\d):?(\d\d)?$', ${number})`;
  const east = `(${group(2)} || '1')::BIGINT * (${group(3)}::BIGINT * 60 + ('0' || ${group(4)})::BIGINT) * ${minuteMicros}`;
  return `CASE WHEN regexp_full_match(${text}, '${isoDay}(?:${isoClock}(?:Z| UTC)?)?') THEN ${clock(text)}
    WHEN regexp_full_match(${text}, '${isoDay}${isoClock}${offset}') THEN ${clock(group(1))} - ${east} END`;
}

/** Seconds to nanoseconds from 1973 to 2223, in which a count cannot be mistaken for a packed date. */
function epochMicros({integer, fraction, text}: CellColumns): string {
  const inUnit = (count: string, power: number) => `${count} BETWEEN 1e${8 + power} AND 8e${9 + power}`;
  const whole = `coalesce(${integer}, CASE WHEN regexp_full_match(${text}, '${integerPattern}') THEN TRY_CAST(${text} AS BIGINT) END)`;
  return `CASE WHEN ${inUnit(whole, 0)} THEN ${whole} * 1000000 WHEN ${inUnit(whole, 3)} THEN ${whole} * 1000
    WHEN ${inUnit(whole, 6)} THEN ${whole} WHEN ${inUnit(whole, 9)} AND ${whole} > 2e17 THEN ${whole} // 1000
    WHEN ${inUnit(fraction, 0)} THEN round(${fraction} * 1e6)::BIGINT WHEN ${inUnit(fraction, 3)} THEN round(${fraction} * 1e3)::BIGINT END`;
}

/** Of a time that `isoMicros` or `epochMicros` has read. */
function lacksZone({text}: CellColumns): string {
  return `CASE WHEN suffix(${text}, 'C') OR suffix(${text}, 'Z') THEN false
    ELSE contains(${text}, '-') AND NOT regexp_matches(${text}, ':.*[+-]') END`;
}

/** A day in ISO 8601, or month first as in the BTS's flight tables. */
function writtenDay({text}: CellColumns, isMonthFirst: boolean): string {
  const monthFirst = String.raw`regexp_extract(${text}, '^(\d\d?/\d\d?/${usualYear})(?: 0:00| 12:00:00 AM)?$', 1)`;
  return `CASE WHEN regexp_full_match(${text}, '${isoDay}') THEN ${text}::DATE
    WHEN ${isMonthFirst} THEN try_strptime(${monthFirst}, '%m/%d/%Y')::DATE END`;
}

/** The value of the first cell that is there. */
function firstOf(cells: readonly CellColumns[], valueOf: (cell: CellColumns) => string, otherwise = 'NULL'): string {
  const cases = cells.map(cell => `WHEN ${cell.isPresent} THEN ${valueOf(cell)}`);
  return cells.length === 0 ? otherwise : `CASE ${cases.join(' ')} ELSE ${otherwise} END`;
}

function clockMinutes({integer, text}: CellColumns): string {
  const hhmm = String.raw`coalesce(${integer}, CASE WHEN regexp_full_match(${text}, '\d{4}') THEN ${text}::BIGINT END)`;
  return `CASE WHEN ${hhmm} BETWEEN 0 AND 9999 THEN least(${hhmm} // 100 * 60 + ${hhmm} % 100, 24 * 60 - 1) END`;
}

/** ISO 8601, counts since 1970, and a day in parts with its clock. Other spellings of time are the loaders' to read. */
export function nativeTime(
  rule: TimeRule | undefined,
  cellsOf: (spellings: Spellings) => CellColumns[],
): NativeTime | undefined {
  if (!rule) return {micros: 'NULL', isLocal: 'false'};
  const {source, clockField, plan} = rule;
  if (clockField !== undefined || plan.format !== undefined) return undefined;
  if ('fields' in source) {
    const cells = cellsOf(source.fields);
    return {
      micros: firstOf(cells, cell => `coalesce(${isoMicros(cell.text)}, ${epochMicros(cell)})`),
      isLocal: firstOf(cells, lacksZone),
    };
  }
  const [year, month, day] = [source.year, source.month, source.day].map(part =>
    firstOf(cellsOf(part), ({integer}) => integer),
  );
  const fromParts = `CASE WHEN ${year} BETWEEN 1900 AND 2199 THEN make_date(${year}, ${month}, ${day}) END`;
  const written = (cell: CellColumns) => writtenDay(cell, plan.dateOrder === 'mdy');
  const start = `epoch_us((${firstOf(cellsOf(source.date), written, fromParts)})::TIMESTAMP)`;
  const minutes = firstOf(cellsOf(source.clock), clockMinutes, '0');
  return {micros: `${start} + (${minutes})::BIGINT * ${minuteMicros}`, isLocal: 'true'};
}
