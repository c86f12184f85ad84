import {layeredReader, detectLayout} from '../kinds/detect-layout.ts';
import type {Cell} from '../records.ts';
import {withoutColourCodes} from '../text/lines.ts';
import {findLevel, levelName, timestampPattern} from './entry-parts.ts';
import {shareOf} from './format.ts';
import type {TextFormat} from './format.ts';
import {singleLineParser} from './line-records.ts';

const earlyTimestamp = new RegExp(String.raw`^.{0,80}?(?<!\w)(${timestampPattern})`);
/** As Squid writes it. */
const leadingEpoch = /^\d{10}\.\d{3}(?= )/;

const optionalFields: Record<string, (text: string) => Cell> = {
  time: text => leadingEpoch.exec(text)?.[0] ?? earlyTimestamp.exec(withoutColourCodes(text))?.[1] ?? null,
  level: text => levelName(findLevel(withoutColourCodes(text))?.level),
};

/** Any other text: one `message` a line, and beside it a time or a level if most lines show one. */
export const text: TextFormat = {
  name: 'text',
  recognises: () => true,
  prepare(firstLines, {inputFormat}) {
    const {texts} = firstLines;
    const present = Object.entries(optionalFields).filter(
      ([, find]) => shareOf(texts, text => find(text) !== null) > 0.5,
    );
    // Asked for by name, this format is the way to have each line as it is.
    if (inputFormat === undefined && (present.length > 0 || detectLayout(texts).share > 0.5)) {
      return layeredReader(firstLines, {format: 'text', keepsStrays: true});
    }
    const fields = [...present.map(([field]) => field), 'message'];
    return {
      layout: {fields},
      parser(builder) {
        for (const field of fields) builder.column(field);
        return singleLineParser(builder, ({text}) => [...present.map(([, find]) => find(text)), text]);
      },
    };
  },
};
