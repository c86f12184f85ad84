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
export function behindPrefixes(opening: FirstLines): FirstLines | undefined {
  if (shareOf(opening.texts, text => prefix.test(text)) < 0.5) return undefined;
  const lines = opening.lines.map(line => ({...line, text: stripped(line.text)}));
  return {...opening, lines, texts: opening.texts.map(stripped).filter(text => text.trim() !== '')};
}

/** Takes the prefix off each line, and keeps the service's name as a field. */
export function strippingPrefixes(parser: LineParser, out: BatchBuilder): LineParser {
  const services = new Map<number, string>();
  out.beforeAdding((record, {line}) => out.set(record, serviceField, services.get(line) ?? null));
  return {
    line(line: Line) {
      const [written = '', service] = prefix.exec(line.text) ?? [];
      if (service !== undefined) services.set(line.line, service);
      parser.line({...line, text: line.text.slice(written.length)});
      const heldLine = parser.held?.()?.line ?? Infinity;
      for (const earlier of services.keys()) {
        if (earlier >= heldLine) break;
        services.delete(earlier);
      }
    },
    held: () => parser.held?.(),
    end: () => parser.end?.(),
  };
}
