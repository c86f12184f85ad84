import type {BatchBuilder} from '../../batch-builder.ts';
import {Flattener} from '../flatten.ts';
import {shareOf} from '../format.ts';
import type {LineParser, FirstLines, TextFormat} from '../format.ts';
import {eachLine} from '../line-records.ts';
import {ElementSplitter} from './element-splitter.ts';
import {JsonLinesParser} from './lines-parser.ts';
import {parseObject} from './parse.ts';

const opensObject = /^\s*\{\s*(?:"|\}|$)/;

const maxBannerLines = 5;

function isArray({texts}: FirstLines): boolean {
  const first = texts.slice(0, maxBannerLines).findIndex(text => /^\s*[[{]\s*(?:["{}\]]|$)/.test(text));
  const opening = texts.slice(first, first + 3).join('\n');
  // After a banner, an array on one line is more likely something that a program printed.
  if (first !== 0 && texts[first]?.trim() !== '[') return false;
  return /^\s*\[\s*(?:\{\s*["}]|\]\s*$)/.test(opening);
}

/** CloudTrail's files and Azure's: nothing but a list of records in an object. */
function isWrapper({texts}: FirstLines): boolean {
  if (!/^\s*\{\s*"records"\s*:\s*\[\s*[{\]]/i.test(texts.slice(0, 4).join(''))) return false;
  const first = parseObject(texts[0]!);
  return typeof first === 'string' || Object.keys(first).length === 1;
}

/** Firehose and some exporters write objects with nothing between them. */
function isRunTogether(text: string): boolean {
  const seam = /\}\s*\{"/;
  return opensObject.test(text) && seam.test(text) && seam.test(text.replaceAll(/"(?:[^"\\]|\\.)*"?/g, '"'));
}

/** An API's reply is one object, which may or may not be there only to hold a list of the records. */
function notesOnList({texts}: FirstLines): string[] {
  if (texts.filter(text => text.startsWith('{')).length > 1) return [];
  const key = /"(\w+)"\s*:\s*\[\s*\{\s*"/.exec(texts.slice(0, 50).join(''))?.[1];
  if (key === undefined) return [];
  return [
    `A JSON object is one record. If its list "${key}" holds the records, pipe it in through \`jq -c '.${key}[]'\`.`,
  ];
}

function elementParser(out: BatchBuilder): LineParser {
  const flattener = new Flattener(out);
  return eachLine(out, ({text}) => {
    const object = parseObject(text);
    return typeof object === 'string' ? object : flattener.recordOf(object);
  });
}

export const json: TextFormat = {
  name: 'json',

  recognises(opening) {
    const {texts} = opening;
    if (isArray(opening) || opensObject.test(texts[0] ?? '')) return true;
    // Banners and stack traces may come first. Indented lines and closing brackets belong to what is above them.
    const starts = texts.filter(text => !/^[\s}\]]/.test(text));
    const objects = shareOf(starts, text => opensObject.test(text));
    return objects >= 0.2 && objects >= shareOf(starts, text => /^\[?\d{2,4}[-/]\d\d[-/]\d\d/.test(text));
  },

  prepare(opening) {
    const isWrapped = isWrapper(opening);
    if (!isWrapped && !isArray(opening) && shareOf(opening.texts, isRunTogether) <= 0.5) {
      return {notes: notesOnList(opening), parser: out => new JsonLinesParser(out)};
    }
    return {
      layout: {elements: true},
      needsWholeFile: true,
      splitter: splitting => new ElementSplitter(splitting, {isWrapped}),
      parser: elementParser,
    };
  },
};
