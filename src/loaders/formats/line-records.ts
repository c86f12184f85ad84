import type {BatchBuilder} from '../batch-builder.ts';
import {tooLong} from '../limits.ts';
import type {Cell} from '../records.ts';
import {isBlank, isTooLong, spanOf, withoutColourCodes} from '../text/lines.ts';
import type {Line} from '../text/lines.ts';
import type {LineParser} from './format.ts';

/** A parser for formats with one record a line. `read` gives the record, or the reason for rejecting the line. */
export function singleLineParser(builder: BatchBuilder, read: (line: Line) => Cell[] | string): LineParser {
  return {
    line(line) {
      if (isBlank(line.text) && !isTooLong(line)) return;
      const record = isTooLong(line) ? tooLong : read(line);
      if (typeof record === 'string') builder.reject(line, record, line.text);
      else builder.add(record, line);
    },
  };
}

/** A record's fields by name, in order. */
export type FieldPairs = [field: string, value: Cell][];

type MultilineOptions = {
  /** The entry that a line starts, or nothing for a line that continues the one above. */
  start(text: string): FieldPairs | undefined;
  /** Where continuation lines go: the first of these fields that the entry has, else a new first. */
  messageFields: readonly string[];
};

/** A parser for formats in which a stack trace, or any line that starts no entry, joins the record above. */
export function multilineParser(builder: BatchBuilder, {start, messageFields}: MultilineOptions): LineParser {
  let pending: {pairs: FieldPairs; first: Line; last: Line; continuation: string} | undefined;
  let blanks = 0;

  function flush(): void {
    if (pending === undefined) return;
    const {pairs, first, last, continuation} = pending;
    const span = spanOf(first, last);
    pending = undefined;
    if (isTooLong(span)) return builder.reject(first, tooLong, first.text);
    if (continuation !== '') appendMessage(pairs, messageFields, continuation);
    const record: Cell[] = [];
    for (const [field, value] of pairs) builder.set(record, field, value);
    builder.add(record, span);
  }

  return {
    line(line) {
      if (isBlank(line.text) && !isTooLong(line)) return void blanks++;
      const text = withoutColourCodes(line.text);
      const pairs = start(text);
      if (pairs === undefined && pending !== undefined && !isTooLong(line)) {
        pending.last = line;
        if (!isTooLong(spanOf(pending.first, line))) pending.continuation += '\n'.repeat(blanks + 1) + text;
      } else {
        flush();
        if (pairs !== undefined || isTooLong(line))
          pending = {pairs: pairs ?? [], first: line, last: line, continuation: ''};
        else builder.reject(line, 'the line starts no record, and there is none above for it to continue', line.text);
      }
      blanks = 0;
    },
    pendingStart: () => pending?.first,
    end: flush,
  };
}

function appendMessage(pairs: FieldPairs, messageFields: readonly string[], continuation: string): void {
  const message = pairs.find(([field]) => messageFields.includes(field));
  if (message === undefined) pairs.push([messageFields[0]!, continuation.trimStart()]);
  else message[1] = message[1] === null ? continuation.trimStart() : `${message[1]}${continuation}`;
}
