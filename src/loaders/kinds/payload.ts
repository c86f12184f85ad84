// JSON and `key=value` pairs inside a message.

import {levelKeys, messageKeys} from '../catalogue/usual-keys.ts';
import {levelPattern} from '../formats/entry-parts.ts';
import {parseObject} from '../formats/json/parse.ts';
import {cellOf} from '../numbers.ts';
import type {Cell} from '../records.ts';
import {addValue, fill} from './entry.ts';
import type {Entry, Fields} from './entry.ts';
import {withoutGoEscapes} from './escapes.ts';
import {addUsualKeys, flattened} from './keyed.ts';

export const pair =
  /(?<![^\s,;('[])([A-Za-z_][\w.-]{0,39})=(?:"((?:[^"\\]|\\.){0,4000})"|<([^<>\s]*)>|(?!msg='|')([^\s"'=]*(?:=[^\s"']*)?))/g;
export const maxPairs = 40;
const maxPayloadCharacters = 100_000;

export const isLevel = new RegExp(`^(?:${levelPattern})$`, 'i');
/** Fields that say what a record is. A message's `priority=5` or `time=3` must not pass for them. */
export const reserved = new Set(
  [...levelKeys, ...messageKeys.slice(0, -1), 'priority', 'time', 'body', '_kind'].map(key => key.toLowerCase()),
);

/** What ends a list or closes a bracket of the sentence is no part of the value. */
function withoutPunctuation(value: string): string {
  return value.replace(/[([]/.test(value) ? /[,;]$/ : /[,;]$|[)\]]{1,3}[,;.]?$/, '');
}

/** One pair in the middle of a sentence is part of the sentence. */
function pairsIn(text: string): Fields | undefined {
  const fields: Fields = new Map();
  let end = 0;
  pair.lastIndex = 0;
  for (let found = pair.exec(text); found !== null && fields.size < maxPairs; found = pair.exec(text)) {
    const [, key, quoted, angled, bare = ''] = found;
    const value = quoted === undefined ? cellOf(angled ?? withoutPunctuation(bare)) : withoutGoEscapes(quoted) || null;
    if (!fields.has(key!)) fields.set(key!, value);
    end = pair.lastIndex;
  }
  return fields.size > 1 || (fields.size === 1 && text.slice(end).trim() === '') ? fields : undefined;
}

/** An object that is the whole message, or ends it as the context does in Monolog and zap. */
function objectIn(text: string): Fields | undefined {
  const start = text.endsWith('}') ? text.search(/(?<![^\s:])\{ ?"/) : -1;
  const object = start < 0 ? '' : parseObject(text.slice(start));
  return typeof object === 'string' ? undefined : flattened(object);
}

function addField(entry: Entry, key: string, value: Cell): void {
  if (value === null) return;
  if (key === 'path' || key === 'ip') addValue(entry, key === 'ip' ? key : 'url', String(value), entry.kind);
  else if (!reserved.has(key.toLowerCase())) fill(entry, key, value);
  else if (levelKeys.includes(key) && isLevel.test(String(value))) addValue(entry, 'level', String(value), entry.kind);
}

export function addPayload(entry: Entry, text: string): void {
  if (text.length > maxPayloadCharacters) return;
  const fields = objectIn(text) ?? (!entry.kind.hasNoPairs && text.includes('=') ? pairsIn(text) : undefined);
  if (fields === undefined) return;
  for (const [key, value] of fields) addField(entry, key, value);
  const {time, timeKey} = entry;
  addUsualKeys(entry);
  // A time in a message is that of something else, such as a certificate or a backup.
  Object.assign(entry, {time, timeKey});
  const message = text[0] === '{' ? (fields.get('message') ?? fields.get('msg')) : undefined;
  if (typeof message === 'string') entry.fields.set('body', message);
}
