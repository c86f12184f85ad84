// Records of named values: JSON, logfmt, LTSV, W3C. Their own keys stay as they are, and the common fields are added.

import type {Kind} from '../catalogue/kind.ts';
import {address} from '../catalogue/parts.ts';
import {levelKeys} from '../catalogue/usual-keys.ts';
import {cellOfValue, isNested} from '../formats/flatten.ts';
import type {NestedObject} from '../formats/flatten.ts';
import type {Cell} from '../records.ts';
import {addGroups, addValue, fill, has} from './entry.ts';
import type {Entry, Fields} from './entry.ts';
import {hasKeysOf, keyPlanOf} from './key-plan.ts';
import type {KeyPlan, KeyTable} from './key-plan.ts';
import {httpMethods} from './request-line.ts';

const inAnyCase = (words: string) => words.replaceAll(/[A-Z]/g, letter => `[${letter}${letter.toLowerCase()}]`);
/** Those of WebDAV, Exchange and Kubernetes. In small letters most are ordinary words. */
const rareMethods =
  'MKCOL|MKCALENDAR|PROPPATCH|REPORT|COPY|MOVE|LOCK|UNLOCK|SEARCH|PRI|RPC_IN_DATA|RPC_OUT_DATA|LIST|WATCH|APPLY';

export const startsWithMethod = new RegExp(`^(?:${inAnyCase(httpMethods)}|${rareMethods})(?: |$)`);
export const startsWithAddress = new RegExp(String.raw`^\[?${address}(?![\w-])`);

/** How many times the latest record has had each repeated key. */
let repeats: {fields: Fields; copies: Map<string, number>} | undefined;

/** Keys that are really ids never repeat, so only so many names are kept. */
const maxDottedNames = 20_000;
const dottedNames = new Map<string, Map<string, string>>();
let dottedCount = 0;

/** Keeping the names spares joining and hashing one for every value. */
function dottedName(parent: string, key: string): string {
  const known = dottedNames.get(parent)?.get(key);
  if (known !== undefined) return known;
  const name = `${parent}.${key}`;
  if (dottedCount++ < maxDottedNames) dottedNames.set(parent, (dottedNames.get(parent) ?? new Map()).set(key, name));
  return name;
}

/** Adds a value under a name that may be taken, as `BatchBuilder.set` does. */
export function setNumbered(fields: Fields, name: string, value: Cell): void {
  if ((fields.get(name) ?? null) === null) return void fields.set(name, value);
  if (repeats?.fields !== fields) repeats = {fields, copies: new Map()};
  const copy = (repeats.copies.get(name) ?? 1) + 1;
  repeats.copies.set(name, copy);
  setNumbered(fields, `${name}_${copy}`, value);
}

export function flattened(object: NestedObject, fields: Fields = new Map(), parent?: string): Fields {
  for (const key in object) {
    const [name, value] = [parent === undefined ? key : dottedName(parent, key), object[key]];
    if (isNested(value) && Object.keys(value).length > 0) flattened(value, fields, name);
    else setNumbered(fields, name, cellOfValue(value));
  }
  return fields;
}

function firstKey(fields: Fields, keys: readonly string[], passes?: (cell: Cell) => boolean): string | undefined {
  for (const key of keys) {
    const cell = fields.get(key) ?? null;
    if (cell !== null && cell !== '' && cell !== '-' && cell !== '?' && (passes?.(cell) ?? true)) return key;
  }
  return undefined;
}

/** Headers come as lists of one value, and journald writes a message with control characters as a list of bytes. */
function textOf(cell: Cell | undefined, field: string): string {
  const text = String(cell);
  if (text[0] !== '[') return text;
  if (field === 'body')
    return /^\[\d{1,3}(?:,\d{1,3}){3}[\d,]*\]$/.test(text)
      ? Buffer.from(text.slice(1, -1).split(',').map(Number)).toString()
      : text;
  return text === '[]' ? '' : (/^\["([^"]*)"/.exec(text)?.[1] ?? text);
}

/** A cloud's envelope has the whole URL, where a server's own log has what follows the host. */
function withoutOrigin(url: string): string {
  return url.replace(/^https?:\/\/[^/?]*\/?/, '/');
}

/** A key named like a time may hold a duration, or only a day or a clock. */
export const wholeTime = /\d[^:]{5,}\d:\d\d|^[1-9]\d{8,}(?:\.\d+)?$/;

function isTime(cell: Cell): boolean {
  return typeof cell === 'string' ? wholeTime.test(cell) : Number(cell) >= 1e8;
}

const isText = (cell: Cell) => typeof cell === 'string';
const isAddress = (cell: Cell) => startsWithAddress.test(String(cell));
const isMethod = (cell: Cell) => startsWithMethod.test(String(cell));
const isStatus = (cell: Cell) => /^[1-5]\d\d$/.test(String(cell));

/** What a value must look like where only its key's usual meaning vouches for it. */
const usualChecks: Partial<Record<string, (cell: Cell) => boolean>> = {
  ip: isAddress,
  method: isMethod,
  request: isMethod,
  status: isStatus,
  duration: isText,
  url: isText,
};

