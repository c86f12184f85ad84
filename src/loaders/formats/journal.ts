import {kindNamed} from '../catalogue/index.ts';
import type {Fields} from '../kinds/entry.ts';
import {keyedFile} from '../kinds/keyed-file.ts';
import {setNumbered} from '../kinds/keyed.ts';
import type {BatchBuilder, TextSpan} from '../batch-builder.ts';
import {tooLong} from '../limits.ts';
import {cellOf} from '../numbers.ts';
import {isTooLong, spanOf} from '../text/lines.ts';
import type {Line} from '../text/lines.ts';
import type {LineParser, TextFormat} from './format.ts';

const startsRecord = (text: string) => text.startsWith('__CURSOR=');

const fieldName = /^[A-Z_][A-Z\d_]*(?==|$)/;

/**
 * A value with line ends or control characters follows its name on a new line, behind its length in eight bytes. The
 * length's own bytes may have been taken for a line end or decoded as a letter, so only one under 128 is relied on.
 */
function binaryValue(text: string, from: number): {value: string; end: number} {
  const [lengthBytes = ''] = /^[^]{1,3}?\0{5,7}/.exec(text.slice(from, from + 10)) ?? [];
  const start = from + lengthBytes.length;
  const low = lengthBytes.charCodeAt(0);
  const high = lengthBytes.length === 8 ? lengthBytes.charCodeAt(1) : 128;
  const minBytes = high < 128 ? high * 256 + (low < 128 ? low : 128) : 0;
  const nextField = /\n[A-Z_][A-Z\d_]*(?:=|\n[^]{1,3}?\0{5})|$/g;
  nextField.lastIndex =
    start +
    Buffer.from(text.slice(start, start + minBytes))
      .subarray(0, minBytes)
      .toString().length;
  const end = nextField.exec(text)?.index ?? text.length;
  return {value: text.slice(start, end), end};
}

function fieldsOf(text: string): Fields {
  const fields: Fields = new Map();
  for (let at = 0; at < text.length; at++) {
    const lineEnd = text.indexOf('\n', at);
    const line = text.slice(at, lineEnd < 0 ? undefined : lineEnd);
    const [name] = fieldName.exec(line) ?? [];
    at += line.length;
    if (name === line) {
      const {value, end} = binaryValue(text, at + 1);
      setNumbered(fields, name, value);
      at = end;
    } else if (name !== undefined) setNumbered(fields, name, cellOf(line, name.length + 1));
  }
  return fields;
}

function parser(add: (fields: Fields, span: TextSpan) => void, reject: BatchBuilder['reject']): LineParser {
  let pending: {first: Line; last: Line; text: string} | undefined;

  function flush(): void {
    if (pending === undefined) return;
    const {first, last, text} = pending;
    pending = undefined;
    if (isTooLong(spanOf(first, last))) reject(first, tooLong, first.text);
    else add(fieldsOf(text.trimEnd()), spanOf(first, last));
  }

  return {
    line(line) {
      if (startsRecord(line.text)) {
        flush();
        pending = {first: line, last: line, text: line.text};
      } else if (pending !== undefined) {
        if (line.length > 0) pending.last = line;
        if (!isTooLong(spanOf(pending.first, line))) pending.text += `\n${line.strippedPrefix ?? ''}${line.text}`;
      } else if (line.length > 0) {
        reject(line, 'the line belongs to no entry, which would start with __CURSOR=', line.text);
      }
    },
    pendingStart: () => pending?.first,
    end: flush,
  };
}

/** What `journalctl -o export` writes: a block of `NAME=value` lines for each entry. */
export const journal: TextFormat = {
  name: 'journal',
  recognises: ({texts}) => startsRecord(texts[0] ?? ''),
  prepare({lines}) {
    const sample: Fields[] = [];
    const sampler = parser(
      fields => sample.push(fields),
      () => {},
    );
    for (const line of lines) sampler.line(line);
    sampler.end?.();
    const {kind, layout, time, writer} = keyedFile(sample, {otherwise: kindNamed('journal')!});
    return {kind, layout, time, parser: builder => parser(writer(builder), (...reason) => builder.reject(...reason))};
  },
};
