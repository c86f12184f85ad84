import type {Table} from '../dataset.ts';
import {piecewise} from '../piecewise.ts';
import {call, integer, sql} from '../sql.ts';
import type {Sql} from '../sql.ts';
import {floorTo} from './calendar.ts';
import {day, hour} from './duration.ts';
import {offsetChanges} from './zone.ts';
import type {Zone} from './zone.ts';

export type Span = NonNullable<Table['span']>;

/** The wall time in a zone of an instant within the span. */
export function wallOf(time: Sql, zone: Zone, {first, last}: Span): Sql {
  const offsets = offsetChanges(zone, first, last).map(({from, offset}) => ({from, value: integer(offset)}));
  return sql`(${time} + ${piecewise(time, offsets)})`;
}

/** The instant of a wall time in a zone. It agrees with `toInstant` on ambiguous and skipped times. */
export function instantOf(wall: Sql, zone: Zone, {first, last}: Span): Sql {
  const changes = offsetChanges(zone, first - day, last + day);
  const offsets = changes.map(({from, offset}, at) => ({
    from: from + Math.max(offset, changes[at - 1]?.offset ?? offset),
    value: integer(offset),
  }));
  return sql`(${wall} - ${piecewise(wall, offsets)})`;
}

/** Counting from a midnight before every row keeps the dividend positive, also before 1970. */
function sinceMidnight(time: Sql, zone: Zone, span: Span, unit: number): {count: Sql; midnight: number} {
  const midnight = floorTo(span.first, day) - day;
  return {count: call('quotient', sql`(${wallOf(time, zone, span)} - ${integer(midnight)})`, integer(unit)), midnight};
}

/** From 0 to 23. */
export function hourOfDay(time: Sql, zone: Zone, span: Span): Sql {
  return sql`(${sinceMidnight(time, zone, span, hour).count} % 24)`;
}

/** Days since 1970-01-01. */
export function dayNumber(time: Sql, zone: Zone, span: Span): Sql {
  const {count, midnight} = sinceMidnight(time, zone, span, day);
  return sql`(${count} + ${integer(Math.round(midnight / day))})`;
}
