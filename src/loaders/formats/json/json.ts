import type {BatchBuilder} from '../../batch-builder.ts';
import {strayParser} from '../../kinds/detect-layout.ts';
import {tooLong} from '../../limits.ts';
import {isTooLong} from '../../text/lines.ts';
import {shareOf} from '../format.ts';
import type {LineParser, FirstLines, TextFormat} from '../format.ts';
import {ElementSplitter} from './element-splitter.ts';
import {JsonLinesParser} from './lines-parser.ts';
import type {AddObject} from './lines-parser.ts';
import {objectReader} from './objects.ts';
import {notAnObject, parseObject} from './parse.ts';

const opensObject = /^\s*\{\s*(?:"|\}|$)/;

const maxBannerLines = 5;

function isArray({texts}: FirstLines): boolean {
  const first = texts.slice(0, maxBannerLines).findIndex(text => /^\s*[[{]\s*(?:["{}\]]|$)/.test(text));
  const head = texts.slice(first, first + 3).join('\n');
  // After a banner, an array on one line is more likely something that a program printed.
  if (first !== 0 && texts[first]?.trim() !== '[') return false;
  return /^\s*\[\s*(?:\{\s*["}]|\]\s*$)/.test(head);
}

/** CloudTrail's files and Azure's: nothing but a list of records in an object. */
function isWrapper({texts}: FirstLines): boolean {
  if (!/^\s*\{\s*"records"\s*:\s*\[\s*[{\]]/i.test(texts.slice(0, 4).join(''))) return false;
  const first = parseObject(texts[0]!);
  return typeof first === 'string' || Object.keys(first).length === 1;
}

/** Firehose and some exporters write objects with nothing between them. */
function isConcatenated(text: string): boolean {
  const boundary = /\}\s*\{"/;
  return opensObject.test(text) && boundary.test(text) && boundary.test(text.replaceAll(/"(?:[^"\\]|\\.)*"?/g, '"'));
}

/** An API's reply is one object, which may or may not be there only to hold a list of the records. */
function nestedListNotes({texts}: FirstLines): string[] {
  if (texts.filter(text => text.startsWith('{')).length > 1) return [];
  const key = /"(\w+)"\s*:\s*\[\s*\{\s*"/.exec(texts.slice(0, 50).join(''))?.[1];
  if (key === undefined) return [];
  return [
    `A JSON object is one record. If its list "${key}" holds the records, pipe it in through \`jq -c '.${key}[]'\`.`,
  ];
}

function elementParser(builder: BatchBuilder, add: AddObject): LineParser {
  return {
    line(line) {
      const object = isTooLong(line) ? tooLong : parseObject(line.text);
      if (typeof object === 'string') builder.reject(line, object, line.text);
      else add(object, line);
    },
  };
}

export const json: TextFormat = {
  name: 'json',

  recognises(firstLines) {
    const {texts} = firstLines;
    if (isArray(firstLines) || opensObject.test(texts[0] ?? '')) return true;
    // Banners and stack traces may come first. Indented lines and closing brackets belong to what is above them.
    const starts = texts.filter(text => !/^[\s}\]]/.test(text));
    const objects = shareOf(starts, text => opensObject.test(text));
    return objects >= 0.2 && objects >= shareOf(starts, text => /^\[?\d{2,4}[-/]\d\d[-/]\d\d/.test(text));
  },

  prepare(firstLines, options) {
    const isWrapped = isWrapper(firstLines);
    const hasElements = isWrapped || isArray(firstLines) || shareOf(firstLines.texts, isConcatenated) > 0.5;
    const {adder, strayLayout, isListed, ...found} = objectReader(firstLines, options.kind, {hasElements, isWrapped});
    if (!hasElements) {
      return {
        ...found,
        notes: [...(isListed ? [] : nestedListNotes(firstLines)), ...(found.notes ?? [])],
        parser: builder =>
          new JsonLinesParser(
            builder,
            adder(builder),
            strayParser(builder, () => strayLayout, notAnObject),
          ),
      };
    }
    return {
      ...found,
      layout: {...found.layout, elements: true},
      needsWholeFile: true,
      splitter: splitterOptions => new ElementSplitter(splitterOptions, {isWrapped}),
      parser: builder => elementParser(builder, adder(builder)),
    };
  },
};