function addKeys(entry: Entry, table: KeyTable, checks?: typeof usualChecks): void {
  const {fields, kind} = entry;
  for (const [field, keys] of table) {
    if (field === 'date' || field === 'clock' || field === 'zone' || (field === 'time' && entry.time !== null))
      continue;
    const key = firstKey(fields, keys, field === 'time' && kind.timeFormat === undefined ? isTime : checks?.[field]);
    if (key === undefined || kind.keys?.[field]?.length === 0) continue;
    const text = textOf(fields.get(key), field);
    addValue(entry, field, field === 'url' && kind.isEnvelope ? withoutOrigin(text) : text, kind);

    if (field === 'time' && kind.timeFormat === undefined && !kind.isUtc) entry.timeKey = key;
  }
}

const kindTables = new WeakMap<Kind, KeyTable>();

/** Adds what the keys that the entry's kind names give. */
export function addKindsKeys(entry: Entry): void {
  const {kind} = entry;
  if (!kindTables.has(kind)) kindTables.set(kind, Object.entries(kind.keys ?? {}));
  addKeys(entry, kindTables.get(kind)!);
}

function addTimeInParts(entry: Entry, kind: Kind): void {
  const {date = [], clock = [], zone = []} = kind.keys ?? {};
  const [day, hour, offset] = [date, clock, zone].map(keys => entry.fields.get(keys[0] ?? '')?.toString());
  if (day !== undefined && hour !== undefined) addGroups(entry, {date: day, clock: hour, zone: offset}, kind);
}

/** Serilog keeps a message's template and its values apart. */
function rendered(template: string, fields: Fields, prefix: string): string {
  return template.replaceAll(/\{[@$]?(\w+)(?:[,:][^}]{0,20})?\}/g, (hole, name: string) =>
    String(fields.get(prefix + name) ?? hole),
  );
}

function isRequest(fields: Fields, {method}: KeyPlan): boolean {
  return firstKey(fields, method, isMethod) !== undefined;
}

/** Adds what the usual names of keys give. */
export function addUsualKeys(entry: Entry, plan = keyPlanOf(entry.fields)): void {
  addKeys(entry, plan.usual, usualChecks);
  if (isRequest(entry.fields, plan)) addKeys(entry, plan.request, usualChecks);
}

export function writtenLevel({fields}: Entry): Cell {
  return fields.get(firstKey(fields, levelKeys) ?? '') ?? null;
}

type KeyedOptions = {
  /** The kind of a record that is of none in the catalogue. */
  otherwise: Kind;
  /** The user's own, which is tried first. */
  own?: Kind;
  /** The kind, where it is known without looking at the keys. */
  known?: Kind;
};

export function keyedEntry(fields: Fields, {otherwise, own, known}: KeyedOptions): Entry {
  let plan = keyPlanOf(fields);
  const named = known ?? (own?.keys && hasKeysOf(own, fields) ? own : plan.kind);
  const kind = named ?? otherwise;
  const entry: Entry = {kind, fields, time: null, ownKeys: fields.size, isClosed: true};
  if (kind.keys) {
    if (kind.keys.date) addTimeInParts(entry, kind);
    addKindsKeys(entry);
    plan = keyPlanOf(fields);
  }
  const levelKey = firstKey(fields, plan.level);
  const messageKey = firstKey(fields, plan.message, isText);
  // A shop's events have keys such as `duration` and `method` too, with other meanings.
  if (named || otherwise.name !== 'json' || levelKey !== undefined || isRequest(fields, plan))
    addUsualKeys(entry, plan);
  else addKeys(entry, plan.time);
  if (levelKey === '@level') addValue(entry, 'level', String(fields.get(levelKey)), kind);
  if (messageKey !== undefined && (messageKey !== 'event' || levelKey !== undefined))
    fill(entry, 'body', fields.get(messageKey)!);
  if (kind.templatePrefix !== undefined && has(entry, 'body'))
    fields.set('body', rendered(String(fields.get('body')), fields, kind.templatePrefix));
  return entry;
}

/** OpenTelemetry wraps each value in its type, and writes a map as a list of keys and values. */
function withoutTypeWrappers(value: unknown): unknown {
  if (Array.isArray(value)) {
    const isMap = value.every(item => isNested(item) && typeof item.key === 'string');
    return isMap
      ? Object.fromEntries((value as NestedObject[]).map(item => [item.key, withoutTypeWrappers(item.value)]))
      : value.map(withoutTypeWrappers);
  }
  if (!isNested(value)) return value;
  const members = Object.entries(value);
  const [key = '', inner] = members[0] ?? [];
  if (members.length === 1 && /^(?:\w+Value|values)$/.test(key))
    return key === 'intValue' && Number.isSafeInteger(Number(inner)) ? Number(inner) : withoutTypeWrappers(inner);
  const plain = members.map(([name, child]) => [name, withoutTypeWrappers(child)] as const);
  return Object.fromEntries(plain.filter(([, child]) => !isNested(child) || Object.keys(child).length > 0));
}

/** The records inside an object's lists, each with the members of the objects around it. Undefined if it has no such list. */
export function listedRecords(object: NestedObject, [list, ...deeper]: readonly string[]): NestedObject[] | undefined {
  if (list === undefined) return [object];
  const {[list]: items, ...rest} = object;
  if (!Array.isArray(items)) return undefined;
  // A reply's paging tokens say nothing of its records.
  const around = Object.fromEntries(
    Object.entries(rest).filter(([key]) => !/^next\w*Token$|^searchedLogStreams$/.test(key)),
  );
  const records = items.filter(isNested).flatMap(item => listedRecords(item, deeper) ?? []);
  const whole = records.map(record => ({...record, ...around}));
  return list === 'resourceLogs' ? whole.map(record => withoutTypeWrappers(record) as NestedObject) : whole;
}
