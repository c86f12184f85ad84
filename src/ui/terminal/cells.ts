import {width} from '../../render/text.ts';

/** One column of the screen. The second column of a wide character has no text. */
export type ScreenCell = {
  text: string;
  /** SGR parameters with semicolons between; empty for plain text. */
  style: string;
};

export const blank: ScreenCell = {text: ' ', style: ''};

const styleSequence = /\u001B\[([\d;]*)m/;
/** Latin text, punctuation, arrows, boxes and blocks: one column each, and never joined to a neighbour. */
const simple = /^[ -~\u00A0-\u00AC\u00AE-\u02FF\u2010-\u2027\u2190-\u21FF\u2500-\u25FC]*$/;
const graphemes = new Intl.Segmenter();

/** The SGR code that switches an attribute off; such a code gives itself. */
function offCode(code: string): number {
  const number = Number.parseInt(code);
  if (number <= 2) return 22;
  if (number <= 9) return number + 20;
  if (number < 30) return number;
  return number < 40 || (number >= 90 && number < 100) ? 39 : 49;
}

/** Ink writes one attribute to a sequence, and switches each off by its own code. */
function applyCode(active: readonly string[], code: string): string[] {
  if (Number(code) === 0) return [];
  const off = offCode(code);
  const others = active.filter(other => offCode(other) !== off);
  if (code === String(off)) return others;
  const boldOrDim = off === 22;
  return [...(boldOrDim ? active : others), code].sort();
}

function addText(cells: ScreenCell[], text: string, style: string): void {
  if (simple.test(text)) {
    for (const character of text) cells.push({text: character, style});
    return;
  }
  for (const {segment} of graphemes.segment(text)) {
    const columns = width(segment);
    for (let column = 0; column < columns; column++) cells.push({text: column === 0 ? segment : '', style});
  }
}

/** The cells that a line of Ink's output fills. */
export function cellsOf(line: string): ScreenCell[] {
  const cells: ScreenCell[] = [];
  let active: string[] = [];
  for (const [at, piece] of line.split(styleSequence).entries()) {
    if (at % 2 === 1) active = applyCode(active, piece);
    else addText(cells, piece, active.join(';'));
  }
  return cells;
}

/** The text that draws the cells, starting and ending in the plain style. */
export function textOf(cells: readonly ScreenCell[]): string {
  let output = '';
  let current = '';
  for (const {text, style} of cells) {
    if (style !== current) output += `\u001B[${current && style ? '0;' : ''}${style}m`;
    current = style;
    output += text;
  }
  return current === '' ? output : `${output}\u001B[m`;
}
