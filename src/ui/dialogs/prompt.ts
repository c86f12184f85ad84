import {actionFor, promptKeys} from '../keys.ts';
import {clamp, Scroll} from '../state/scroll.ts';
import type {Key} from '../terminal/decoder.ts';
import {LineEditor} from './line-editor.ts';
import type {Choice} from './picker.ts';

/** Replaces the text from `from` to the caret by `insert`. */
export type Completion = Choice & {from: number; insert: string};

export type Problem = {message: string; /** An index into the text. */ position?: number};

/** What the text would do, shown under it at every key. A line's `result` comes of the `match` in its `text`. */
export type Preview = {summary: string; isGood?: boolean; lines: {text: string; match?: string; result?: string}[]};

export type PromptOptions = {
  title: string;
  /** Text to go on from. */
  initial?: string;
  /** Text to accept, edit or type over. */
  suggestion?: string;
  /** Shown faintly while the line is empty. */
  example?: string;
  /** Earlier entries, the latest first. */
  history?: readonly string[];
  /** What could follow the text before the caret. */
  complete?: (before: string) => Completion[];
  preview?: (text: string) => Preview;
  submit(text: string): void;
};

/** Asks for a line of text, with history above it and completions below. */
export class Prompt {
  readonly editor: LineEditor;
  readonly scroll = new Scroll();
  problem: Problem | undefined;
  /** From 0 the chosen completion; -1 the line itself; below that, further and further back in the history. */
  cursor = -1;
  #draft = '';
  #previewed: {text: string; preview: Preview | undefined} | undefined;

  constructor(readonly options: PromptOptions) {
    this.editor = new LineEditor(options.suggestion ?? options.initial);
    this.editor.isSelected = options.suggestion !== undefined;
  }

  get title(): string {
    return this.options.title;
  }

  get keys() {
    const {accept, complete, up, close} = promptKeys;
    return {accept, ...(this.options.complete && {complete}), ...(this.options.history?.length && {up}), close};
  }

  get completions(): Completion[] {
    return this.options.complete?.(this.editor.text.slice(0, this.editor.caret)) ?? [];
  }

  get preview(): Preview | undefined {
    const text = this.editor.text.trim();
    if (this.#previewed?.text !== text) this.#previewed = {text, preview: this.options.preview?.(text)};
    return this.#previewed.preview;
  }

  refuse(problem: Problem): void {
    this.problem = problem;
    this.editor.caret = Math.min(problem.position ?? this.editor.caret, this.editor.text.length);
  }

  press(key: Key, close: () => void): void {
    const action = actionFor(promptKeys, key);
    this.problem = undefined;
    if (action === 'close') close();
    else if (action === 'complete' || (action === 'accept' && this.cursor >= 0)) this.#complete();
    else if (action === 'accept') this.options.submit(this.editor.text.trim());
    else if (action) this.#step(action === 'up' || action === 'pageUp' ? -1 : 1);
    else {
      this.editor.press(key);
      this.cursor = -1;
    }
  }

  #complete(): void {
    const completion = this.completions[Math.max(0, this.cursor)];
    if (completion) this.editor.replace(completion.from, this.editor.caret, completion.insert);
    this.cursor = -1;
  }

  #step(step: number): void {
    const {history = []} = this.options;
    const from = this.cursor;
    if (from === -1) this.#draft = this.editor.text;
    this.cursor = clamp(from + step, -1 - history.length, this.completions.length - 1);
    if (Math.min(from, this.cursor) < -1) this.editor.set(history[-2 - this.cursor] ?? this.#draft);
  }
}
