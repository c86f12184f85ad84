// Compiles a parsed filter to an SQL condition. Values in a filter have no type, so the field, the operator and the
// look of the value decide whether a comparison is of numbers, text, times, lengths of time or levels. Booleans and
// `level` ignore case. A comparison with a missing value is NULL, which `not` treats as false, so `a != 1` keeps the
// rows without `a`. `evaluate.ts` is the counterpart for values in memory.

import type {Field, Table} from '../dataset.ts';
import {
  columnOf,
  fileField,
  equalsCell,
  isNumericField,
  numberOf,
  plainNumberOf,
  textOf,
  timeField,
} from '../fields.ts';
import {hasRank, isLevelName, levels, namesWholeLevel, rankOf} from '../levels.ts';
import {readNanos, unitInName} from '../quantities.ts';
import {withoutOuterWildcards} from '../regex/syntax.ts';
import {allOf, anyOf, call, integer, not, sql} from '../sql.ts';
import type {Sql} from '../sql.ts';
import {readTime} from '../time/clock.ts';
import type {Clock} from '../time/clock.ts';
import {parseFilter} from './parse.ts';
import {amountIn, FilterError, hasLeadingZero, inFlag, looksLikeHash, numberIn, satisfies} from './syntax.ts';
import type {Operator, Filter, Token} from './syntax.ts';

/** The fields and the clock that a filter is compiled against. */
export type FilterContext = {
  fields: readonly Field[];
  clock: Clock;
  table: Pick<Table, 'timeField'>;
  roles?: {level?: Field};
  field(name: string, toError: (message: string) => Error): Field;
};

type SqlOperator = Exclude<Operator, '~'>;

const sqlOperators: Record<SqlOperator, Sql> = {'=': sql`=`, '<': sql`<`, '<=': sql`<=`, '>': sql`>`, '>=': sql`>=`};

/** A request as its log wrote it, which is stored in pieces: `GET /search?q=tea`. */
export function requestLine(fields: readonly Field[]): Sql[] {
  const [method, path, query] = ['method', 'path', 'query'].map(name => fields.find(field => field.name === name));
  if (!method || !path) return [];
  const rest = query ? sql` || COALESCE(${'?'} || ${textOf(query)}, '')` : sql``;
  return [sql`${textOf(method)} || ' ' || ${textOf(path)}${rest}`];
}

/** A field that stands for others adds nothing to them, and one that it hides is still a part of the record. */
function isSearched({name, hidden, merges, kind}: Field): boolean {
  return kind !== 'empty' && !merges && (!hidden || name.startsWith('raw.'));
}

/** The condition that a row's record contains the text, ignoring case. It takes all of a log's fields. */
export function containsText(fields: readonly Field[], text: string): Sql {
  const needle = text.toLowerCase();
  const couldBeInNumber = /^[\d.e+-]*$/.test(needle);
  const searched = fields.filter(field => isSearched(field) && (couldBeInNumber || !isNumericField(field)));
  const texts = [...searched.map(textOf), ...(/ \/|\?/.test(needle) ? requestLine(fields) : [])];
  return anyOf(texts.map(each => call('contains', each, needle)));
}

function ignoresCase(field: Field): boolean {
  return field.kind === 'boolean' || field.name.toLowerCase() === 'level';
}

function compareText(field: Field, operator: SqlOperator, text: string): Sql {
  if (ignoresCase(field)) return sql`LOWER(${textOf(field)}) ${sqlOperators[operator]} ${text.toLowerCase()}`;
  return sql`${textOf(field)} ${sqlOperators[operator]} ${text}`;
}

function compareNumber(field: Field, operator: SqlOperator, number: number | bigint): Sql {
  const fitsEngines = typeof number === 'number' || BigInt.asIntN(64, number) === number;
  if (!fitsEngines && operator === '=') return compareText(field, operator, String(number));
  return sql`${numberOf(field)} ${sqlOperators[operator]} ${fitsEngines ? number : Number(number)}`;
}

function equals(field: Field, {text, quoted}: Token): Sql {
  if (field === fileField) return equalsCell(field, text);
  const number = amountIn(text);
  if (isNumericField(field)) return number === undefined ? anyOf([]) : compareNumber(field, '=', number);
  const asText = compareText(field, '=', text);
  // 007 is a text of its own and not the number 7, and $5 is not €5. A long integer is found by its digits.
  if (typeof numberIn(text) !== 'number' || hasLeadingZero(text) || looksLikeHash(text)) return asText;
  const asNumber = compareNumber(field, '=', Number(number));
  if (field.kind === 'mixed') return anyOf([asText, asNumber]);
  // Among texts, the versions 1.10 and 1.1 differ, but $5.00 is 5.
  return quoted ? asText : anyOf([asText, allOf([sql`${plainNumberOf(field)} IS NULL`, asNumber])]);
}

