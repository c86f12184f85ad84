import type {Spellings} from '../../../profiles/profile.ts';
import {coalesce, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {namesFor} from '../../../ingest/read/record-time.ts';
import type {TimeRule} from '../../../ingest/read/record-time.ts';
import {withValue} from '../formats/expressions.ts';
import {textOfToken} from '../formats/tokens.ts';

/** The first clock in a time, cut after its hour. Not the colon of an offset, nor the one after Apache's year. */
const clock = String.raw`^(.*?(?<![\d+-]|(?<!\d{4}):)\d\d?)(:[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?)(?![:\d])(.*)\z`;
/** A count since 1970, and not a day such as 20240513 or 20240513100000, which the loaders tell apart. */
const epoch = String.raw`^(?!(?:19[7-9]|20\d)\d(?:0\d|1[0-2])[0-3]\d(?:\d{6})?\z)(?:0|[1-9]\d{0,19})(?:\.\d+)?(?:[eE]\+?\d\d?)?\z`;

function timeStruct(baseTime: Sql, micros: Sql, isDay = false): Sql {
  return sql`struct(CAST(${baseTime} AS STRING) AS baseTime, CAST(${micros} AS BIGINT) AS micros, ${isDay} AS isDay)`;
}

/** Seconds, milliseconds, microseconds or nanoseconds, told apart by size. */
function epochMicros(text: Sql): Sql {
  const count = sql`CAST(${text} AS DECIMAL(38, 9))`;
  // The loaders multiply doubles, and the last digit must agree.
  const times = (factor: number) => sql`floor(CAST(${text} AS DOUBLE) * ${factor} + 5e-1)`;
  return sql`CASE WHEN ${count} < 1e11 THEN ${times(1e6)} WHEN ${count} < 1e14 THEN ${times(1e3)}
    WHEN ${count} < 1e17 THEN round(${count}) WHEN ${count} < 1e20 THEN ${count} div 1000 END`;
}

/** Whether the only colons in a strftime format are those of its clock. */
function hasPlainClock(format: string): boolean {
  return !format.replace(/(?:%Y:)?%[HI]:%M(?::%S)?|%T/, '').includes(':');
}

function splitTime(text: Sql, format: string | undefined): Sql {
  if (format !== undefined && !hasPlainClock(format)) return timeStruct(text, sql`0`);
  const group = (at: number) => sql`regexp_extract(${text}, ${clock}, ${at})`;
  const seconds = sql`COALESCE(CAST(replace(substring(rest, 5, 9), ',', '.') AS DECIMAL(8, 6)), 0)`;
  const byHour = timeStruct(
    sql`${group(1)} || translate(rest, '123456789', '000000000') || ${group(3)}`,
    sql`(CAST(substring(rest, 2, 2) AS INT) * 60 + ${seconds}) * 1000000`,
  );
  const asText = sql`transform(array(${group(2)}), rest -> IF(rest = '', ${timeStruct(text, sql`0`)}, ${byHour}))[0]`;
  if (format !== undefined) return asText;
  const isEpoch = sql`${text} RLIKE ${epoch} AND CAST(${text} AS DOUBLE) < 1e20`;
  return sql`IF(${isEpoch}, ${timeStruct(sql`NULL`, epochMicros(text))}, ${asText})`;
}

/** A clock written as the number hhmm. 2400 is 23:59. */
function clockMicros(text: Sql): Sql {
  const hhmm = sql`greatest(COALESCE(CAST(replace(left(${text}, 5), ':') AS BIGINT), 0), 0)`;
  return sql`least(${hhmm} div 100 * 60 + ${hhmm} % 100, 1439) * 60000000`;
}

/**
 * A record's time as a struct of a `stem` and the `micros` after it. Times are all different but their hours are few,
 * so the stem is the text with its minutes and seconds at zero, for the loaders to read. An epoch needs no stem.
 * With `isDay`, only the day of the stem counts.
 */
export function timeParts(rule: TimeRule | undefined, fields: readonly string[]): Sql {
  if (!rule) return timeStruct(sql`NULL`, sql`NULL`);
  const {source, clockField} = rule;
  const tokenOf = (spellings: Spellings) => {
    // A field may first appear after the sample.
    const names = spellings.flatMap(spelling => [...namesFor([spelling], fields), spelling]);
    return coalesce([...new Set(names)].map(field => sql`_cells[${field}]`));
  };
  const textOf = (spellings: Spellings) => textOfToken(tokenOf(spellings));

  if ('fields' in source) {
    const timeOfDay = clockField === undefined ? sql`''` : sql`COALESCE(' ' || ${textOf([clockField])}, '')`;
    const parts = withValue('text', sql`${textOf(source.fields)} || ${timeOfDay}`, text =>
      splitTime(text, source.format),
    );
    // A number that is no time gets a base time that cannot be read. Among real times, a small one is something else.
    const number = sql`CAST(${tokenOf(source.fields)} AS DOUBLE)`;
    const isTooSmall = rule.plan.hasRealTimes ? sql`${number} < 1e7` : sql`FALSE`;
    return sql`IF(${isTooSmall} OR ${number} >= 1e20, ${timeStruct(sql`'?'`, sql`0`)}, ${parts})`;
  }
  const part = (spellings: Spellings) => sql`CAST(${textOf(spellings)} AS INT)`;
  const date = sql`COALESCE(${textOf(source.date)}, ${part(source.year)} || '-' || ${part(source.month)} || '-' || ${part(source.day)})`;
  return timeStruct(date, clockMicros(textOf(source.clock)), true);
}
