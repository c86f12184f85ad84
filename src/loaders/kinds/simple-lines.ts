// Most lines of most application logs are a whole record that one pattern takes apart: no envelope, no payload and no
// stack trace. This parser puts the groups of such a line straight into their columns, several times as fast as the
// layers do. It holds each line until the next, and hands every other case to the full parser, whose records it must equal.

import type {BatchBuilder} from '../batch-builder.ts';
import type {Kind} from '../catalogue/kind.ts';
import type {LineParser} from '../formats/format.ts';
import {levelAndMessageOf} from '../formats/log4j.ts';
import type {Cell, Position} from '../records.ts';
import type {Line} from '../text/lines.ts';
import {addValue, isPlainGroup, newEntry, plainValue} from './entry.ts';
import {anyKindNamed} from './layout.ts';
import type {KindLayout} from './layout.ts';
import {patternOf} from './pattern.ts';
import type {Pattern} from './pattern.ts';

const maxLineCharacters = 10_000;
const maxCachedHeads = 5000;
const hasMonthName = /[^\d TZ:.,+/-]/;

/** A pattern, and the indexes of its groups in a match. */
type Groups = {
  pattern: Pattern;
  time: number;
  level: number;
  body: number;
  stored: {name: string; at: number; column?: number}[];
};

type SimpleLine = {line: Line; match: readonly (string | undefined)[]; groups: Groups; level: Cell};

function groupsOf(source: string, builder: BatchBuilder): Groups | undefined {
  const names = ['', ...[...source.matchAll(/\(\?<(\w+)>/g)].map(([, name]) => name!)];
  const [time, level] = [names.indexOf('time'), names.indexOf('level')];
  const endsInBody = /\(\?<body>\.\*\)\$?$/.test(source);
  if (
    time < 0 ||
    level < 0 ||
    !endsInBody ||
    !names.every((name, at) => at === time || at === level || isPlainGroup(name))
  ) {
    return undefined;
  }
  const stored = names
    .map((name, at) => ({name, at}))
    .filter(({name, at}) => at > 0 && at !== time && builder.wants(name));
  return {pattern: patternOf(source), time, level, body: names.length - 1, stored};
}

class SimpleLineParser implements LineParser {
  readonly #full: LineParser;
  readonly #builder: BatchBuilder;
  readonly #kind: Kind;
  readonly #patterns: Groups[];
  readonly #wantsMessage: boolean;
  readonly #levels = new Map<string, Cell>();
  /** By the head of a line without its time: what stands before the body in `message`. */
  readonly #messageStarts = new Map<string, string | undefined>();
  #held: SimpleLine | undefined;
  #isFullOpen = false;

  constructor(full: LineParser, builder: BatchBuilder, kind: Kind, patterns: Groups[]) {
    this.#full = full;
    this.#builder = builder;
    this.#kind = kind;
    this.#patterns = patterns;
    this.#wantsMessage = builder.wants('message') || builder.wants('body');
  }

  pendingStart(): Position | undefined {
    return this.#held?.line ?? this.#full.pendingStart?.();
  }

  line(line: Line): void {
    const simple = this.#simple(line);
    if (simple) {
      this.end();
      this.#held = simple;
      return;
    }
    // This line may continue the held one.
    if (this.#held) this.#full.line(this.#held.line);
    this.#held = undefined;
    this.#full.line(line);
    this.#isFullOpen = true;
  }

  end(): void {
    if (this.#isFullOpen) this.#full.end?.();
    if (this.#held) this.#add(this.#held);
    this.#isFullOpen = false;
    this.#held = undefined;
  }

  #simple(line: Line): SimpleLine | undefined {
    const {text} = line;
    if (text.length > maxLineCharacters || text.includes('\x1b')) return undefined;
    for (const groups of this.#patterns) {
      const match = groups.pattern.exec(text);
      if (match === null) continue;
      const body = match[groups.body];
      const level = this.#levelOf(match[groups.level]);
      const isSimple = match[groups.time] && level !== null && body && body !== '-';
      return isSimple && !body.endsWith('}') && !body.includes('=') ? {line, match, groups, level} : undefined;
    }
    return undefined;
  }

  #levelOf(written = ''): Cell {
    let level = this.#levels.get(written);
    if (level === undefined) {
      const entry = newEntry(this.#kind);
      addValue(entry, 'level', written, this.#kind);
      level = entry.fields.get('level') ?? null;
      if (this.#levels.size < maxCachedHeads) this.#levels.set(written, level);
    }
    return level;
  }

  /** Where a level in capitals is in the head, the message does not depend on what the body says. */
  #messageOf(text: string, time: string, body: string): string {
    const headEnd = text.length - body.length;
    if (text.startsWith(time) && /^\w/.test(body)) {
      const head = text.slice(time.length, headEnd);
      // A month's name decides whether the time is cut from the message.
      const key = hasMonthName.test(time) ? time.replaceAll(/\d/g, '') + head : head;
      let start = this.#messageStarts.get(key);
      if (start === undefined && !this.#messageStarts.has(key) && this.#messageStarts.size < maxCachedHeads) {
        const {level = '', message = ''} = levelAndMessageOf(`${text.slice(0, headEnd)}x`) ?? {};
        const isFound =
          /^[A-Z]+$/.test(level) && message.endsWith('x') && head.replace(level, '').length >= message.length - 1;
        start = isFound ? structuredClone(message.slice(0, -1)) : undefined;
        // The key is copied: as a slice, it would keep a whole chunk of the file alive.
        this.#messageStarts.set(structuredClone(key), start);
      }
      if (start !== undefined) return start + body;
    }
    return levelAndMessageOf(text)?.message ?? text;
  }

  #add({line, match, groups, level}: SimpleLine): void {
    const builder = this.#builder;
    const [time, body] = [match[groups.time]!, match[groups.body]!];
    const message = this.#wantsMessage ? this.#messageOf(line.text, time, body) : undefined;
    const record: Cell[] = [];
    for (const field of groups.stored) {
      const {name, at} = field;
      const text = match[at];
      // Where no body is stored, the message is the body.
      if (!text || (text === '-' && at !== groups.level) || (at === groups.body && text === message)) continue;
      const value = at === groups.level ? level : plainValue(name, text);
      builder.set(record, name, value, (field.column ??= builder.column(name)));
    }
    if (message !== undefined) builder.set(record, 'message', message || null);
    builder.set(record, 'time', time);
    builder.add(record, line);
  }
}

/** The same parser, with a short way for the lines of the file's commonest kind if that has no other rules. */
export function withSimpleLines(full: LineParser, builder: BatchBuilder, layout: KindLayout): LineParser {
  const [kind, ...others] = (layout.usual ?? []).flatMap(anyKindNamed);
  if (kind?.name !== layout.kind || layout.container !== undefined || layout.timeKey !== 'time') return full;
  const {name: _name, title: _title, patterns = [], levels: _levels, hasNoPairs: _pairs, ...rules} = kind;
  const changesRecords = others.some(({continues, ignore, leads}) => continues ?? ignore ?? leads);
  const groups = patterns.map(source => groupsOf(source, builder));
  // The first pattern that matches counts, so only those before any other sort can be tried here.
  const leading = groups.slice(0, groups.includes(undefined) ? groups.indexOf(undefined) : undefined) as Groups[];
  const isSimple = Object.keys(rules).length === 0 && !changesRecords && leading.length > 0;
  return isSimple ? new SimpleLineParser(full, builder, kind, leading) : full;
}
