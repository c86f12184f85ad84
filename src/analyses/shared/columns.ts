import type {Field} from '../../query/dataset.ts';
import type {Column, Figure, Kind} from '../../query/result.ts';
import {instantText} from '../../query/time/clock.ts';
import type {Clock} from '../../query/time/clock.ts';
import type {Value} from '../../query/value.ts';

/** Columns from their names and kinds, in order. */
export function columns(kinds: Record<string, Kind>): Column[] {
  return Object.entries(kinds).map(([name, kind]) => ({name, kind}));
}

/** A column that identifies rows. With a field, its cells can become filters. */
export function keyColumn(name: string, kind: Kind = 'value', field?: Field): Column {
  return {name, kind, key: true, field: field?.name};
}

/** The key column for a field's values. It is named `log.NAME` if another column has the field's name. */
export function fieldColumn(field: Field, others: readonly Column[]): Column {
  const taken = others.some(({name}) => name === field.name);
  return keyColumn(taken ? `log.${field.name}` : field.name, field.name === '_time' ? 'time' : 'value', field);
}

export function figure(name: string, kind: Kind, value: Value | undefined): Figure {
  return {name, kind, value: value ?? null};
}

/** A `_time` as results hold it. */
export function timeCell(time: Value | undefined, clock: Clock): string | null {
  return time === null || time === undefined ? null : instantText(Number(time), clock);
}

/** `brand = apple`, for labels. */
export function cellLabel(name: string, value: Value | undefined): string {
  return value === null || value === undefined ? `no ${name}` : `${name} = ${value}`;
}
