import type {BatchBuilder} from '../batch-builder.ts';
import {tooLong} from '../limits.ts';
import type {Cell} from '../records.ts';
import {isBlank, isTooLong, spanOf, withoutColourCodes} from '../text/lines.ts';
import type {Line} from '../text/lines.ts';
import {findLevel, levelName} from './entry-parts.ts';
import {Flattener} from './flatten.ts';
import {shareOf} from './format.ts';
import type {LineParser, TextFormat} from './format.ts';
import {parseObject} from './json/parse.ts';
import {levelOfLogLine} from './log4j.ts';

/** The runtime's time, and on a node the stream and whether the line is a part (P) or ends one (F). */
const prefix = /^(\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d))(?: (stdout|stderr) ([FP]))?(?: |$)/;

type PendingRecord = {time: string; stream: string | undefined; text: string; first: Line; last: Line};

function parser(builder: BatchBuilder): LineParser {
  const flattener = new Flattener(builder);
  let pending: PendingRecord | undefined;

  function flush(): void {
    if (pending === undefined) return;
    const {time, stream, text, first, last} = pending;
    pending = undefined;
    if (isTooLong(spanOf(first, last))) return builder.reject(first, tooLong, first.text);
    const record: Cell[] = [];
    builder.set(record, 'time', time);
    if (stream !== undefined) builder.set(record, 'stream', stream);
    const object = text.startsWith('{') ? parseObject(text) : text;
    if (typeof object === 'string') {
      const message = withoutColourCodes(text);
      builder.set(record, 'level', levelName(levelOfLogLine(message) ?? findLevel(message)?.level));
      builder.set(record, 'message', message || null);
    } else {
      for (const [key, value] of Object.entries(object)) flattener.add(record, key, value);
    }
    builder.add(record, spanOf(first, last));
  }

  return {
    line(line) {
      if (isBlank(line.text) && !isTooLong(line)) return;
      const [matched = '', time, stream, tag] = prefix.exec(line.text) ?? [];
      if (time === undefined || stream !== pending?.stream) flush();
      if (time === undefined) return builder.reject(line, 'the line does not start with a time', line.text);
      pending ??= {time, stream, text: '', first: line, last: line};
      pending.last = line;
      if (!isTooLong(spanOf(pending.first, line))) pending.text += line.text.slice(matched.length);
      if (tag !== 'P') flush();
    },
    pendingStart: () => pending?.first,
    end: flush,
  };
}

function isContainerLine(text: string): boolean {
  const [matched = '', time, stream] = prefix.exec(text) ?? [];
  return stream !== undefined || (time !== undefined && text.startsWith('{"', matched.length));
}

/** A container's output as Kubernetes keeps it on a node, or its JSON as `logs --timestamps` prints it. */
export const cri: TextFormat = {
  name: 'cri',
  recognises: ({texts}) => shareOf(texts, isContainerLine) > 0.5,
  prepare: () => ({parser}),
};
