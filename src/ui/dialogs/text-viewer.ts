import {actionFor, viewerKeys} from '../keys.ts';
import {Scroll} from '../state/scroll.ts';
import type {Key} from '../terminal/decoder.ts';

export type Section = {title: string; entries: {label: string; text: string}[]};

/** Sections of labelled lines to read and scroll, such as the help screen. */
export class TextViewer {
  readonly keys = viewerKeys;
  readonly scroll = new Scroll();

  constructor(
    readonly title: string,
    readonly sections: readonly Section[],
  ) {}

  press(key: Key, close: () => void): void {
    const action = actionFor(viewerKeys, key);
    if (action === 'close') close();
    // How many lines there are depends on the width, so drawing brings an overshoot back.
    else if (action) this.scroll.top = this.scroll.after(action, this.scroll.top, Number.MAX_SAFE_INTEGER);
  }
}
