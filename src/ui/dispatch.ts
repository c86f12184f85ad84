// Sends keys to the open dialog or to the view. While a task runs, keys are queued, so that keys typed ahead on a slow
// link do what they would have done one by one. Once the task is slow enough to show, Esc cancels it and drops the
// queue, and a few keys such as `q` act at once.

import {perform} from './actions/index.ts';
import {move} from './actions/move.ts';
import {actionFor, moveKeys, viewKeys} from './keys.ts';
import type {Action} from './keys.ts';
import type {Explorer} from './state/explorer.ts';
import type {Key} from './terminal/decoder.ts';

/** A key that follows another this closely may be part of a word typed ahead into a prompt. */
const typingPause = 1000;
/** These skip the queue while a slow task runs. */
const interrupting: (Action | undefined)[] = ['quit', 'switchEngine', 'follow'];

export class Dispatcher {
  #waiting: Key[] = [];
  #lastPressed = 0;

  constructor(readonly explorer: Explorer) {}

  /** Whether keys are still waiting for an answer that has now come. */
  get isBehind(): boolean {
    return this.#waiting.length > 0 && this.explorer.tasks.running === undefined;
  }

  press(key: Key): void {
    const standsAlone = this.#waiting.length === 0 || performance.now() - this.#lastPressed > typingPause;
    this.#lastPressed = performance.now();
    const action = actionFor(viewKeys, key);
    const interrupts = interrupting.includes(action) && this.explorer.tasks.isSlow;
    if (interrupts && standsAlone) this.#view(key);
    else this.#waiting.push(key);
    this.resume();
  }

  /** Handles as many waiting keys as can be handled now. */
  resume(): void {
    const {explorer} = this;
    const escape = this.#waiting.findIndex(({name}) => name === 'escape');
    if (escape >= 0 && explorer.tasks.isSlow) {
      this.#waiting.splice(0, escape + 1);
      explorer.cancel();
    }
    for (let key = this.#waiting[0]; key && this.#isReadyFor(key); key = this.#waiting[0]) {
      this.#waiting.shift();
      this.#handle(key);
      explorer.lastKey = key.name;
    }
  }

  #isReadyFor(key: Key): boolean {
    const {tasks, menuFocus} = this.explorer;
    if (tasks.running === undefined) return true;
    const direction = actionFor(moveKeys, key);
    return tasks.running === menuFocus?.preview && direction !== undefined && direction !== 'right';
  }

  #handle(key: Key): void {
    const {explorer} = this;
    const {dialog, notice} = explorer;
    explorer.notice = undefined;
    if (dialog) dialog.press(key, () => (explorer.dialog = undefined));
    // While a copied command is shown, Esc only hides it.
    else if (!(key.name === 'escape' && notice?.command)) this.#view(key);
  }

  #view(key: Key): void {
    const direction = actionFor(moveKeys, key);
    const action = actionFor(viewKeys, key);
    if (direction) move(this.explorer, direction);
    else if (action) perform(this.explorer, action);
  }
}
