// Reads one line in layers. The line is matched against its file's own kinds, then the rest of the catalogue, and then
// the layouts that code reads. If its kind is an envelope, the body is read in the same way. What a line gives depends
// only on the line and the file's plan, so a read can start at any record.

import {catalogue, kindNamed} from '../catalogue/index.ts';
import type {Kind} from '../catalogue/kind.ts';
import {parseObject} from '../formats/json/parse.ts';
import {logfmtPairs, ltsvPairs, startsWithPair} from '../formats/logfmt.ts';
import type {FieldPairs} from '../formats/line-records.ts';
import {withoutColourCodes} from '../text/lines.ts';
import {afterProgressBar, datedEntry, lateDatedEntry, undatedEntry} from './any-line.ts';
import {accessFields, readCombined} from './combined.ts';
import {indentedStart, startsTrace} from './continuation.ts';
import {addGroups, addValue, fill, has, hasYearAndZone, isSevere, newEntry, plainKinds} from './entry.ts';
import type {Entry, Fields} from './entry.ts';
import {addKindsKeys, flattened, keyedEntry, setNumbered, writtenLevel} from './keyed.ts';
import {patternOf} from './pattern.ts';
import type {Pattern} from './pattern.ts';
import {addPayload} from './payload.ts';

type Candidate = {kind: Kind; pattern: Pattern};

const candidatesOf = (kind: Kind, sources: readonly string[] = []): Candidate[] =>
  sources.map(source => ({kind, pattern: patternOf(source)}));

let allCandidates: Candidate[] | undefined;
const byFirstCharacter = new Map<string, Candidate[]>();

function candidatesFor(text: string): Candidate[] {
  const first = text[0] ?? '';
  let found = byFirstCharacter.get(first);
  if (found === undefined) {
    allCandidates ??= catalogue.flatMap(kind => candidatesOf(kind, kind.patterns));
    byFirstCharacter.set(first, (found = allCandidates.filter(({pattern}) => pattern.canStartWith(first))));
  }
  return found;
}

let allPairCandidates: Candidate[] | undefined;

/** The patterns that have a key in their first word. */
function pairCandidates(): Candidate[] {
  const startsWithKey = (source: string) => /^[^ ]*\w=/.test(source);
  return (allPairCandidates ??= catalogue.flatMap(kind => candidatesOf(kind, kind.patterns?.filter(startsWithKey))));
}

function firstMatch(candidates: readonly Candidate[], text: string): Entry | undefined {
  for (const {kind, pattern} of candidates) {
    const groups = pattern.groups(text);
    if (groups === undefined) continue;
    const entry = newEntry(kind);
    addGroups(entry, 'message' in groups && groups.message === undefined ? {...groups, message: ''} : groups, kind);
    entry.isClosed = groups.status !== undefined && groups.level === undefined;
    return entry;
  }
  return undefined;
}

const accessKind = kindNamed('access')!;
const ltsvKind = kindNamed('ltsv')!;
const programKinds = new Map(catalogue.flatMap(kind => (kind.programs ?? []).map(program => [program, kind] as const)));

function combinedEntry(text: string): Entry | undefined {
  const line = text.includes('] "') ? readCombined(text) : '';
  if (typeof line === 'string' || line.hasOpenQuote) return undefined;
  const own = [...line.cells.map((cell, at) => [accessFields[at]!, cell] as const), ...(line.extras ?? [])];
  const fields: Fields = new Map([...own, ...(line.added ?? [])]);
  return {
    kind: line.kind ?? accessKind,
    fields,
    time: line.cells[0]!,
    timeKey: 'time',
    ownKeys: own.length,
    isClosed: true,
  };
}

function fieldsOf(pairs: FieldPairs): Fields {
  const fields: Fields = new Map();
  for (const [key, value] of pairs) setNumbered(fields, key, value);
  return fields;
}

const repeated = /^(?:last )?message repeated (\d+) times(?:: \[ ?(.*)\])?$/s;
const maxEnvelopes = 3;

