import {shortLabel, viewKeys} from '../keys.ts';
import type {Action} from '../keys.ts';

export const keyFor = (action: Action) => shortLabel(viewKeys[action]);

const flagsAsKeys: [flags: string | RegExp, keys: string][] = [
  ['--all-rows lifts it.', `${keyFor('filter')} edits it.`],
  ['Override with --time, --user, --session or --event.', `${keyFor('options')} or --time changes that.`],
  ['; rejects says why.', `; ${keyFor('notUnderstood')} says why.`],
  ['rejects --lines all lists them.', `${keyFor('notUnderstood')} lists them.`],
  ["with --where '", `with ${keyFor('filter')}, as in '`],
  ['with --where.', `with ${keyFor('filter')}.`],
  ['--ad can name', `${keyFor('options')} can name`],
];

/** Notes are written for the command line. Where a key does what their flag would, this names the key. */
export function withKeys(note: string): string {
  return flagsAsKeys.reduce((text, [flags, keys]) => text.replace(flags, keys), note);
}
