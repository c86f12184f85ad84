import {width} from '../../render/text.ts';
import type {Theme} from './theme.ts';

/** A text from a little before what was searched for, if cutting it to `columns` would hide that. */
export function fromMatch(text: string, search: string | undefined, columns: number, theme: Theme): string | undefined {
  const at = search ? text.toLowerCase().indexOf(search.toLowerCase()) : -1;
  if (search === undefined || at < 0 || theme.cut(text, columns) === text) return undefined;
  if (theme.cut(text, columns).length > at + search.length) return text;
  const room = Math.max(0, Math.floor((columns - width(search)) / 3));
  const before = Array.from(text.slice(Math.max(0, at - 2 * room - 2), at));
  return theme.marks.ellipsis + before.slice(Math.max(0, before.length - room)).join('') + text.slice(at);
}
