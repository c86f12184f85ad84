import * as v from 'valibot';
import {recentList} from './recent-list.ts';
import type {RecentList} from './recent-list.ts';

const history = (prompt: string): RecentList<string> => recentList(`${prompt}-history`, v.string(), 200);

/** What was typed at a prompt such as `sql` or `filter`, newest first. */
export function readHistory(prompt: string): string[] {
  return history(prompt).read();
}

export function addToHistory(prompt: string, text: string): void {
  if (text.trim() !== '') history(prompt).add(text);
}
