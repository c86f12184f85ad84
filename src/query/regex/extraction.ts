import {messageOf} from '../errors.ts';
import {namedGroups} from './syntax.ts';

/** What `--extract` says: a pattern with named groups, after `FIELD ~` if it is not for the message. */
export type Extraction = {field?: string; pattern: string; groups: {name: string; number: number}[]};

/** The message of what it throws finishes a sentence about the text. `isField` decides whether `x ~ y` names one. */
export function parseExtraction(text: string, isField: (name: string) => boolean = () => false): Extraction {
  const [prefix = '', name = ''] = /^([\p{L}\p{N}_.@-]+) ~ /u.exec(text) ?? [];
  const field = prefix !== '' && isField(name) ? name : undefined;
  // Python and Go write a named group as (?P<name>...).
  const pattern = text
    .slice(field === undefined ? 0 : prefix.length)
    .replaceAll(/\\.|\(\?P</gs, part => (part === '(?P<' ? '(?<' : part));
  try {
    RegExp(pattern);
  } catch (error) {
    throw new Error(`does not compile: ${messageOf(error)}.`);
  }
  const groups = namedGroups(pattern);
  if (groups.length === 0) throw new Error(String.raw`needs a named group for each field, like (?<took>\d+).`);
  const reserved = groups.find(group => group.name.startsWith('_'));
  if (reserved) throw new Error(`has a group named ${reserved.name}, but names that start with _ are logdrill's own.`);
  return {field, pattern, groups};
}
