import {isLevelName, namesWholeLevel, rankOf} from '../levels.ts';
import {readMoney, readNanos, readNumber, unitInName} from '../quantities.ts';
import {compileRegex} from '../regex/compile.ts';
import {compareValues, isNumeric} from '../value.ts';
import type {Value} from '../value.ts';
import {amountIn, hasLeadingZero, numberIn, satisfies} from './syntax.ts';
import type {Filter, Token} from './syntax.ts';

/** Values held in memory, such as one row of a result. */
export type FilterInput = {valueOf(field: Token): Value; values: readonly Value[]};

type Comparison = Extract<Filter, {type: 'compare'}>;
type Cell = Exclude<Value, null>;

/** What a cell and a filter's value are compared as. A side that is undefined fails the comparison. */
type Sides = [cell: Cell | undefined, value: Cell | undefined];

function asLevels(cell: Cell, {field, operator, value}: Comparison): Sides | undefined {
  const rank = isLevelName(field.text) ? rankOf(value.text) : undefined;
  return rank === undefined || (operator === '=' && !namesWholeLevel(value.text)) ? undefined : [rankOf(cell), rank];
}

function asDurations(cell: Cell, {field, operator, value}: Comparison): Sides | undefined {
  const nanos = readNanos(value.text);
  if (nanos === undefined || (operator === '=' && value.quoted)) return undefined;
  const [number, unit] = [isNumeric(cell) ? cell : readNumber(String(cell)), unitInName(field.text)];
  return number === undefined ? [readNanos(String(cell)), nanos] : [number, unit && nanos / unit];
}

function asNumbers(cell: Cell, {operator, value: {text, quoted}}: Comparison): Sides | undefined {
  if (isNumeric(cell)) return [cell, amountIn(text)];
  const isPlain = readNumber(String(cell)) !== undefined;
  const amount = isPlain ? numberIn(String(cell)) : readMoney(String(cell));
  const isNumber = numberIn(text) !== undefined;
  if (quoted && isNumber) return undefined;
  if (operator !== '=') return amountIn(text) === undefined ? undefined : [amount, amountIn(text)];
  return isNumber && !hasLeadingZero(text) && !isPlain && amount !== undefined ? [amount, numberIn(text)] : undefined;
}

function compare(cell: Cell, comparison: Comparison): boolean {
  const {field, operator, value} = comparison;
  const inCase = (text: string): string => (field.text.toLowerCase() === 'level' ? text.toLowerCase() : text);
  if (operator === '~') return compileRegex(inCase(value.text)).test(inCase(String(cell)));
  const asTexts: Sides = [inCase(String(cell)), inCase(value.text)];
  const [left, right] =
    asLevels(cell, comparison) ?? asDurations(cell, comparison) ?? asNumbers(cell, comparison) ?? asTexts;
  return left !== undefined && right !== undefined && satisfies(compareValues(left, right), operator);
}

/** Whether a filter holds, by the same rules as in SQL. */
export function evaluateFilter(filter: Filter, input: FilterInput): boolean {
  switch (filter.type) {
    case 'and':
      return filter.parts.every(part => evaluateFilter(part, input));
    case 'or':
      return filter.parts.some(part => evaluateFilter(part, input));
    case 'not':
      return !evaluateFilter(filter.part, input);
    case 'missing':
      return input.valueOf(filter.field) === null;
    case 'compare': {
      const cell = input.valueOf(filter.field);
      return cell !== null && compare(cell, filter);
    }
    case 'search':
      return input.values.some(
        value => value !== null && String(value).toLowerCase().includes(filter.text.toLowerCase()),
      );
  }
}
