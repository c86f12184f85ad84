import {cellOf} from '../numbers.ts';
import {withoutColourCodes} from '../text/lines.ts';
import {shareOf, unindented} from './format.ts';
import type {TextFormat} from './format.ts';
import {multilineParser} from './line-records.ts';
import type {FieldPairs} from './line-records.ts';
import {closingQuote} from './quotes.ts';

const startsWithPair = /^[\p{L}_@][\p{L}\p{N}_.@/-]*=/u;
const keyPattern = /\s*([^\s=]*)(=?)/y;
const bareValue = /\S*/y;

function unquoted(inside: string): string {
  if (!inside.includes('\\')) return inside;
  try {
    return JSON.parse(`"${inside}"`) as string;
  } catch {
    return inside.replaceAll(/\\(["\\])/g, '$1');
  }
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray {
  pattern.lastIndex = at;
  return pattern.exec(text)!;
}

/** Words without `=` carry on the unquoted value before them, as in `msg=disk is full`; after a quoted one they are flags. */
function pairsOf(text: string, staysText: (key: string) => boolean): FieldPairs {
  const pairs: FieldPairs = [];
  let bareStart = -1;
  for (let at = 0; at < text.length;) {
    const [matched, key = '', equals] = matchAt(keyPattern, text, at);
    at += matched.length;
    if (equals === '' && key === '') break;
    if ((equals === '' || key === '') && bareStart >= 0) {
      pairs.at(-1)![1] = text.slice(bareStart, at).trimStart();
    } else if (equals === '') {
      pairs.push([key, true]);
    } else if (text[at] === '"') {
      const end = closingQuote(text, at + 1);
      pairs.push([key, unquoted(text.slice(at + 1, end)) || null]);
      at = end + 1;
      bareStart = -1;
    } else {
      const [value] = matchAt(bareValue, text, at);
      pairs.push([key, staysText(key) ? value || null : cellOf(value)]);
      bareStart = at;
      at += value.length;
    }
  }
  return pairs;
}

/** A stack trace may have a line such as `count=3`, so a record takes two pairs. */
function startRecord(text: string, staysText: (key: string) => boolean = () => false): FieldPairs | undefined {
  if (!startsWithPair.test(text)) return undefined;
  const pairs = pairsOf(text, staysText);
  return pairs.length > 1 || /^(time|ts|level|msg|message)=/.test(text) ? pairs : undefined;
}

export const logfmt: TextFormat = {
  name: 'logfmt',
  recognises({texts}) {
    const starts = (text: string) => startRecord(withoutColourCodes(text)) !== undefined;
    return shareOf(unindented(texts), starts) >= (starts(texts[0] ?? '') ? 0.2 : 0.5);
  },
  prepare: () => ({
    parser: builder =>
      multilineParser(builder, {
        start: text => startRecord(text, key => builder.staysText(key)),
        messageFields: ['msg', 'message'],
      }),
  }),
};
