import type {BatchBuilder} from '../batch-builder.ts';
import {tooLong} from '../limits.ts';
import {cellOf} from '../numbers.ts';
import type {Cell} from '../records.ts';
import {isTooLong, spanOf} from '../text/lines.ts';
import type {Line} from '../text/lines.ts';
import type {LineParser, TextFormat} from './format.ts';

const startsRecord = (text: string) => text.startsWith('__CURSOR=');

const name = String.raw`[A-Z_][A-Z\d_]*`;
/** A value with line ends or control characters follows its name on a new line, behind its length in eight bytes. */
const length = String.raw`\n[^]{1,3}?\0{5,7}`;
const fieldPattern = new RegExp(
  String.raw`(?:^|\n)(${name})(?:=([^\n]*)|${length}([^]*?)(?=\n${name}(?:=|${length})|$))`,
  'g',
);

function parser(builder: BatchBuilder): LineParser {
  let pending: {first: Line; last: Line; text: string} | undefined;

  function flush(): void {
    if (pending === undefined) return;
    const {first, last, text} = pending;
    pending = undefined;
    if (isTooLong(spanOf(first, last))) return builder.reject(first, tooLong, first.text);
    const record: Cell[] = [];
    for (const [, field, textValue, binaryValue] of text.trimEnd().matchAll(fieldPattern))
      builder.set(record, field!, binaryValue ?? cellOf(textValue!));
    builder.add(record, spanOf(first, last));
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
        builder.reject(line, 'the line belongs to no entry, which would start with __CURSOR=', line.text);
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
  prepare: () => ({parser}),
};
