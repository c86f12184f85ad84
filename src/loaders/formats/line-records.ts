import type {BatchBuilder} from '../batch-builder.ts';
import {tooLong} from '../limits.ts';
import type {Cell} from '../records.ts';
import {isBlank, isTooLong} from '../text/lines.ts';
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
