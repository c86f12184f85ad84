import type {BatchBuilder} from '../batch-builder.ts';
import type {Line} from '../text/lines.ts';
import {shareOf} from './format.ts';
import type {LineParser, FirstLines} from './format.ts';

/** `web-1  | `, perhaps in colour. */
const prefix = /^(?:\x1b\[[\d;]*m)*([A-Za-z][\w.-]*) +\|(?:\x1b\[0?m)?(?: |$)(?:\x1b\[0?m)?/;

const serviceField = 'compose_service';

function stripped(text: string): string {
  return text.replace(prefix, '');
}

/** The opening without Docker Compose's prefixes, if most of its lines have one. */
export function withoutComposePrefixes(firstLines: FirstLines): FirstLines | undefined {
  if (shareOf(firstLines.texts, text => prefix.test(text)) < 0.5) return undefined;
  const lines = firstLines.lines.map(line => ({...line, text: stripped(line.text)}));
  return {...firstLines, lines, texts: firstLines.texts.map(stripped).filter(text => text.trim() !== '')};
}

/** Takes the prefix off each line, and keeps the service's name as a field. */
export function composePrefixParser(parser: LineParser, builder: BatchBuilder): LineParser {
  const services = new Map<number, string>();
  builder.onBeforeAdd((record, {line}) => builder.set(record, serviceField, services.get(line) ?? null));
  return {
    line(line: Line) {
      const [matched = '', service] = prefix.exec(line.text) ?? [];
      if (service !== undefined) services.set(line.line, service);
      parser.line({...line, text: line.text.slice(matched.length)});
      const pendingLine = parser.pendingStart?.()?.line ?? Infinity;
      for (const earlier of services.keys()) {
        if (earlier >= pendingLine) break;
        services.delete(earlier);
      }
    },
    pendingStart: () => parser.pendingStart?.(),
    end: () => parser.end?.(),
  };
}
