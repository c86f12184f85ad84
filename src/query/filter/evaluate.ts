import {isLevelName, namesWholeLevel, rankOf} from '../levels.ts';
import {isNumeric} from '../value.ts';
import type {Value} from '../value.ts';
import {hasLeadingZero, numberIn, satisfies} from './syntax.ts';
import type {Operator, Filter, Token} from './syntax.ts';

/** Values held in memory, such as one row of a result. */
export type FilterInput = {valueOf(field: Token): Value; values: readonly Value[]};

function compare(cell: Exclude<Value, null>, operator: Operator, {text, quoted}: Token): boolean {
  if (operator === '~') return new RegExp(text).test(String(cell));
  const asNumbers = isNumeric(cell) || (operator !== '=' && !quoted && numberIn(text) !== undefined);
  const [left, right] = asNumbers ? [numberIn(String(cell)), numberIn(text)] : [String(cell), text];
  if (left === undefined || right === undefined || (asNumbers && hasLeadingZero(String(cell)))) return false;
  if (left < right) return operator.includes('<');
  return operator.includes(left > right ? '>' : '=');
}

/** Undefined unless the comparison is one of levels. */
function compareLevel(cell: Value, operator: Operator, {text}: Token): boolean | undefined {
  const wanted = rankOf(text);
  if (wanted === undefined || operator === '~' || (operator === '=' && !namesWholeLevel(text))) return undefined;
  const rank = rankOf(cell);
  return rank !== undefined && satisfies(rank - wanted, operator);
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
      if (cell === null) return false;
      const byLevel = isLevelName(filter.field.text) ? compareLevel(cell, filter.operator, filter.value) : undefined;
      if (byLevel !== undefined) return byLevel;
      if (filter.field.text.toLowerCase() !== 'level') return compare(cell, filter.operator, filter.value);
      return compare(String(cell).toLowerCase(), filter.operator, {
        ...filter.value,
        text: filter.value.text.toLowerCase(),
      });
    }
    case 'search':
      return input.values.some(
        value => value !== null && String(value).toLowerCase().includes(filter.text.toLowerCase()),
      );
  }
}
