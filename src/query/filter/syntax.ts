import {UsageError} from '../errors.ts';
import {readMoney} from '../quantities.ts';

/** A field name or a value, with its position in the filter's text. */
export type Token = {text: string; quoted: boolean; position: number};

export type Operator = '=' | '<' | '<=' | '>' | '>=' | '~';

/** `!=`, `!~`, `not in` and `is not null` are read as `not` around their opposite, and `in` as `or`. */
export type Filter =
  | {type: 'and' | 'or'; parts: Filter[]}
  | {type: 'not'; part: Filter}
  | {type: 'compare'; field: Token; operator: Operator; value: Token}
  | {type: 'missing'; field: Token}
  | {type: 'search'; text: string};

export class FilterError extends UsageError {
  /** The error's position in the filter's text, from 0. */
  readonly position: number;

  constructor(message: string, position: number) {
    super(message);
    this.position = position;
  }
}

/** Runs `read`, and prefixes the message of any `FilterError` with the flag and its text. */
export function inFlag<T>(flag: string, text: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FilterError)) throw error;
    throw new FilterError(`${flag} ${text}: ${error.message}`, error.position);
  }
}

export function fieldsNamedIn(filter: Filter): Token[] {
  if ('parts' in filter) return filter.parts.flatMap(fieldsNamedIn);
  if ('part' in filter) return fieldsNamedIn(filter.part);
  return 'field' in filter ? [filter.field] : [];
}

/** Whether an operator holds between two values, given a number that is negative if the left one is less. */
export function satisfies(order: number, operator: Operator): boolean {
  if (order === 0) return operator.includes('=');
  return operator.includes(order < 0 ? '<' : '>');
}

/** The number that a word spells, exactly. */
export function numberIn(text: string): number | bigint | undefined {
  if (/^[+-]?\d+$/.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
  const isDecimal = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text));
  return isDecimal ? Number(text) : undefined;
}

/** The number that a word spells, or its amount of money. */
export function amountIn(text: string): number | bigint | undefined {
  return numberIn(text) ?? readMoney(text);
}

/** Like `12e456`, which a log keeps as text. */
export function looksLikeHash(text: string): boolean {
  return /^\d+e\d+$/i.test(text) && !/^[1-9]e[0-2]?\d?\d$/i.test(text);
}

/** Like `007`, which a log keeps as text. */
export function hasLeadingZero(text: string): boolean {
  return /^[+-]?0\d/.test(text);
}