/** Puts what an envelope held into the envelope's entry. */
export function addInner(outer: Entry, inner: Entry): void {
  const {fields} = outer;
  const hadTime = outer.time !== null;
  outer.envelope = outer.kind.name;
  const isDay = typeof inner.time !== 'string' || !/^\d\d?:/.test(inner.time);
  if (inner.time !== null && (outer.time === null || (isDay && !hasYearAndZone(outer.time)))) {
    outer.time = inner.time;
    outer.timeKey = hadTime || fields.has(inner.timeKey ?? '') ? undefined : inner.timeKey;
  }
  // A collector gives all of a stream one level, so the line's own says more. But an error is never talked down.
  const level = inner.ownKeys === undefined ? inner.fields.get('level') : writtenLevel(inner);
  if (level && has(outer, 'level') && (!isSevere(outer) || isSevere(inner))) fields.set('level', level);
  let at = 0;
  for (const [field, value] of inner.fields) {
    const isOwn = at++ < (inner.ownKeys ?? 0);
    if (field === 'body') fields.set(field, value);
    else if (field === 'time' && isOwn && hadTime) setNumbered(fields, 'time_2', value);
    else if (isOwn && field !== 'level' && field !== 'message' && fields.get(field) !== value)
      setNumbered(fields, field, value);
    else fill(outer, field, value);
  }
  if (inner.kind !== plainKinds.text && inner.kind !== plainKinds.dated) outer.kind = inner.kind;
}

export type LineReaderOptions = {
  /** The kinds that the file's first lines were of. */
  usual: readonly Kind[];
  /** The user's own kind. */
  own?: Kind;
  /** Whether most of the file's lines have a time, though not at their start. */
  hasLateTimes?: boolean;
  /** Whether a kind without times counts although it is not usual. Elsewhere such a line is part of a message. */
  allowsUndated?: boolean;
  staysText?: (key: string) => boolean;
};

export class LineReader {
  readonly #options: LineReaderOptions;
  readonly #usual: Candidate[];
  readonly #loose: Candidate[];
  readonly #isMostlyPlain: boolean;

  constructor(options: LineReaderOptions) {
    const kinds = options.own ? [options.own, ...options.usual] : options.usual;
    this.#options = options;
    this.#usual = kinds.flatMap(kind => candidatesOf(kind, kind.patterns));
    this.#loose = kinds.flatMap(kind => candidatesOf(kind, kind.loosePatterns));
    this.#isMostlyPlain = options.usual[0] === plainKinds.dated;
  }

  /** The entry that a line starts, if it starts one. It is complete once `finish` has had it. */
  start(text: string): Entry | undefined {
    const entry = this.#start(text, this.#options.allowsUndated ?? false);
    if (entry !== undefined || !text.includes('\r')) return entry;
    for (const rest of afterProgressBar(text)) {
      const found = this.#start(rest, false);
      if (found) return Object.assign(found, {text: rest});
    }
    return undefined;
  }

  /** Adds what the whole of a record shows, given the lines that lead up to its first and those that continue it. */
  finish(entry: Entry, continuation = '', lead = '', depth = 0): Entry {
    const {kind, fields} = entry;
    if (kind.isEnvelope && depth < maxEnvelopes) this.#openEnvelope(entry, continuation, depth);
    else {
      const written = fields.get('body') ?? '';
      const first = String(written);
      if (lead !== '' || continuation !== '') fields.set('body', (lead + first + continuation).replace(/^\s+/, ''));
      for (const source of kind.details ?? []) this.#addDetail(entry, source);
      if (entry.ownKeys === undefined && first !== '')
        addPayload(entry, continuation === '' ? String(fields.get('body')) : first);
      if (entry.ownKeys === undefined && kind.keys) addKindsKeys(entry);
    }
    for (const field in kind.defaults) addValue(entry, field, kind.defaults[field]!, kind);
    return entry;
  }

