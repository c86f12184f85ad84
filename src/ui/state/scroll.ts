import type {Move} from '../keys.ts';

export function clamp(value: number, min: number, max: number): number {
  return Math.max(min, Math.min(max, value));
}

/** Which part of a list is on screen. It moves only as far as the cursor makes it. */
export class Scroll {
  top = 0;
  /** How many items were last on screen, which is what a page means. */
  height = 10;

  /** The indexes to draw so that the cursor is among them. */
  reveal(cursor: number, height: number, count: number): number[] {
    this.height = Math.max(1, height);
    this.top = clamp(clamp(this.top, cursor - this.height + 1, cursor), 0, count - this.height);
    return Array.from({length: Math.min(this.height, count)}, (_, at) => this.top + at);
  }

  /** Where a move takes a cursor among `count` items. Left and right leave it where it is. */
  after(move: Move, cursor: number, count: number): number {
    const steps = {up: -1, down: 1, pageUp: -this.height, pageDown: this.height, top: -count, bottom: count};
    return move === 'left' || move === 'right' ? cursor : clamp(cursor + steps[move], 0, count - 1);
  }
}
