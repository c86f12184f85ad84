// Parses the values in a `--fail-if` check by the kind of figure that they are compared with. A value of the wrong kind
// is an error, since the check could otherwise never match.

import {amountIn, FilterError, numberIn} from '../query/filter/syntax.ts';
import type {Filter, Token} from '../query/filter/syntax.ts';
import {levels, rankOf} from '../query/levels.ts';
import type {Kind} from '../query/result.ts';
import {instantText, readTime} from '../query/time/clock.ts';
import type {Clock} from '../query/time/clock.ts';
import {readDuration, second} from '../query/time/duration.ts';
import {readPeriod} from '../query/time/period.ts';

function numberText({text}: Token, kind: Kind): string | undefined {
  const duration = kind === 'seconds' || kind === 'ms' ? readDuration(text) : undefined;
  if (duration?.months === 0) return String(duration.micros / (kind === 'ms' ? second / 1000 : second));
  return amountIn(kind === 'percent' ? text.replace(/%$/, '') : text)?.toString();
}

/** A result's times are ISO 8601, and so sort as text. Midnight is left off, since a day has no clock. */
function timeText({text}: Token, clock: Clock): string | undefined {
  if (readTime(text, clock) !== undefined) return text.replace(' ', 'T');
  const period = readPeriod(text, clock);
  return period && instantText(period.from, clock).replace(/T00:00:00.*/, '');
}

/** Converts a check's values to the result's units: `1%` to 1, and `5m` to 300 or to the time five minutes ago. */
export function normalizeThresholds(filter: Filter, kindOf: (field: Token) => Kind, clock: Clock): Filter {
  if ('parts' in filter) return {...filter, parts: filter.parts.map(part => normalizeThresholds(part, kindOf, clock))};
  if ('part' in filter) return {...filter, part: normalizeThresholds(filter.part, kindOf, clock)};
  if (filter.type !== 'compare' || filter.operator === '~') return filter;
  const {field, value} = filter;
  const kind = kindOf(field);
  const ordersLevels = field.text.toLowerCase() === 'level' && filter.operator !== '=';
  if (ordersLevels && rankOf(value.text) === undefined && numberIn(value.text) === undefined) {
    throw new FilterError(`${value.text} is not a level. The levels are ${levels.join(', ')}.`, value.position);
  }
  if (kind === 'value') return filter;
  const text = kind === 'time' ? timeText(value, clock) : numberText(value, kind);
  if (text !== undefined) return {...filter, value: {...value, text}};
  const problem =
    kind === 'time'
      ? `is a time, and ${value.text} is not one. Write it like 2019-11-17T09:30, or 10m for ten minutes ago`
      : `is a number, and ${value.text} is not one`;
  throw new FilterError(`${field.text} ${problem}.`, value.position);
}
