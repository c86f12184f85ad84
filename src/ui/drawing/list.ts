import {width} from '../../render/text.ts';
import type {Choice} from '../dialogs/picker.ts';
import type {Scroll} from '../state/scroll.ts';
import type {Area, Theme} from './theme.ts';

type ListOptions = Area & {
  cursor: number;
  scroll: Scroll;
  /** Goes before a label. */ tickOf?: (label: string) => string;
};

const choicesMeasured = 1000;

/** Choices in aligned columns: label, value if any has one, and detail. */
export function listLines(choices: readonly Choice[], options: ListOptions, theme: Theme): string[] {
  const {cursor, scroll, tickOf} = options;
  const widest = (part: keyof Choice) =>
    Math.max(0, ...choices.slice(0, choicesMeasured).map(choice => width(theme.phrase(choice[part] ?? ''))));
  const room = options.width - 4 - width(tickOf?.('') ?? '');
  const labelWidth = Math.min(widest('label'), Math.max(Math.floor(room * 0.6), room - widest('detail') - 2));
  const valueWidth = Math.min(widest('value'), Math.floor((room - labelWidth) / 2));
  return scroll.reveal(Math.max(0, cursor), options.height, choices.length).map(at => {
    const {label = '', value = '', detail = ''} = choices[at] ?? {};
    const name = ` ${tickOf?.(label) ?? ''}${theme.fit(theme.phrase(label), labelWidth)} `;
    const shownValue = valueWidth > 0 ? ` ${theme.accent(theme.fit(theme.phrase(value), valueWidth))} ` : '';
    const start = at === cursor ? theme.accent(theme.marks.cursor) + theme.selected(name) : ` ${name}`;
    return theme.cut(`${start}${shownValue} ${theme.faint(theme.phrase(detail))}`, options.width - 1);
  });
}
