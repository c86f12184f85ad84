import {stringWidth} from './lazy-string-width.cjs';
import {glyphs, plainStyle, type Style} from './style.ts';

export type Alignment = 'left' | 'right';

/** Controls, line separators, the marks that reorder text, and halves of surrogate pairs. */
const unprintable = /[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]/gu;
const shortEscapes: Record<string, string> = {'\n': '\\n', '\r': '\\r', '\t': '\\t'};

function escapeCharacter(character: string): string {
  const hex = character.charCodeAt(0).toString(16);
  return shortEscapes[character] ?? (hex.length <= 2 ? `\\x${hex.padStart(2, '0')}` : `\\u${hex.padStart(4, '0')}`);
}

/** Text from a log as one line that cannot act on the terminal. */
export function visible(text: string): string {
  return text.replace(unprintable, escapeCharacter);
}

const asciiPunctuation: Record<string, string> = {
  '→': '->',
  '←': '<-',
  '·': '|',
  '›': '>',
  '…': '...',
  '–': '-',
  '—': '-',
  '×': 'x',
  '≥': '>=',
  '≤': '<=',
  '²': '2',
};

/** A title, heading or note of ours, which may quote a log: made visible, with its punctuation in ASCII if need be. */
export function phrase(text: string, style: Style): string {
  const shown = visible(text);
  return style.ascii ? shown.replace(/[^ -~]/g, character => asciiPunctuation[character] ?? character) : shown;
}

const colorCodes = /\x1b\[[\d;]*m/g;
/** Characters that never join their neighbours: Latin, Cyrillic and our own drawing; then kana, Han and Hangul. */
const narrow = String.raw` -~\xa0-\xac\xb0-\u024f\u0400-\u045f…‹›←-↓▲▸●\u2500-\u259f\u2800-\u28ff`;
const wide = String.raw`\u3041-\u3096\u30a1-\u30fa\u4e00-\u9fff\uac00-\ud7a3`;
const notNarrow = new RegExp(`[^${narrow}]`);
const notSimple = new RegExp(`[^${narrow}${wide}]`);
const wideCharacters = new RegExp(`[${wide}]`, 'g');

/** The columns that text takes in a terminal. Colour codes take none. */
export function width(text: string): number {
  if (!notNarrow.test(text)) return text.length;
  const bare = text.replace(colorCodes, '');
  return notSimple.test(bare) ? stringWidth(bare) : bare.length + (bare.match(wideCharacters)?.length ?? 0);
}

let segmenter: Intl.Segmenter | undefined;

function* clustersOf(text: string): Iterable<string> {
  if (!notSimple.test(text)) return yield* text;
  segmenter ??= new Intl.Segmenter();
  for (const {segment} of segmenter.segment(text)) yield segment;
}

/** Generous for emoji and stacked accents. Only this much of a text is looked at, since it may be megabytes long. */
const maxUnitsPerColumn = 16;

/** The longest start of uncoloured text that fits, in whole clusters. */
function leading(text: string, columns: number): string {
  if (!notNarrow.test(text.slice(0, columns + 1))) return text.slice(0, columns);
  let kept = '';
  let used = 0;
  for (const cluster of clustersOf(text.slice(0, (columns + 1) * maxUnitsPerColumn))) {
    used += width(cluster);
    if (used > columns) break;
    kept += cluster;
  }
  return kept;
}

function fits(text: string, columns: number): boolean {
  const bare = text.replace(colorCodes, '');
  return leading(bare, columns).length === bare.length;
}

/** Text of at most `columns`, ending in an ellipsis if any was left out. Colour codes are all kept. */
export function cut(text: string, columns: number, style: Style = plainStyle): string {
  if (columns <= 0) return '';
  if (fits(text, columns)) return text;
  let room: number | undefined = columns - 1;
  return text.replace(/(\x1b\[[\d;]*m)|[^\x1b]+/g, (piece, code: string | undefined) => {
    if (code !== undefined) return code;
    if (room === undefined) return '';
    const kept = leading(piece, room);
    room = kept === piece ? room - width(piece) : undefined;
    return kept === piece ? piece : kept + glyphs(style).ellipsis;
  });
}

/** Text filled with spaces to at least `columns`. */
export function pad(text: string, columns: number, alignment: Alignment = 'left'): string {
  const filling = ' '.repeat(Math.max(0, columns - width(text)));
  return alignment === 'left' ? text + filling : filling + text;
}

/** Text cut or filled to exactly `columns`. */
export function fit(text: string, columns: number, alignment: Alignment, style: Style): string {
  return pad(cut(text, columns, style), columns, alignment);
}

/** One line of uncoloured text as lines of at most `columns`, broken at a space where there is one. */
export function wrap(text: string, columns: number): string[] {
  const lines: string[] = [];
  let rest = text;
  do {
    // A character wider than the line still has to go somewhere.
    const head = leading(rest, Math.max(1, columns)) || leading(rest, 2) || rest;
    const space = head.length < rest.length ? rest.slice(0, head.length + 1).lastIndexOf(' ') : -1;
    const breaksAtSpace = space > 0 && rest.slice(0, space).trim() !== '';
    lines.push(breaksAtSpace ? rest.slice(0, space) : head);
    rest = rest.slice(breaksAtSpace ? space + 1 : head.length);
  } while (rest !== '');
  return lines;
}
