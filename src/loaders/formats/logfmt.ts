import {cellOf} from '../numbers.ts';
import {withoutGoEscapes} from '../kinds/escapes.ts';
import type {FieldPairs} from './line-records.ts';
import {closingQuote} from './quotes.ts';

export const startsWithPair = /^[\p{L}_@][\p{L}\p{N}_.@/-]*=/u;
const keyPattern = /\s*([^\s=]*)(=?)/y;
const bareValue = /\S*/y;
/** A pair whose value has no quotes, or has double ones and no escape. */
const plainPair = / ?([\w.-]+)=(?:"([^"\\]*)"|([^\s"']\S*))/y;
const singleQuoted = /'[^']*'(?= |$)/y;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray {
  pattern.lastIndex = at;
  return pattern.exec(text)!;
}

/** Words without `=` carry on the unquoted value before them, as in `msg=disk is full`; after a quoted one they are flags. */
function pairsOf(text: string, staysText: (key: string) => boolean): FieldPairs {
  const pairs: FieldPairs = [];
  let bareStart = -1;
  for (let at = 0; at < text.length;) {
    const plain = matchAt(plainPair, text, at);
    if (plain !== null) {
      const [key, bare] = [plain[1]!, plain[3]];
      pairs.push([key, bare === undefined ? plain[2] || null : staysText(key) ? bare : cellOf(bare)]);
      at = plainPair.lastIndex;
      bareStart = bare === undefined ? -1 : at - bare.length;
      continue;
    }
    const [matched, key = '', equals] = matchAt(keyPattern, text, at);
    at += matched.length;
    if (equals === '' && key === '') break;
    if ((equals === '' || key === '') && bareStart >= 0) {
      pairs.at(-1)![1] = text.slice(bareStart, at).trimStart();
    } else if (equals === '') {
      pairs.push([key, true]);
    } else if (text[at] === '"') {
      const end = closingQuote(text, at + 1);
      pairs.push([key, withoutGoEscapes(text.slice(at + 1, end)) || null]);
      at = end + 1;
      bareStart = -1;
    } else if (text[at] === "'" && matchAt(singleQuoted, text, at) !== null) {
      pairs.push([key, text.slice(at + 1, singleQuoted.lastIndex - 1) || null]);
      at = singleQuoted.lastIndex;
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
export function logfmtPairs(text: string, staysText: (key: string) => boolean = () => false): FieldPairs | undefined {
  if (!startsWithPair.test(text)) return undefined;
  const pairs = pairsOf(text, staysText);
  return pairs.length > 1 || /^(time|ts|level|msg|message)=/.test(text) ? pairs : undefined;
}

/** Labelled tab-separated values: `time:...`, a tab, `status:200`. */
export function ltsvPairs(text: string): FieldPairs | undefined {
  if (!text.includes('\t') || !/^[A-Za-z_][\w.-]*:[^\t]*\t[\w.-]+:[^\t]*\t[\w.-]+:/.test(text)) return undefined;
  return text.split('\t').flatMap((item): FieldPairs => {
    const colon = item.indexOf(':');
    return colon < 0 ? [] : [[item.slice(0, colon), item.slice(colon + 1) === '-' ? null : cellOf(item, colon + 1)]];
  });
}
