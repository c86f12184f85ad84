import {randomUUID} from 'node:crypto';
import {maxLevels, tooDeep} from '../../limits.ts';
import {isNested} from '../flatten.ts';
import type {Nested} from '../flatten.ts';
import {closingQuote} from '../quotes.ts';

export const notJson = 'the text is not valid JSON';
export const notAnObject = 'the text is not a JSON object';

/** Marks a string that stands for an integer. No log holds it, since it is new in every process. */
const integerMark = randomUUID();
/** A string's opening quote, a number that a double may not hold, or what Python writes for one that is none. */
const delicateToken = /"|(?<![\d.eE+-])-?(?:\d{16,}(?![\d.eE])|\d+(?:\.\d+)?[eE]\+?\d{3,}|Infinity|NaN)/g;

type Finding = 'fine' | 'rounded' | 'deep';

function inspect(value: object, level: number): Finding {
  if (level > maxLevels) return 'deep';
  let finding: Finding = 'fine';
  for (const key in value) {
    const child = (value as Nested)[key];
    if (typeof child === 'number') {
      if (Math.abs(child) > Number.MAX_SAFE_INTEGER) finding = 'rounded';
    } else if (typeof child === 'object' && child !== null) {
      const below = inspect(child, level + 1);
      if (below === 'deep') return below;
      if (below === 'rounded') finding = below;
    }
  }
  return finding;
}

function protectedToken(token: string): string {
  if (/^-?[1-9]\d*$/.test(token)) return `"${token.length > 300 ? '' : integerMark}${token}"`;
  if (token.endsWith('NaN')) return 'null';
  return Number.isFinite(Number(token)) ? token : `"${token}"`;
}

/** The same JSON with its delicate numbers written as strings. */
function protectNumbers(text: string): string {
  let result = '';
  let copied = 0;
  delicateToken.lastIndex = 0;
  for (let found = delicateToken.exec(text); found !== null; found = delicateToken.exec(text)) {
    if (found[0] === '"') {
      delicateToken.lastIndex = closingQuote(text, found.index + 1) + 1;
    } else {
      result += text.slice(copied, found.index) + protectedToken(found[0]);
      copied = delicateToken.lastIndex;
    }
  }
  return result + text.slice(copied);
}

/** nginx and Apache write a quote or a foreign letter as `\xNN` bytes, also in a log that is laid out as JSON. */
function withByteEscapesRead(text: string): string {
  return text.replaceAll(/\\\\|(?:\\x[\dA-Fa-f]{2}){1,4096}/g, run =>
    run[1] === 'x' ? JSON.stringify(Buffer.from(run.replaceAll('\\x', ''), 'hex').toString()).slice(1, -1) : run,
  );
}

function restoreIntegers(value: object): void {
  for (const key in value) {
    const child = (value as Nested)[key];
    if (typeof child === 'object' && child !== null) restoreIntegers(child);
    else if (typeof child === 'string' && child.startsWith(integerMark)) {
      (value as Nested)[key] = BigInt(child.slice(integerMark.length));
    }
  }
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The object that a text holds, with every integer exact, or the reason why there is none. */
export function parseObject(text: string): Nested | string {
  const plain = parsed(text);
  const finding = isNested(plain) ? inspect(plain, 1) : undefined;
  if (finding === 'fine') return plain as Nested;
  if (finding === 'deep') return tooDeep;

  const exact = parsed(protectNumbers(withByteEscapesRead(text)));
  if (!isNested(exact)) return exact === undefined ? notJson : notAnObject;
  if (finding === undefined && inspect(exact, 1) === 'deep') return tooDeep;
  restoreIntegers(exact);
  return exact;
}
