// Turns whole frames into the few bytes that change the screen, which is what keeps keys quick over a slow SSH link.
// Each frame is parsed into cells and compared with the one before, and only the changed spans of each line are sent.
// When that is large, scrolling the terminal's own lines up or down by one is tried too, and the shortest output wins.
// Ink's incremental mode resends every line that differs anywhere: the whole screen when a table scrolls.

import {blank, cellsOf, textOf} from './cells.ts';
import type {ScreenCell} from './cells.ts';

type Line = readonly ScreenCell[];

const csi = '\u001B[';
/** Terminals that know this mode show a frame only once it is whole. Others ignore it. */
const beginFrame = `${csi}?2026h`;
const endFrame = `${csi}?2026l`;

/** Terminals disagree on the widths of emoji and combining marks, so a column after one cannot be addressed. */
const uncertainWidth = /[\p{Emoji_Presentation}\p{M}\u200D]/u;
/** Skipping fewer unchanged cells than this costs more bytes than sending them again. */
const minCellsSkipped = 8;
/** A change of fewer bytes is not worth trying to scroll. */
const minBytesToScroll = 1000;

function moveTo(row: number, column: number): string {
  return column === 0 ? `${csi}${row + 1}H` : `${csi}${row + 1};${column + 1}H`;
}

function isUncertain(line: Line): boolean {
  return line.some(({text}) => text > '~' && uncertainWidth.test(text));
}

/** The ranges of columns, each with an exclusive end, in which two lines differ. None cuts a wide character in two. */
function changedSpans(before: Line, after: Line): [number, number][] {
  const spans: [number, number][] = [];
  for (let column = 0; column < Math.max(before.length, after.length); column++) {
    const old = before[column] ?? blank;
    const cell = after[column] ?? blank;
    if (old.text === cell.text && old.style === cell.style) continue;
    const end = column + (after[column + 1]?.text === '' ? 2 : 1);
    const last = spans.at(-1);
    if (last && column - last[1] < minCellsSkipped) last[1] = end;
    else spans.push([cell.text === '' ? column - 1 : column, end]);
  }
  return spans;
}

function repaintLine(row: number, before: Line, after: Line): string {
  if (before === after) return '';
  const spans = changedSpans(before, after);
  if (spans.length === 0) return '';
  if (isUncertain(before) || isUncertain(after)) return `${moveTo(row, 0)}${csi}K${textOf(after)}`;
  const drawn = spans
    .filter(([from]) => from < after.length)
    .map(([from, to]) => moveTo(row, from) + textOf(after.slice(from, to)));
  return drawn.join('') + (before.length > after.length ? `${moveTo(row, after.length)}${csi}K` : '');
}

function repaint(before: readonly Line[], after: readonly Line[]): string[] {
  return after.map((line, row) => repaintLine(row, before[row] ?? [], line));
}

/** Has the terminal move the rows from `top` to `bottom` by one, then repaints what still differs. */
function scrollAndRepaint(before: readonly Line[], after: readonly Line[], top: number, bottom: number): string[] {
  const region = `${csi}${top + 1};${bottom + 1}r${moveTo(top, 0)}`;
  const up = before.toSpliced(top, 1).toSpliced(bottom, 0, []);
  const down = before.toSpliced(bottom, 1).toSpliced(top, 0, []);
  return [
    `${region}${csi}M${csi}r${repaint(up, after).join('')}`,
    `${region}${csi}L${csi}r${repaint(down, after).join('')}`,
  ];
}

export class Painter {
  #screen: Line[] | undefined;
  #parsed = new Map<string, Line>();

  /** Call when the screen may hold anything, as after a resize. */
  forget(): void {
    this.#screen = undefined;
  }

  paint(frame: string): string {
    const texts = frame.split('\n');
    this.#parsed = new Map(texts.map(text => [text, this.#parsed.get(text) ?? cellsOf(text)]));
    const before = this.#screen;
    const height = Math.max(texts.length, before?.length ?? 0);
    const after = Array.from({length: height}, (_, row) => this.#parsed.get(texts[row] ?? '') ?? []);
    this.#screen = after;

    const changes = repaint(before ?? [], after);
    let output = (before ? '' : `${csi}2J`) + changes.join('');
    const top = changes.findIndex(Boolean);
    const bottom = changes.findLastIndex(Boolean);
    if (before?.length === height && top < bottom && Buffer.byteLength(output) > minBytesToScroll) {
      for (const scrolled of scrollAndRepaint(before, after, top, bottom)) {
        if (Buffer.byteLength(scrolled) < Buffer.byteLength(output)) output = scrolled;
      }
    }
    return output === '' ? '' : beginFrame + output + endFrame;
  }
}
