import type {BatchBuilder} from '../batch-builder.ts';
import {accessFields, notCombined, readCombined} from '../kinds/combined.ts';
import type {CombinedLine} from '../kinds/combined.ts';
import {kindField} from '../kinds/layout.ts';
import {byFrequency, strayParser} from '../kinds/detect-layout.ts';
import {tooLong} from '../limits.ts';
import {isBlank, isTooLong, withoutColourCodes} from '../text/lines.ts';
import {shareOf} from './format.ts';
import type {LineParser, TextFormat} from './format.ts';

export {opening, outcome} from '../kinds/combined.ts';

const maxSampleLines = 60;
const kindOf = (line: CombinedLine) => line.kind?.name ?? 'access';

function parser(builder: BatchBuilder, kind: string): LineParser {
  const strays = strayParser(builder, () => ({kind, timeKey: 'time'}), notCombined);
  return {
    line(line) {
      if (isBlank(line.text) && !isTooLong(line)) return;
      const text = withoutColourCodes(line.text);
      const found = isTooLong(line) ? tooLong : readCombined(text);
      if (found === notCombined || (text.includes('\r') && text.indexOf('\r') < text.indexOf('[')))
        return strays.line(line);
      strays.end();
      if (typeof found === 'string') return builder.reject(line, found, line.text);
      if (found.hasOpenQuote) {
        if (line.ending === '')
          return builder.reject(line, 'the last line is incomplete: a quote is still open', line.text);
        builder.countOddity('lines are cut short inside their last quoted field');
      }
      const {cells, extras, added} = found;
      if (extras) for (const [field, value] of extras) builder.set(cells, field, value);
      if (added) for (const [field, value] of added) builder.set(cells, field, value);
      // A line that lacks what its file's others end with is no other kind for that.
      if (found.kind && found.kind.name !== kind) builder.set(cells, kindField, found.kind.name);
      builder.add(cells, line);
    },
    pendingStart: strays.pendingStart,
    end: strays.end,
  };
}

/** Apache's %D counts microseconds, its %T seconds, and Tomcat's %D has changed its unit. */
function unitNotes(sample: readonly CombinedLine[]): string[] {
  const last = sample.map(({extras = [], added = []}) =>
    added.length > 0 ? undefined : extras.findLast(([field]) => field !== 'vhost'),
  );
  if (last.length === 0 || !last.every(extra => Number.isInteger(extra?.[1]))) return [];
  return [
    `If ${last[0]![0]} is how long a request took, its unit is not known; --log-format with the server's format gives duration_ms.`,
  ];
}

export const access: TextFormat = {
  name: 'access',
  recognises({texts}) {
    const matches = (text: string) => text.includes('] ') && readCombined(withoutColourCodes(text)) !== notCombined;
    return shareOf(texts, matches) >= (matches(texts[0] ?? '') ? 0.2 : 0.4);
  },
  prepare({texts}) {
    const sample = texts
      .slice(0, maxSampleLines)
      .map(text => readCombined(withoutColourCodes(text)))
      .filter(line => typeof line !== 'string');
    const kind = byFrequency(sample.map(kindOf))[0]?.[0] ?? 'access';
    const extras = sample.flatMap(line => line.extras ?? []).map(([field]) => field);
    return {
      kind,
      notes: unitNotes(sample),
      parser(builder) {
        for (const field of [...accessFields, ...extras]) builder.column(field);
        return parser(builder, kind);
      },
    };
  },
};
