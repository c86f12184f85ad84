// Turns whole frames into the few bytes that change the screen, which is what keeps keys quick over a slow SSH link.
// Each frame is parsed into cells and compared with the one before, and only the changed spans of each line are sent.
// When that is large, scrolling the terminal's own lines up or down is tried too, and the shortest output wins.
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

/** The rows from `top` to `bottom` move up by `distance`, or down if it is negative. */
type Shift = {top: number; bottom: number; distance: number};

/** Has the terminal move its own lines, then repaints what still differs. */
function scrollAndRepaint(before: readonly Line[], after: readonly Line[], {top, bottom, distance}: Shift): string {
  const isInside = (row: number) => row >= top && row <= bottom;
  const moved = before.map((line, row) =>
    isInside(row) ? (isInside(row + distance) && before[row + distance]) || [] : line,
  );
  const scroll = `${csi}${Math.abs(distance) > 1 ? Math.abs(distance) : ''}${distance > 0 ? 'M' : 'L'}`;
  return `${csi}${top + 1};${bottom + 1}r${moveTo(top, 0)}${scroll}${csi}r${repaint(moved, after).join('')}`;
}

/** The shift that puts most unchanged lines in their new rows, as when rows of several lines scroll. */
function shiftOfSameLines(before: readonly Line[], after: readonly Line[]): Shift[] {
  const rowsByDistance = new Map<number, number[]>();
  for (const [row, line] of after.entries()) {
    const distance = before.indexOf(line) - row;
    if (line.length > 0 && before[row] !== line && before[row + distance] === line) {
      rowsByDistance.set(distance, [...(rowsByDistance.get(distance) ?? []), row, row + distance]);
    }
  }
  const [best] = [...rowsByDistance].sort(([, a], [, b]) => b.length - a.length);
  return best ? [{top: Math.min(...best[1]), bottom: Math.max(...best[1]), distance: best[0]}] : [];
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
      // Beside the menu no whole line stays the same, so a shift by one is always tried.
      const shifts = [...shiftOfSameLines(before, after), ...[1, -1].map(distance => ({top, bottom, distance}))];
      for (const scrolled of shifts.map(shift => scrollAndRepaint(before, after, shift))) {
        if (Buffer.byteLength(scrolled) < Buffer.byteLength(output)) output = scrolled;
      }
    }
    return output === '' ? '' : beginFrame + output + endFrame;
  }
}
