import {randomUUID} from 'node:crypto';
import {maxLevels, tooDeep} from '../../limits.ts';
import {isNested} from '../flatten.ts';
import type {NestedObject} from '../flatten.ts';
import {closingQuote} from '../quotes.ts';

export const notJson = 'the text is not valid JSON';
export const notAnObject = 'the text is not a JSON object';

/** Marks a string that stands for an integer. No log holds it, since it is new in every process. */
const bigintMarker = randomUUID();
/** A string's opening quote, a number that a double may not hold, or what Python writes for one that is none. */
const quoteOrUnsafeNumber = /"|(?<![\d.eE+-])-?(?:\d{16,}(?![\d.eE])|\d+(?:\.\d+)?[eE]\+?\d{3,}|Infinity|NaN)/g;

type Inspection = 'fine' | 'rounded' | 'deep';

function inspect(value: object, level: number): Inspection {
  if (level > maxLevels) return 'deep';
  let inspection: Inspection = 'fine';
  for (const key in value) {
    const child = (value as NestedObject)[key];
    if (typeof child === 'number') {
      if (Math.abs(child) > Number.MAX_SAFE_INTEGER) inspection = 'rounded';
    } else if (typeof child === 'object' && child !== null) {
      const below = inspect(child, level + 1);
      if (below === 'deep') return below;
      if (below === 'rounded') inspection = below;
    }
  }
  return inspection;
}

function safeToken(token: string): string {
  if (/^-?[1-9]\d*$/.test(token)) return `"${token.length > 300 ? '' : bigintMarker}${token}"`;
  if (token.endsWith('NaN')) return 'null';
  return Number.isFinite(Number(token)) ? token : `"${token}"`;
}

/** The same JSON with its delicate numbers written as strings. */
function quoteUnsafeNumbers(text: string): string {
  let result = '';
  let copied = 0;
  quoteOrUnsafeNumber.lastIndex = 0;
  for (let found = quoteOrUnsafeNumber.exec(text); found !== null; found = quoteOrUnsafeNumber.exec(text)) {
    if (found[0] === '"') {
      quoteOrUnsafeNumber.lastIndex = closingQuote(text, found.index + 1) + 1;
    } else {
      result += text.slice(copied, found.index) + safeToken(found[0]);
      copied = quoteOrUnsafeNumber.lastIndex;
    }
  }
  return result + text.slice(copied);
}

/** nginx and Apache write a quote or a foreign letter as `\xNN` bytes, also in a log that is laid out as JSON. */
function decodeByteEscapes(text: string): string {
  return text.replaceAll(/\\\\|(?:\\x[\dA-Fa-f]{2}){1,4096}/g, run =>
    run[1] === 'x' ? JSON.stringify(Buffer.from(run.replaceAll('\\x', ''), 'hex').toString()).slice(1, -1) : run,
  );
}

function restoreIntegers(value: object): void {
  for (const key in value) {
    const child = (value as NestedObject)[key];
    if (typeof child === 'object' && child !== null) restoreIntegers(child);
    else if (typeof child === 'string' && child.startsWith(bigintMarker)) {
      (value as NestedObject)[key] = BigInt(child.slice(bigintMarker.length));
    }
  }
}

function tryParse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The object that a text holds, with every integer exact, or the reason why there is none. */
export function parseObject(text: string): NestedObject | string {
  const plain = tryParse(text);
  const inspection = isNested(plain) ? inspect(plain, 1) : undefined;
  if (inspection === 'fine') return plain as NestedObject;
  if (inspection === 'deep') return tooDeep;

  const exact = tryParse(quoteUnsafeNumbers(decodeByteEscapes(text)));
  if (!isNested(exact)) return exact === undefined ? notJson : notAnObject;
  if (inspection === undefined && inspect(exact, 1) === 'deep') return tooDeep;
  restoreIntegers(exact);
  return exact;
}
