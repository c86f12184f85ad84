// A request in a layout that the catalogue does not have. The method and target are found first, and the other parts by
// what they look like and where they stand beside it.

import {address} from '../catalogue/parts.ts';
import {addValue, durationOf, fill, has, plainKinds} from './entry.ts';
import type {Entry} from './entry.ts';
import {httpMethods} from './request-line.ts';

export const request = new RegExp(
  String.raw`(?<![^\s"'\[|=,;:])(${httpMethods})["|\s,;]{1,8}((?:/|https?://|\*|[\w.-]+:\d)(?:[^\s"|\\]|\\.)*)(?:["|\s]{1,3}(HTTP/[\d.]+))?["'\]]?`,
);
const client = new RegExp(String.raw`(?<![\w./:@-])(?!\d\d?:\d\d:\d\d)(${address})(?![\w-]|\.\d)`);
const value = /(?:([\w-]+)[=:] ?)?(?:"((?:[^"\\]|\\.)*)"|(\d+(?:\.\d+)? ?(?:ms|[µu]s|s)\b|[^\s"|,;()[\]]+))/g;

/** Between tabs or bars an agent needs no quotes. */
const bareAgent = /[|\t]([A-Za-z][\w .-]*\/v?\d[^|\t]*)/;

const maxLineCharacters = 20_000;

type Value = {key?: string; text: string; isQuoted: boolean};

function valuesOf(text: string): Value[] {
  return [...text.matchAll(value)].map(([, key, quoted, bare]) => ({
    key,
    text: quoted ?? bare!,
    isQuoted: quoted !== undefined,
  }));
}

const isStatus = ({key, text}: Value) => /^[1-5]\d\d$/.test(text) && (key === undefined || /status|code/i.test(key));

function addOthers(entry: Entry, values: readonly Value[]): void {
  for (const {key, text, isQuoted} of values) {
    // nginx writes its request time with three decimals.
    const isSeconds = key === undefined ? /^\d{1,5}\.\d{3}$/.test(text) : key === 'rt' || key === 'request_time';
    if (isSeconds) addValue(entry, 'duration_s', text, plainKinds.request);
    else if (!isQuoted) fill(entry, 'duration_ms', durationOf(text));
    else if (/^(?:https?|android-app):\/\//.test(text)) addValue(entry, 'referer', text, plainKinds.request);
    else if (/^[A-Za-z][\w .-]*\/v?\d/.test(text)) addValue(entry, 'agent', text, plainKinds.request);
  }
}

/** Adds the request in a text, if it has one with a status, and says whether it did. */
export function addRequest(entry: Entry, text: string, {needsClient}: {needsClient: boolean}): boolean {
  const found =
    text.length < maxLineCharacters && (text.includes('/') || text.includes('CONNECT')) ? request.exec(text) : null;
  if (found === null) return false;
  const [head, tail] = [text.slice(0, found.index), text.slice(found.index + found[0].length)];
  const [before, after] = [valuesOf(head), valuesOf(tail)];
  const statusAt = after.slice(0, 4).findIndex(isStatus);
  const status = after[statusAt] ?? before.findLast(isStatus);
  const ip = client.exec(head)?.[1] ?? client.exec(tail)?.[1];
  if (status === undefined || (needsClient && ip === undefined)) return false;

  const {request: kind} = plainKinds;
  addValue(entry, 'ip', ip ?? '', kind);
  addValue(entry, 'remote_user', / - ([^\s[]+) \[/.exec(head)?.[1] ?? '', kind);
  addValue(entry, 'request', found.slice(1).filter(Boolean).join(' '), kind);
  addValue(entry, 'status', status.text, kind);
  const size = statusAt < 0 ? undefined : after[statusAt + 1];
  if (size && /^\d+$/.test(size.text) && (size.key === undefined || /bytes|size|len/i.test(size.key)))
    addValue(entry, 'bytes', size.text, kind);
  addOthers(entry, after);
  if (!has(entry, 'agent')) addValue(entry, 'agent', bareAgent.exec(tail)?.[1] ?? '', kind);
  if (!has(entry, 'duration_ms')) addOthers(entry, before);
  return true;
}
