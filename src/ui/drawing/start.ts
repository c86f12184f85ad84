import {Scroll} from '../state/scroll.ts';
import type {StartScreen} from '../state/start.ts';
import {listLines} from './list.ts';
import type {Area, Theme} from './theme.ts';

/** Saved views, recent logs and the demos, each under its heading. */
export function startLines({items, cursor, scroll}: StartScreen, {width, height}: Area, theme: Theme): string[] {
  const lines: string[] = [];
  let cursorLine = 0;
  for (const section of new Set(items.map(item => item.section))) {
    const own = items.filter(item => item.section === section);
    const at = own.findIndex(item => item === items[cursor]);
    lines.push('', `  ${theme.bold(section)}`);
    if (at >= 0 && cursor > 0) cursorLine = lines.length + at;
    const list = listLines(own, {width: width - 2, height: own.length, cursor: at, scroll: new Scroll()}, theme);
    lines.push(...list.map(line => `  ${line}`));
  }
  return scroll.reveal(cursorLine, height, lines.length).map(at => lines[at] ?? '');
}