  keyed(fields: Fields, otherwise: Kind, known?: Kind): Entry {
    return keyedEntry(fields, {otherwise, own: this.#options.own, known});
  }

  #start(text: string, allowsUndated: boolean): Entry | undefined {
    const usual = firstMatch(this.#usual, text);
    if (usual) return usual;
    if (text.charCodeAt(0) <= 32 && !indentedStart.test(text)) return undefined;
    const structured = this.#structured(text) ?? combinedEntry(text);
    if (structured) return structured;
    const plain = this.#isMostlyPlain ? datedEntry(text) : undefined;
    if (plain) return plain;
    // Among pairs, a line of pairs is not tried against the patterns that begin with any word.
    const isPairs = this.#options.usual[0] === plainKinds.logfmt && startsWithPair.test(text);
    const listed = firstMatch(isPairs ? pairCandidates() : candidatesFor(text), text);
    if (listed && (listed.time !== null || allowsUndated)) return listed;
    const loose = firstMatch(this.#loose, text);
    if (loose || text[0] === ' ') return loose;
    const pairs = logfmtPairs(text, this.#options.staysText);
    if (pairs) return {...this.keyed(fieldsOf(pairs), plainKinds.logfmt), isClosed: false};
    return datedEntry(text) ?? lateDatedEntry(text, {isUsual: this.#options.hasLateTimes ?? false});
  }

  #structured(text: string): Entry | undefined {
    const object = text[0] === '{' && text.trimEnd().endsWith('}') ? parseObject(text) : '';
    if (typeof object !== 'string') return this.keyed(flattened(object), plainKinds.json);
    const labelled = ltsvPairs(text);
    if (labelled) return this.keyed(fieldsOf(labelled), ltsvKind);
    // A device may send its pairs with nothing but a syslog priority before them.
    const pairs = text[0] === '<' ? logfmtPairs(text.replace(/^<\d{1,3}>/, '')) : undefined;
    return pairs && this.keyed(fieldsOf(pairs), plainKinds.logfmt);
  }

  #addDetail(entry: Entry, source: string): void {
    const groups = patternOf(source).groups(String(entry.fields.get('body') ?? ''));
    if (groups?.body !== undefined) entry.fields.delete('body');
    if (groups) addGroups(entry, groups, entry.kind);
  }

  #openEnvelope(outer: Entry, continuation: string, depth: number): void {
    const {fields} = outer;
    let text = withoutColourCodes(String(fields.get('body') ?? fields.get('message') ?? '')).trimEnd();
    const [, repeats, original] = repeated.exec(text) ?? [];
    if (repeats !== undefined) fields.set('repeats', Number(repeats));
    text = original ?? text;
    if (text === '') return;
    const lineEnd = text.indexOf('\n');
    const first = lineEnd < 0 ? text : text.slice(0, lineEnd);
    const inner = this.#inner(first, String(fields.get('program') ?? ''));
    // The journal gives all that a service prints one level, and syslog's files have none.
    if (startsTrace(first)) fill(inner, 'level', 'error');
    this.finish(inner, text.slice(first.length) + continuation, '', depth + 1);
    fields.set('body', text + continuation);
    const path = inner.fields.get('path');
    if (typeof path === 'string' && has(inner, 'query')) inner.fields.set('path', path.split('?')[0]!);
    addInner(outer, inner);
  }

  #inner(text: string, program: string): Entry {
    const {own} = this.#options;
    const kind =
      (own?.programs?.includes(program) ? own : programKinds.get(program)) ??
      programKinds.get(/^(?:\/\S*\/)?([^/(]*)/.exec(program)![1]!);
    if (kind === undefined || program === 'kernel') {
      const entry = this.#start(text.replace(/^@cee: ?/, ''), true);
      // Words without `=` make a sentence, even one that starts with a pair.
      const isSentence =
        entry?.kind === plainKinds.logfmt && !has(entry, 'body') && !has(entry, 'level') && !has(entry, 'status');
      if (entry && !isSentence) return entry;
      if (kind === undefined) return undatedEntry(text);
    }
    const entry = newEntry(kind);
    addValue(entry, 'body', text, kind);
    return entry;
  }
}
