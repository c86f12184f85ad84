import type {Value} from './value.ts';

/**
 * A piece of SQL as plain data, the same for every engine. Values, names and the few operations on which
 * engines differ stay apart from the text until an engine renders it in its dialect.
 */
export type Sql = {readonly parts: readonly SqlPart[]};

export type SqlPart =
  | string
  | {readonly value: Exclude<Value, null>}
  | {readonly name: string}
  | {readonly field: string}
  | {readonly call: keyof Operations; readonly args: readonly Sql[]};

/** The operations whose SQL differs between engines. Each gives NULL for NULL. */
export type Operations = {
  /** The number that a value is, or that its text spells (so not `007` or `12e456`); else NULL. */
  number(value: Sql): Sql;
  /** As `number`, and also the amount of money that a text spells. */
  amount(value: Sql): Sql;
  /** The length of time that a text spells, in whole nanoseconds; else NULL. */
  nanos(text: Sql): Sql;
  /** A text as a `mixed` field holds it: the number that is written just so, or else the text. */
  mixed(text: Sql): Sql;
  /** A value as text; an integer has no decimal point. */
  text(value: Sql): Sql;
  /** A number as a double, so that dividing it keeps the fraction and summing it cannot overflow. */
  real(value: Sql): Sql;
  /** The greatest integer not above a number that is not negative. */
  floor(value: Sql): Sql;
  /** Whole-number division of a 64-bit integer that is not negative. */
  quotient(dividend: Sql, divisor: Sql): Sql;
  /** Whether a regular expression matches anywhere in the text. */
  matches(text: Sql, pattern: Sql): Sql;
  /** The first group of a regular expression's first match, or NULL. */
  extract(text: Sql, pattern: Sql): Sql;
  /** A group of the first match, by its number; NULL if there is no match or the group is empty. */
  group(text: Sql, pattern: Sql, number: Sql): Sql;
  /** Whether the text, in any case, holds `needle`, which is given in lower case. */
  contains(text: Sql, needle: Sql): Sql;
  /** The text without any of some characters at its end. */
  trimEnd(text: Sql, characters: Sql): Sql;
  /** The values of one key in a JSON array of objects, joined by a space; NULL for any other text. */
  jsonPluck(json: Sql, key: Sql): Sql;
  /** Microseconds since 1970 as a clock in UTC would show them, to the second: `2019-11-17T09:30:00`. */
  clockText(micros: Sql): Sql;
  /** The aggregate at a fraction from 0 to 1, interpolated linearly. */
  percentile(value: Sql, fraction: Sql): Sql;
  /** A costly query, in brackets, that later statements will repeat. The engine may run it once and keep its rows. */
  kept(query: Sql): Sql;
  /** Rows that declare computed columns. See `computed.ts`. */
  computed(rows: Sql, declaration: Sql): Sql;
};

export type Dialect = {
  quote(name: string): string;
  /** The marker of the bound value at a position, counted from 1. */
  placeholder(position: number, value: Exclude<Value, null>): string;
  operations: Operations;
};

export type Statement = {text: string; values: Exclude<Value, null>[]};

function partsOf(piece: Sql | Value): readonly SqlPart[] {
  if (piece === null) return ['NULL'];
  return typeof piece === 'object' ? piece.parts : [{value: piece}];
}

/** Builds SQL. A plain value in the template is always bound, never written into the text. */
export function sql(strings: TemplateStringsArray, ...pieces: (Sql | Value)[]): Sql {
  return {parts: strings.flatMap((text, at) => (at < pieces.length ? [text, ...partsOf(pieces[at] ?? null)] : [text]))};
}

/** A quoted column, table or alias. */
export function name(identifier: string): Sql {
  return {parts: [{name: identifier}]};
}

/** A field by its name in the log, for SQL that is written before any log is open. See `bindFields`. */
export function field(fieldName: string): Sql {
  return {parts: [{field: fieldName}]};
}

/** An integer literal, inlined rather than bound so that query planners can use it. */
export function integer(value: number): Sql {
  if (!Number.isInteger(value)) throw new RangeError(`${value} is not an integer`);
  return {parts: [value < 0 ? `(${BigInt(value)})` : `${BigInt(value)}`]};
}

