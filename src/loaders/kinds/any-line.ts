// A line in a layout that the catalogue does not have. Its head is what stands before the program's own words: a time,
// a level, and around them a thread, a process and a logger, each known by its shape.

import {findLevel} from '../formats/entry-parts.ts';
import {startOf} from '../formats/log4j.ts';
import {levelIn} from './any-level.ts';
import {addRequest} from './any-request.ts';
import {findTime} from './any-time.ts';
import {addValue, has, newEntry, plainKinds} from './entry.ts';
import type {Entry} from './entry.ts';

const separators = /^(?:[\s,:|>]|-+(?=\s)){1,80}/;
export const headPart = /\[([^\]]{0,120}(?:\](?=\]))?)\]|\(([^)]{0,80})\)|<([^>\s]{1,40})>|[^\s|[,]+/y;
export const qualifiedName = /^[A-Za-z_][\w$-]*(?:(?:\.|::)[A-Za-z_$][\w$]*)+$/;
export const className =
  /^(?:[a-z]\w*(?:\.\w+)+|[A-Z][a-z]\w*(?:\.[A-Z]\w*)*)\.[A-Z][a-z][\w$]*$|^[a-z]\w*(?:\.\w+)+\.[A-Z][\w$]*$/;
export const isClient = /^(\d{1,3}(?:\.\d{1,3}){3})(?::\d+)?$/;
export const sourceLine = /^(?!tid:|thread:)([\w./-]+) *(?::(?:\w+:)?\d+(?::[\w()]+)?|\((?:\w+\.java:)?\d+\))$/;
export const processId = /^(?:pid[ :=]?|#)?(\d{1,7})(?:[:#/](\d+))?$/i;
export const programAndPid = /^([\w./-]+)\[(\d+)\]$/;
export const requestId = /^(?:req-)?[\da-f]{8}-?[\da-f-]{24,28}$/;
export const plainName = /^[A-Za-z_][\w./-]+$/;
export const threadName = /thread|^main$|-\d+$/i;
/** After a part in brackets, this shows it to be a thread, however many words it has. */
export const beforeLogger = /^ +[a-z]\w*(?:\.[\w$]+)+ +[:-] /;
export const maxHeadParts = 6;
/** How most bodies start. */
export const plainWords = /^[A-Za-z]+ \w/;

function withoutSeparators(text: string): string {
  if (text[0] === ' ' && text.charCodeAt(1) >= 65 && text[1] !== '|') return text.slice(1);
  return text.replace(separators, '');
}

/** The names of threads and loggers come again and again. */
const knownNames = new Map<string, 'thread' | 'logger'>();
const maxKnownNames = 2000;

function addName(entry: Entry, field: 'thread' | 'logger', text: string): void {
  // In `[Shop] [main]`, the first was taken for the thread only because it came first.
  const guess = field === 'thread' && !has(entry, 'logger') ? entry.fields.get('thread') : undefined;
  if (typeof guess === 'string' && !threadName.test(guess)) entry.fields.set('logger', guess).delete('thread');
  addValue(entry, field, text, entry.kind);
}

function learnName(entry: Entry, field: 'thread' | 'logger', text: string): void {
  // The key is copied: as a slice, it would keep a whole chunk of the file alive.
  if (knownNames.size < maxKnownNames) knownNames.set(structuredClone(text), field);
  addName(entry, field, text);
}

function addHeadPart(entry: Entry, text: string, isBracketed: boolean): void {
  const known = knownNames.get(text);
  if (known !== undefined) return addName(entry, known, text);
  const add = (field: string, value = text) => addValue(entry, field, value, entry.kind);
  const [, process, thread] = processId.exec(text) ?? [];
  const [, program, programPid] = programAndPid.exec(text) ?? [];
  if (process !== undefined) {
    add(has(entry, 'pid') ? 'thread' : 'pid', process);
    add('thread', thread ?? '');
  } else if (program !== undefined && !isBracketed) {
    add('program', program);
    add('pid', programPid);
  } else if (isClient.test(text)) add('ip');
  else if (requestId.test(text)) add('request_id');
  else if (sourceLine.test(text))
    add(has(entry, 'logger') ? 'caller' : 'logger', has(entry, 'logger') ? text : sourceLine.exec(text)![1]);
  else if (qualifiedName.test(text)) learnName(entry, 'logger', text);
  else if (threadName.test(text)) learnName(entry, 'thread', text);
  else if (isBracketed && !has(entry, 'thread') && !/^\d+\.\d+$/.test(text)) add('thread');
  else if (plainName.test(text)) add('logger');
}

/** After the level, a part belongs to the head only if its brackets, its shape or what follows it show so. */
function isOfHead(text: string, isBracketed: boolean, following: string, entry: Entry): boolean {
  if (isBracketed)
    return /[="]|\S \S+ \S+ /.test(text) ? !/[="]/.test(text) && beforeLogger.test(following) : following.trim() !== '';
  if (/^\d{1,7}$/.test(text)) return /^ +(?:[[|]|-+ )/.test(following);
  if (has(entry, 'logger') || isClient.test(text)) return false;
  if (className.test(text)) return !/(?:Exception|Error)$/.test(text);
  if (sourceLine.test(text)) return text.includes('.') || following.startsWith(' - ');
  const isSetApart = /^ +(?:[|:]|--?) |^\|/.test(following);
  return qualifiedName.test(text) ? isSetApart || following[0] === ':' : isSetApart && /^[\w./-]+$/.test(text);
}

/** Takes parts off the start of a text, all of them or those that are plainly of the head, and gives the rest. */
function takeHead(entry: Entry, whole: string, {takesAll}: {takesAll: boolean}): string {
  if (whole === '') return whole;
  let rest = withoutSeparators(whole);
  for (let parts = 0; parts < maxHeadParts; parts++) {
    if (!takesAll && plainWords.test(rest)) break;
    headPart.lastIndex = 0;
    const found = headPart.exec(rest);
    if (found === null) break;
    const inside = found[1] ?? found[2] ?? found[3];
    const text = inside?.trim() ?? /^[\w./-]+\[\d+\]/.exec(rest)?.[0] ?? found[0].replace(/:$/, '');
    const following = rest.slice(inside === undefined ? text.length : found[0].length);
    if (
      !takesAll &&
      !(inside === undefined && text.endsWith(']')) &&
      !isOfHead(text, inside !== undefined, following, entry)
    )
      break;
    addHeadPart(entry, text, inside !== undefined);
    rest = withoutSeparators(following);
  }
  return rest;
}

function addHeadAndBody(entry: Entry, rest: string): Entry {
  const found = has(entry, 'level') ? undefined : levelIn(rest);
  if (found) addValue(entry, 'level', found.level, entry.kind);
  if (addRequest(entry, rest, {needsClient: has(entry, 'level')}) && !has(entry, 'level'))
    return {...entry, kind: plainKinds.request, isClosed: true};
  if (found?.thread) addValue(entry, 'thread', found.thread, entry.kind);
  if (found) takeHead(entry, rest.slice(0, found.start), {takesAll: true});
  addValue(entry, 'body', takeHead(entry, rest.slice(found?.end ?? 0), {takesAll: false}), entry.kind);
  return entry;
}

/** A line that starts with its time, or with a level and then the time. */
export function datedEntry(text: string): Entry | undefined {
  const start = startOf(text);
  if (start === undefined) return undefined;
  const entry = newEntry(plainKinds.dated);
  entry.time = start.time ?? null;
  addValue(entry, 'level', start.level ?? '', entry.kind);
  if (start.level && text.startsWith(start.level))
    takeHead(entry, /^\w+\W+(\[[^\]]+\]) /.exec(text.slice(0, text.indexOf(start.time ?? '')))?.[1] ?? '', {
      takesAll: true,
    });
  return addHeadAndBody(entry, start.rest);
}

function isSentence(text: string): boolean {
  return (text.replaceAll(/\[[^\]]*\]/g, ' ').match(/(?<!\S)\p{Ll}+(?!\S)/gu) ?? []).length > 2;
}

/**
 * A line with a time anywhere in its head. Such a time may be part of a message that runs over several lines, so the
 * line counts only if it also has a level or a request, or if `isUsual` says that its file's lines are like it.
 */
export function lateDatedEntry(text: string, {isUsual}: {isUsual: boolean}): Entry | undefined {
  const found = findTime(text);
  if (found === undefined) return undefined;
  const {before, time, after} = found;
  const entry = {...newEntry(plainKinds.dated), time};
  const early = /^[DIWEF] ?$/.test(before)
    ? {level: before[0] === 'D' ? 'debug' : before[0]!, start: 0, end: 1}
    : levelIn(before);
  if (!early && !levelIn(after) && addRequest(entry, `${before}[] ${after}`, {needsClient: false}))
    return {...entry, kind: plainKinds.request, isClosed: true};
  if (isSentence(before)) return isUsual ? addHeadAndBody(entry, text) : undefined;
  if (early) addValue(entry, 'level', early.level, entry.kind);
  addHeadAndBody(entry, after);
  takeHead(entry, early ? `${before.slice(0, early.start)} ${before.slice(early.end)}` : before, {takesAll: true});
  return isUsual || before === '' || has(entry, 'level') ? entry : undefined;
}

/** A line without a time, which may still start with a level or be a request. */
export function undatedEntry(text: string): Entry {
  const entry = newEntry(plainKinds.text);
  const found = findLevel(text);
  if (found && !/(?<!\S)\p{L}+(?!\S)/u.test(text.slice(0, found.start))) return addHeadAndBody(entry, text);
  if (addRequest(entry, text, {needsClient: true})) return {...entry, kind: plainKinds.request, isClosed: true};
  addValue(entry, 'body', text, entry.kind);
  return entry;
}

/** Where a record starts that a progress bar was drawn before, without a line end between. */
export function afterProgressBar(text: string): string[] {
  const last = text.slice(text.lastIndexOf('\r') + 1);
  const starts = [
    findTime(last.slice(-2000))?.before.length,
    last.indexOf('{"'),
    last.search(/\d{1,3}(?:\.\d{1,3}){3} /),
    last.search(/(?<=[\]|%] ?)[^\s|#\]]/),
  ];
  return [
    ...(/^\s*[\d.]+%|^\S*\|/.test(last) ? [] : [last]),
    ...starts
      .filter(at => at !== undefined && at > 0)
      .sort((a, b) => a! - b!)
      .map(at => last.slice(at)),
  ];
}
