import {actionFor, checklistKeys, listKeys} from '../keys.ts';
import type {Bindings} from '../keys.ts';
import {Scroll} from '../state/scroll.ts';
import type {Key} from '../terminal/decoder.ts';
import {LineEditor} from './line-editor.ts';

export type Choice = {label: string; /** Such as an option's setting. */ value?: string; detail?: string};

export type Item = Choice & {choose(): void};

type ListOptions<Listed> = {
  title: string;
  items: readonly Listed[];
  /** The label to start on. */
  current?: string;
  /** Entries that stand for the typed text itself, listed after those that match it. */
  typed?: (text: string) => Listed[];
};

const comparable = (text: string) => text.toLowerCase().replaceAll(/[_-]/g, ' ');

/** The choices that hold every typed word, those whose label is or starts with the text first. */
export function matching<Listed extends Choice>(
  items: readonly Listed[],
  text: string,
  {byLabel = false} = {},
): Listed[] {
  const typed = comparable(text).trim();
  const words = typed.split(/\s+/);
  const rank = ({label, detail = ''}: Choice) => {
    const name = comparable(label);
    const whole = byLabel ? name : `${name} ${comparable(detail)}`;
    const tests = [name === typed, name.startsWith(typed), words.every(word => name.includes(word))];
    return [...tests, words.every(word => whole.includes(word))].indexOf(true);
  };
  if (typed === '') return [...items];
  const ranked = items.map(item => ({item, rank: rank(item)})).filter(item => item.rank >= 0);
  return ranked.sort((a, b) => a.rank - b.rank).map(({item}) => item);
}

/** A list that narrows as the user types. */
export abstract class List<Listed extends Choice = Choice> {
  abstract readonly keys: Bindings;
  readonly title: string;
  readonly editor = new LineEditor();
  readonly scroll = new Scroll();
  readonly items: readonly Listed[];
  shown: readonly Listed[];
  cursor: number;
  readonly #typed: ListOptions<Listed>['typed'];

  constructor({title, items, current, typed}: ListOptions<Listed>) {
    this.title = title;
    this.items = items;
    this.shown = items;
    this.#typed = typed;
    this.cursor = Math.max(
      0,
      items.findIndex(({label}) => label === current),
    );
  }

  press(key: Key, close: () => void): void {
    const action = actionFor(listKeys, key);
    if (action === 'close') close();
    else if (action === 'accept') this.accept(this.shown[this.cursor], close);
    else if (action) this.cursor = this.scroll.after(action, this.cursor, this.shown.length);
    else this.#edit(key);
  }

  protected abstract accept(item: Listed | undefined, close: () => void): void;

  #edit(key: Key): void {
    const before = this.editor.text;
    this.editor.press(key);
    const {text} = this.editor;
    if (text === before) return;
    const own = text.trim() === '' ? [] : (this.#typed?.(text.trim()) ?? []);
    const found = matching(this.items, text);
    this.shown = [...found, ...own.filter(({label}) => !found.some(item => item.label === label))];
    this.cursor = 0;
  }
}

/** Chooses one item. */
export class Picker extends List<Item> {
  readonly keys = listKeys;

  protected accept(item: Item | undefined, close: () => void): void {
    if (item === undefined) return;
    close();
    item.choose();
  }
}

type ChecklistOptions = ListOptions<Choice> & {
  ticked: readonly string[];
  /** The order of ticking matters, and is shown. */
  ordered?: boolean;
  /** Enter before any ticking chooses the highlighted label alone. */
  oneWillDo?: boolean;
  apply(labels: string[]): void;
};

/** Chooses several labels. */
export class Checklist extends List {
  readonly keys = checklistKeys;
  ticked: string[];
  #touched = false;

  constructor(readonly options: ChecklistOptions) {
    super(options);
    this.ticked = [...options.ticked];
  }

  override press(key: Key, close: () => void): void {
    const action = actionFor(checklistKeys, key);
    if (action === 'tick') this.#toggle(this.shown.slice(this.cursor, this.cursor + 1));
    else if (action === 'tickAll') this.#toggle(this.shown);
    else super.press(key, close);
  }

  protected accept(choice: Choice | undefined, close: () => void): void {
    close();
    if (this.#touched) this.options.apply(this.ticked);
    else if (this.options.oneWillDo && choice) this.options.apply([choice.label]);
  }

  #toggle(choices: readonly Choice[]): void {
    const labels = choices.map(({label}) => label);
    const unticked = labels.filter(label => !this.ticked.includes(label));
    this.ticked =
      unticked.length > 0 ? [...this.ticked, ...unticked] : this.ticked.filter(label => !labels.includes(label));
    this.#touched = true;
  }
}
