// Finds the lines that may hold a word, in the raw bytes. It may find too many, since the rows are filtered again, but
// never too few. So it looks only for a piece of the word that no escaping or normalising would change, and also gives
// every line that has an escape which could spell a letter.

import type {ReadPlan} from '../../loaders/input.ts';
import type {ByteRange, Gap} from './gap.ts';
import {countLines} from './line-blocks.ts';
import type {RawFile} from './line-blocks.ts';

const minNeedleLength = 4;

/** Formats whose fields are pieces of their lines. Others join split lines, or decode hex and byte arrays. */
const searchableFormats = ['csv', 'json', 'logfmt', 'access', 'log4j', 'syslog', 'text'];

/** Escapes and colour codes, and the two letters outside ASCII whose lower case is in it. */
const disguises = ['\\u', '\\x', '\x1b', '\xe2\x84\xaa', '\xc4\xb0'];

/** What to look for in the bytes, if a word has a piece that will do. A number may be stored in another spelling. */
export function needleOf(word: string, plan: ReadPlan | undefined): string | undefined {
  const pieces = word.toLowerCase().match(/[a-z\d_-]+/g) ?? [];
  const usable = pieces.filter(piece => piece.length >= minNeedleLength && !/^[\de-]+$/.test(piece));
  const isDecoded = plan?.layout?.container !== undefined || plan?.kind === 'journal';
  return searchableFormats.includes(plan?.format ?? '') && !isDecoded
    ? usable.sort((a, b) => b.length - a.length)[0]
    : undefined;
}

/** The lines of a gap that may hold the needle, in order. */
export async function linesHolding(raw: RawFile, {start, end}: Gap, needle: string): Promise<ByteRange[]> {
  const pattern = new RegExp(needle, 'gi');
  const found: ByteRange[] = [];
  let {offset, line} = start;
  for await (const text of raw.blocks(start.offset, end.offset)) {
    const hits = [...text.matchAll(pattern)].map(({index}) => index);
    for (const disguise of disguises) {
      for (let at = text.indexOf(disguise); at >= 0; at = text.indexOf(disguise, at + 1)) hits.push(at);
    }
    let counted = 0;
    for (const hit of hits.sort((a, b) => a - b)) {
      if (hit < counted) continue;
      const lineStart = text.lastIndexOf('\n', hit) + 1;
      line += countLines(text, counted, lineStart);
      counted = text.indexOf('\n', hit) + 1 || text.length;
      found.push({start: {offset: offset + lineStart, line}, end: {offset: offset + counted, line: ++line}});
    }
    line += countLines(text, counted);
    offset += text.length;
  }
  return found;
}