/** Compares lengths of time, if the value is one. Bare numbers are in the unit that their field's name gives. */
function compareDuration(field: Field, operator: SqlOperator, value: Token): Sql | undefined {
  const nanos = readNanos(value.text);
  const unit = unitInName(field.name);
  const holdsNumbers = unit !== undefined && field.kind !== 'boolean';
  if (nanos === undefined || (operator === '=' && value.quoted)) return undefined;
  const comparisons = [
    ...(holdsNumbers ? [sql`${plainNumberOf(field)} ${sqlOperators[operator]} ${nanos / unit}`] : []),
    ...(isNumericField(field) ? [] : [sql`${call('nanos', textOf(field))} ${sqlOperators[operator]} ${nanos}`]),
  ];
  if (comparisons.length > 0) return anyOf(comparisons);
  throw new FilterError(
    `${field.name} holds numbers, and its name gives no unit, so it cannot be compared with ${value.text}. Write a number in its own unit.`,
    value.position,
  );
}

/** Compares by the scale of levels, if the field holds levels and the value is one. */
function compareLevel(field: Field, operator: SqlOperator, value: Token, {roles}: FilterContext): Sql | undefined {
  const isCalledLevel = field.name.toLowerCase() === 'level';
  const level = (isCalledLevel ? roles?.level : undefined) ?? field;
  const isRole = level === roles?.level;
  if (!isRole && (!isLevelName(field.name) || isNumericField(field))) return undefined;
  const rank = rankOf(value.text);
  if (operator === '=' && !namesWholeLevel(value.text)) return undefined;
  if (rank !== undefined && (isRole || value.text.length > 2)) {
    return hasRank(textOf(level), each => satisfies(each - rank, operator));
  }
  if (!isRole || (field.kind !== 'text' && numberIn(value.text) !== undefined)) return undefined;
  throw new FilterError(`${value.text} is not a level. The levels are ${levels.join(', ')}.`, value.position);
}

function compare(field: Field, operator: Operator, value: Token, context: FilterContext): Sql {
  const {clock, table} = context;
  if (operator === '~') {
    const pattern = withoutOuterWildcards(value.text);
    const lowered = pattern.replaceAll(/\\.|[A-Z]/g, part => (part.length > 1 ? part : part.toLowerCase()));
    if (ignoresCase(field)) return call('matches', sql`LOWER(${textOf(field)})`, lowered);
    return call('matches', textOf(field), pattern);
  }
  // A time as written, such as 17/May/2015, does not sort as text, so `_time` is compared instead.
  const ordersTimes = field.name === table.timeField && operator !== '=' && numberIn(value.text) === undefined;
  const time = field === timeField || ordersTimes ? readTime(value.text, clock) : undefined;
  if (time !== undefined) return sql`${columnOf(timeField)} ${sqlOperators[operator]} ${integer(time)}`;
  if (field === timeField) {
    throw new FilterError(`${value.text} is not a time. Write it like 2019-11-17T09:30.`, value.position);
  }
  const byMeaning = compareLevel(field, operator, value, context) ?? compareDuration(field, operator, value);
  if (byMeaning) return byMeaning;
  if (operator === '=') return equals(field, value);
  const number = amountIn(value.text);
  const asksForText = value.quoted && field.kind === 'text' && numberIn(value.text) !== undefined;
  if (number !== undefined && !asksForText) return compareNumber(field, operator, number);
  if (!isNumericField(field)) return compareText(field, operator, value.text);
  throw new FilterError(`${field.name} holds numbers, and ${value.text} is not one.`, value.position);
}

/** The condition for a filter. It may be NULL where it does not hold, so negate it with `not`. */
export function compileFilter(filter: Filter, context: FilterContext): Sql {
  const fieldOf = (token: Token): Field =>
    context.field(token.text, message => new FilterError(message, token.position));
  switch (filter.type) {
    case 'and':
      return allOf(filter.parts.map(part => compileFilter(part, context)));
    case 'or':
      return anyOf(filter.parts.map(part => compileFilter(part, context)));
    case 'not':
      return sql`(${not(compileFilter(filter.part, context))})`;
    case 'missing':
      return sql`(${columnOf(fieldOf(filter.field))} IS NULL)`;
    case 'compare':
      return sql`(${compare(fieldOf(filter.field), filter.operator, filter.value, context)})`;
    case 'search':
      return containsText(context.fields, filter.text);
  }
}

/** The condition for the text of a flag such as `--where`. */
export function conditionFor(text: string, flag: string, context: FilterContext): Sql {
  return inFlag(flag, text, () => compileFilter(parseFilter(text), context));
}