/** A word of our own, inlined rather than bound. Engines differ in how they escape, so it may need no escaping. */
export function literal(text: string): Sql {
  if (!/^[\w +:.,()-]*$/.test(text)) throw new RangeError(`${text} cannot be written into SQL`);
  return {parts: [`'${text}'`]};
}

type Pieces<Args extends Sql[]> = {[Index in keyof Args]: Sql | Value};

export function call<Name extends keyof Operations>(
  operation: Name,
  ...args: Pieces<Parameters<Operations[Name]>>
): Sql;
export function call(operation: keyof Operations, ...args: (Sql | Value)[]): Sql {
  return {parts: [{call: operation, args: args.map(arg => ({parts: partsOf(arg)}))}]};
}

export function list(pieces: readonly (Sql | Value)[], separator = ', '): Sql {
  return {parts: pieces.flatMap((piece, at) => (at === 0 ? partsOf(piece) : [separator, ...partsOf(piece)]))};
}

/** Joins in halves: SQLite refuses an expression over 1,000 levels deep, and a log can have more fields. */
function joinConditions(conditions: readonly Sql[], operator: string): Sql {
  if (conditions.length <= 16) return sql`(${list(conditions, ` ${operator} `)})`;
  const middle = conditions.length >> 1;
  const halves = [conditions.slice(0, middle), conditions.slice(middle)].map(half => joinConditions(half, operator));
  return joinConditions(halves, operator);
}

export function allOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? sql`1 = 1` : joinConditions(conditions, 'AND');
}

export function anyOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? sql`1 = 0` : joinConditions(conditions, 'OR');
}

/** The opposite of a condition, counting unknown as false, so that rows with missing values are kept. */
export function not(condition: Sql): Sql {
  return sql`NOT COALESCE(${condition}, FALSE)`;
}

/** Equality under which a missing value equals a missing value. */
export function nullSafeEquals(expression: Sql, value: Value): Sql {
  return value === null ? sql`${expression} IS NULL` : sql`${expression} = ${value}`;
}

export function coalesce(expressions: readonly Sql[]): Sql {
  return expressions.length > 1 ? sql`COALESCE(${list(expressions)})` : (expressions[0] ?? sql`NULL`);
}

/** The aggregate that counts the rows on which a condition holds. */
export function countIf(condition: Sql): Sql {
  return sql`COUNT(CASE WHEN ${condition} THEN 1 END)`;
}

/** Replaces each `field(...)` by the expression that `resolve` gives for its name. */
export function bindFields(source: Sql, resolve: (fieldName: string) => Sql): Sql {
  return {
    parts: source.parts.flatMap(part => {
      if (typeof part === 'string') return [part];
      if ('field' in part) return resolve(part.field).parts;
      return 'call' in part ? [{call: part.call, args: part.args.map(arg => bindFields(arg, resolve))}] : [part];
    }),
  };
}

/** The pieces of some SQL, those inside operations too. */
export function allParts(source: Sql): SqlPart[] {
  return source.parts.flatMap(part =>
    typeof part !== 'string' && 'call' in part ? part.args.flatMap(allParts) : [part],
  );
}

/** The clause for a limit that may be infinite. */
export function limitClause(limit: number): Sql {
  return Number.isFinite(limit) ? sql`LIMIT ${integer(Math.min(limit, 2 ** 31 - 1))}` : sql``;
}

export function render(source: Sql, dialect: Dialect): Statement {
  const values: Statement['values'] = [];
  const write = ({parts}: Sql): string => parts.map(writePart).join('');
  const writePart = (part: SqlPart): string => {
    if (typeof part === 'string') return part;
    if ('name' in part) return dialect.quote(part.name);
    if ('value' in part) return dialect.placeholder(values.push(part.value), part.value);
    if ('field' in part) throw new Error(`the field ${part.field} was never bound to a column`);
    const operation: (...args: Sql[]) => Sql = dialect.operations[part.call];
    return write(operation(...part.args));
  };
  return {text: write(source), values};
}
