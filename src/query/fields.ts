import type {Field} from './dataset.ts';
import {whatWouldWork} from './errors.ts';
import {absolutePath, shortPath} from './paths.ts';
import {call, name, nullSafeEquals} from './sql.ts';
import type {Sql} from './sql.ts';
import type {Value} from './value.ts';

/** What every row has beside its log's own fields. */
export const timeField: Field = {name: '_time', column: '_time', kind: 'integer', hidden: true};
export const fileField: Field = {name: '_file', column: '_file', kind: 'text', hidden: true};
/** The file with its rotations. Unlike the others, it is among a log's `fields`, since no engine stores it. */
export const sourceField: Field = {name: '_source', column: '_source', kind: 'text', hidden: true};
export const lineField: Field = {name: '_line', column: '_line', kind: 'integer', hidden: true};

/** A name without its case, spaces and underscores. */
export function normalizeName(text: string): string {
  return text.toLowerCase().replaceAll(/[\s_]/g, '');
}

type Named = {name: string; hidden?: boolean};

/** The candidates that match a name: exactly, else ignoring case, else also ignoring spaces and underscores. */
export function answeringTo<T extends Named>(wanted: string, candidates: readonly T[]): T[] {
  const loosely = (text: string): string => (text.startsWith('_') ? text : normalizeName(text));
  for (const form of [String, (text: string) => text.toLowerCase(), loosely]) {
    const found = candidates.filter(candidate => form(candidate.name) === form(wanted));
    if (found.length > 0) return found;
  }
  return [];
}

/** The only candidate that matches a name. If there are none or several, throws what `toError` makes of the message. */
export function findNamed<T extends Named>(
  wanted: string,
  candidates: readonly T[],
  toError: (message: string) => Error,
  noun = 'field',
): T {
  const [found, ...others] = answeringTo(wanted, candidates);
  if (found && others.length === 0) return found;
  if (found)
    throw toError(`${wanted} could be ${[found, ...others].map(each => each.name).join(' or ')}. Spell it exactly.`);
  const names = candidates.filter(candidate => !candidate.hidden).map(candidate => candidate.name);
  throw toError(`There is no ${noun} ${wanted}. ${whatWouldWork(wanted, names)}`);
}

export function isNumericField({kind}: Field): boolean {
  return kind === 'integer' || kind === 'number';
}

export function columnOf(field: Field): Sql {
  return name(field.column);
}

/** A field's value as a number, or NULL where it is none. An amount of money is one. */
export function numberOf(field: Field): Sql {
  return isNumericField(field) ? columnOf(field) : call('amount', columnOf(field));
}

/** As `numberOf`, for codes such as a status, which are never money. */
export function plainNumberOf(field: Field): Sql {
  return isNumericField(field) ? columnOf(field) : call('number', columnOf(field));
}

export function textOf(field: Field): Sql {
  return field.kind === 'text' || field.kind === 'boolean' ? columnOf(field) : call('text', columnOf(field));
}

/** Converts a field's value from its SQL form to its form in results. */
export function cellOf(field: Field, value: Value | undefined): Value {
  if (typeof value !== 'string') return value ?? null;
  if (field === fileField) return shortPath(value);
  // Spark holds a mixed field as text.
  if (field.kind === 'mixed' && /^-?\d{1,15}(?:\.\d+)?$/.test(value) && String(Number(value)) === value)
    return Number(value);
  return field.kind === 'boolean' ? value === 'true' : value;
}

/** The condition that a field equals a result's cell. It undoes `cellOf`. */
export function equalsCell(field: Field, cell: Value | undefined): Sql {
  if (field === fileField) return nullSafeEquals(columnOf(field), absolutePath(String(cell)));
  return nullSafeEquals(columnOf(field), typeof cell === 'boolean' ? String(cell) : (cell ?? null));
}
