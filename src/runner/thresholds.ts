// A check that compares a number with a word could never trip, so its values are read by the kind of their figure.
import {FilterError, numberIn} from '../query/filter/syntax.ts';
import type {Filter, Word} from '../query/filter/syntax.ts';
import type {Kind} from '../query/result.ts';
import {instantText, readTime} from '../query/time/clock.ts';
import type {Clock} from '../query/time/clock.ts';
import {readDuration, second} from '../query/time/duration.ts';
import {readPeriod} from '../query/time/period.ts';

function numberText({text}: Word, kind: Kind): string | undefined {
  const duration = kind === 'seconds' ? readDuration(text) : undefined;
  if (duration?.months === 0) return String(duration.micros / second);
  const digits = kind === 'percent' ? text.replace(/%$/, '') : text;
  return numberIn(digits) === undefined ? undefined : digits;
}

/** A result's times are ISO 8601, and so sort as text. Midnight is left off, since a day has no clock. */
function timeText({text}: Word, clock: Clock): string | undefined {
  if (readTime(text, clock) !== undefined) return text.replace(' ', 'T');
  const period = readPeriod(text, clock);
  return period && instantText(period.from, clock).replace(/T00:00:00.*/, '');
}

/** The same check with each value as the result spells it: `1%` as 1, `5m` as 300, or as the time five minutes ago. */
export function withPlainThresholds(filter: Filter, kindOf: (field: Word) => Kind, clock: Clock): Filter {
  if ('parts' in filter) return {...filter, parts: filter.parts.map(part => withPlainThresholds(part, kindOf, clock))};
  if ('part' in filter) return {...filter, part: withPlainThresholds(filter.part, kindOf, clock)};
  if (filter.type !== 'compare' || filter.operator === '~') return filter;
  const {field, value} = filter;
  const kind = kindOf(field);
  if (kind === 'value') return filter;
  const text = kind === 'time' ? timeText(value, clock) : numberText(value, kind);
  if (text !== undefined) return {...filter, value: {...value, text}};
  const fault =
    kind === 'time'
      ? `is a time, and ${value.text} is not one. Write it like 2019-11-17T09:30, or 10m for ten minutes ago`
      : `is a number, and ${value.text} is not one`;
  throw new FilterError(`${field.text} ${fault}.`, value.position);
}
