import type {Cell} from './records.ts';

const zero = 48;
const minus = 45;
const point = 46;
const letterE = 101;
const lowerCaseBit = 32;
const maxExactDigits = 15;
const powersOfTen = Array.from({length: maxExactDigits + 1}, (_, power) => Number(`1e${power}`));

/** An exponent needs a point or a sign beside it: `12e45678` is more often a hexadecimal id. */
const scientific = /^-?(?:\d\.\d+e[+-]?|\d+(?:\.\d+)?e[+-])\d{1,3}$/i;

export function exactInteger(integer: bigint): number | bigint {
  const number = Number(integer);
  return Number.isSafeInteger(number) ? number : integer;
}

function scientificOrText(text: string): Cell {
  return scientific.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

/**
 * The value written in `text` from `start` to `end`: null if empty, a number if it is written as one, else the text.
 * Leading zeros and a leading plus mark codes and telephone numbers, which stay text.
 */
export function cellOf(text: string, start = 0, end = text.length): Cell {
  if (start === end) return null;
  const first = text.charCodeAt(start) === minus ? start + 1 : start;
  let pointAt = -1;
  let digits = 0;
  for (let at = first; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code >= zero && code <= zero + 9) digits = digits * 10 + (code - zero);
    else if (code === point && pointAt < 0) pointAt = at;
    else if ((code | lowerCaseBit) === letterE && at > first) return scientificOrText(text.slice(start, end));
    else return text.slice(start, end);
  }

  const wholeDigits = (pointAt < 0 ? end : pointAt) - first;
  const decimals = pointAt < 0 ? 0 : end - pointAt - 1;
  const hasLeadingZero = wholeDigits > 1 && text.charCodeAt(first) === zero;
  if (first === end || pointAt === end - 1 || hasLeadingZero) return text.slice(start, end);
  if (wholeDigits + decimals > maxExactDigits) return longNumber(text.slice(start, end), pointAt < 0);
  // Both sides are exact, so the quotient is rounded just as Number() would round it.
  const magnitude = decimals === 0 ? digits : digits / powersOfTen[decimals]!;
  return first > start ? 0 - magnitude : magnitude;
}

function longNumber(text: string, isInteger: boolean): Cell {
  if (text.length > 300) return text;
  if (!isInteger) return Number(text);
  return text.length > maxExactDigits + 2 ? BigInt(text) : exactInteger(BigInt(text));
}
