// Finds what a pattern's placeholders stand for in one message. The message's values are hidden first, so that a word
// of the pattern cannot be found inside a path or a quoted text. Then the pattern's fixed pieces are found from left
// to right, and a slot is what lies between two of them.

import type {Value} from '../query/value.ts';
import {placeholder} from './template.ts';
import {Token, Tokens} from './tokens.ts';

const tokens = new Tokens();
const hidden = '\x01';

/** The line with one character for each value and for each run of spaces, and where each character lies in the message. */
function outline(message: string): {line: string; starts: number[]; ends: number[]} {
  const {count, kinds, starts: tokenStarts, ends: tokenEnds, shownFrom} = tokens.read(message);
  let line = '';
  const [starts, ends]: [number[], number[]] = [[], []];
  for (let token = 0; token < count; token++) {
    const [kind, from, end] = [kinds[token], shownFrom[token]!, tokenEnds[token]!];
    if (kind === Token.value || kind === Token.quantity) {
      line += hidden;
      starts.push(tokenStarts[token]!);
      ends.push(from);
    }
    line += kind === Token.space ? ' ' : message.slice(from, end);
    for (let at = from; at < end; at++) {
      starts.push(at);
      ends.push(at + 1);
    }
  }
  return {line, starts, ends};
}

/** The space before a unit belongs to the quantity, as in `12 KB`. */
function isInsideQuantity(line: string, at: number, piece: string): boolean {
  const unit = line[at - 1] === hidden && /^ (?:[KMGT]i?B|kB|B)(?![\w/-])/.exec(line.slice(at, at + 5))?.[0];
  return typeof unit === 'string' && !piece.startsWith(unit);
}

export function slotsOf(pattern: string, message: string): string[] {
  const [prefix = '', ...pieces] = pattern.split(placeholder);
  const {line, starts, ends} = outline(message);
  let position = prefix.length;
  return pieces.map((piece, at) => {
    let end = at === pieces.length - 1 ? line.length - piece.length : line.indexOf(piece, position);
    if (at < pieces.length - 1 && isInsideQuantity(line, end, piece)) end = line.indexOf(piece, end + 1);
    const slot = end > position ? message.slice(starts[position], ends[end - 1]).trim() : '';
    position = Math.max(end, position) + piece.length;
    return slot;
  });
}

/** A slot is a number if nothing is lost by that, so `007` and a 19-digit id stay text. */
export function slotValue(text: string | undefined): Value {
  if (text === undefined || text === '') return null;
  const isNumber = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(text) && Math.abs(Number(text)) <= Number.MAX_SAFE_INTEGER;
  return isNumber ? Number(text) : text;
}
