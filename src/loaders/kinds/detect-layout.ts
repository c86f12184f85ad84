// Decides from a file's first lines how all of them are read: which envelope they are in, which kinds to try first,
// and which kind the file is said to be.

import type {BatchBuilder} from '../batch-builder.ts';
import {catalogue, kindNamed} from '../catalogue/index.ts';
import type {Kind} from '../catalogue/kind.ts';
import {shareOf} from '../formats/format.ts';
import type {FirstLines, FormatReader, LineParser} from '../formats/format.ts';
import {isBlank, withoutColourCodes} from '../text/lines.ts';
import {lateDatedEntry} from './any-line.ts';
import {unwrap} from './containers.ts';
import {indentedStart, isBanner, isTraceLine} from './continuation.ts';
import {has, isSevere, plainKinds} from './entry.ts';
import type {Entry} from './entry.ts';
import {addEntry, anyKindNamed, storedFields} from './layout.ts';
import type {KindLayout} from './layout.ts';
import {LineReader} from './line-reader.ts';
import {EntryParser} from './parser.ts';
import type {ParserOptions} from './parser.ts';
import {matches} from './pattern.ts';
import {withSimpleLines} from './simple-lines.ts';

const maxSampleLines = 60;
/** After so many lines, with none of any kind, the catalogue is not tried on the rest. */
const maxMisses = 25;
const shapeCharacters = 120;

export type DetectedLayout = {
  /** The kinds that start records, in the order in which to try them. */
  usual: Kind[];
  /** The kind that starts most. */
  main?: Kind;
  /** Of the lines that could start a record, the share that do. */
  share: number;
  hasLateTimes: boolean;
};

/** The most frequent first, and the first seen among equals. */
export function byFrequency<Item>(items: readonly Item[]): [Item, number][] {
  const counts = new Map<Item, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

const detected = new WeakMap<readonly string[], DetectedLayout>();

function detect(all: readonly string[], own?: Kind): DetectedLayout {
  const texts = all
    .map(withoutColourCodes)
    .filter(text => !isTraceLine(text) || indentedStart.test(text))
    .slice(0, maxSampleLines);
  const reader = new LineReader({usual: [], own, allowsUndated: true});
  const entries: (Entry | undefined)[] = [];
  const byShape = new Map<string, Entry | undefined>();
  for (const text of texts) {
    if (entries.length >= maxMisses && !entries.some(Boolean) && !/\d:\d\d/.test(text)) entries.push(undefined);
    else {
      // Lines of one shape are of one kind, and a pattern that runs only once is not compiled to machine code.
      const shape = text
        .slice(0, shapeCharacters)
        .replaceAll(/\d+/g, '0')
        .replaceAll(/[a-z]+/g, 'a');
      if (!byShape.has(shape)) byShape.set(shape, reader.start(text));
      entries.push(byShape.get(shape));
    }
  }
  const found = entries.filter(entry => entry !== undefined);
  const counts = byFrequency(found.map(({kind}) => kind));
  const isDated = (kind: Kind) => found.some(entry => entry.kind === kind && entry.time !== null);
  const seen = counts.filter(([kind, count]) => isDated(kind) || count >= 0.2 * found.length).map(([kind]) => kind);
  const isOwnLine = (text: string) =>
    seen.some(({ignore, leads, continues}) => [ignore, leads, continues].some(source => matches(source, text)));
  // What follows an error is its trace, however long and whatever it looks like.
  const isUnderError = (at: number) =>
    isSevere(entries.findLast((entry, before) => before < at && entry !== undefined));
  const missed = texts.filter(
    (text, at) =>
      entries[at] === undefined &&
      text[0] !== ' ' &&
      !isOwnLine(text) &&
      !isUnderError(at) &&
      !(found.length > 0 && isBanner(text)),
  );
  const late = missed.filter(text => lateDatedEntry(text, {isUsual: true})).length;
  const hasLateTimes = late > 0 && late >= (found.length + missed.length) * 0.3;

  // Lines that only a kind's loose patterns match were counted as plain ones.
  const isLoose = (kind: Kind) =>
    counts.find(([each]) => each === kind)![1] >= 0.1 * found.length && kind.loosePatterns !== undefined;
  const main = seen[0] === plainKinds.dated ? (seen.find(isLoose) ?? seen[0]) : seen[0];
  const listed = catalogue.filter(kind => seen.includes(kind) && kind.patterns !== undefined);
  const usual = main === undefined || listed.includes(main) || main === own ? listed : [main, ...listed];
  return {
    usual,
    main,
    share: (found.length + (hasLateTimes ? late : 0)) / Math.max(1, found.length + missed.length),
    hasLateTimes,
  };
}

export function detectLayout(texts: readonly string[], own?: Kind): DetectedLayout {
  if (own) return detect(texts, own);
  if (!detected.has(texts)) detected.set(texts, detect(texts));
  return detected.get(texts)!;
}

/** Whether a user's kind matches a fair share of the lines that could start a record. */
export function isOfKind(texts: readonly string[], {patterns = []}: Kind): boolean {
  const starts = texts
    .slice(0, maxSampleLines)
    .filter(text => !isTraceLine(text))
    .map(withoutColourCodes);
  return shareOf(starts, text => patterns.some(source => matches(source, text))) >= 0.2;
}

function innerTexts({lines}: FirstLines, container: Kind): string[] {
  const inner = lines.slice(0, 2 * maxSampleLines).map(line => unwrap(line, container));
  return inner.flatMap(({text, outer}) => (outer && !isBlank(text) ? [text] : []));
}

function isDockerLine(text: string): boolean {
  return text.startsWith('{"log":') && text.includes('"stream":') && text.includes('"time":');
}

/** The envelope that most lines are in. Some prefixes say so little that records must be found behind them too. */
export function containerOf(firstLines: FirstLines): Kind | undefined {
  const texts = firstLines.texts.slice(0, 20).map(withoutColourCodes);
  if (shareOf(texts, isDockerLine) > 0.5) return kindNamed('docker');
  return catalogue.find(kind => {
    const {name, prefix} = kind;
    if (prefix === undefined || shareOf(texts, text => matches(prefix, text)) < 0.5) return false;
    if (name === 'timestamps') {
      if (shareOf(texts, text => /^\S+ \{"/.test(text)) > 0.5) return true;
      if (!texts.every(text => !matches(prefix, text) || /^\S+\.\d{9}[Z+-]/.test(text))) return false;
    } else if (name !== 'compose' && name !== 'stern') return true;
    const inner = detectLayout(innerTexts(firstLines, kind));
    if (name === 'stern')
      return inner.share >= 0.5 && shareOf(texts, text => /^(?:\S+ )?\S+-(?:[a-z\d]{4,5}|\d+) /.test(text)) >= 0.5;
    return (
      inner.share >= 0.2 ||
      (name === 'compose' && texts.every(text => !matches(prefix, text) || /^\S+[-_]\d+ +\|[^|]*$/.test(text)))
    );
  });
}

/** The fields that text has always had, which come first. */
const textColumns = ['time', 'stream', 'level', 'message'];
const syslogColumns = ['time', 'host', 'program', 'pid', 'message', 'level', 'msgid', 'structured_data'];

/** What the first records show: the kind of most, where their time is, and the fields that come before any added ones. */
export function summarise(entries: readonly Entry[], fallback: string) {
  const [[main = fallback, count = 0] = []] = byFrequency(entries.map(entry => entry.kind.name));
  // A system log holds the lines of many programs, and is not named after the one that happens to come first.
  const kind =
    (count < 0.8 * entries.length || kindNamed(main)?.programs
      ? entries.find(entry => entry.kind.name === main)?.envelope
      : undefined) ?? main;
  const [[timeKey] = []] = byFrequency(
    entries
      .filter(({time}) => time !== null)
      .map(entry => entry.timeKey ?? (entry.ownKeys !== undefined && has(entry, 'time') ? 'timestamp' : 'time')),
  );
  const ownKeys = entries.flatMap(({fields, ownKeys: count = 0}) => [...fields.keys()].slice(0, count));
  return {kind, timeKey: timeKey ?? 'time', ownKeys: [...new Set(ownKeys)], isTimed: timeKey !== undefined};
}

/** A note for requests with a number that may be how long they took, in a unit that the log does not give. */
export function unitNotes(entries: readonly Entry[]): string[] {
  const requests = entries.filter(entry => has(entry, 'status') && !has(entry, 'duration_ms'));
  const key = ['duration', 'latency', 'elapsed', 'took', 'response_time', 'responseTime', 'time-taken'].find(name =>
    requests.some(({fields}) => typeof fields.get(name) === 'number'),
  );
  return key === undefined
    ? []
    : [
        `The unit of ${key} is not known, so duration_ms is empty; a profile with "keys": {"duration_ms": ["${key}"]}, or duration_s, duration_us or duration_ns, names it.`,
      ];
}

function entryParser(builder: BatchBuilder, options: ParserOptions): LineParser {
  return new EntryParser(
    {
      add: (entry, span) => addEntry(builder, entry, span, options.layout),
      reject: (line, reason, text) => builder.reject(line, reason, text),
      misread: (line, reason, text) => builder.misread(line, reason, text),
      staysText: field => builder.staysText(field),
    },
    options,
  );
}

/** Reads the lines that a parser of one format cannot. It is made when the first of them turns up. */
export function strayParser(
  builder: BatchBuilder,
  layout: () => KindLayout,
  strayReason: string,
): Required<LineParser> {
  let parser: LineParser | undefined;
  return {
    line: line => (parser ??= entryParser(builder, {layout: layout(), strayReason})).line(line),
    pendingStart: () => parser?.pendingStart?.(),
    end: () => parser?.end?.(),
  };
}

export type LayeredOptions = {format: string; container?: Kind; own?: Kind; keepsStrays?: boolean; named?: string};

/** Prepares to read a text file in layers. */
export function layeredReader(
  firstLines: FirstLines,
  {format, container, own, keepsStrays, named}: LayeredOptions,
): FormatReader {
  const found = detectLayout(container ? innerTexts(firstLines, container) : firstLines.texts, own);
  const usual = [...new Set([...anyKindNamed(named ?? ''), ...found.usual])].map(({name}) => name);
  const endsLines =
    (container?.name === 'docker' && firstLines.texts.some(text => text.includes('\\n","stream"'))) || undefined;
  const draft = {
    kind: '',
    timeKey: 'time',
    usual,
    container: container?.name,
    endsLines,
    hasLateTimes: found.hasLateTimes || undefined,
    keepsStrays,
  };

  const entries: Entry[] = [];
  const sink = {add: (entry: Entry) => entries.push(entry), reject() {}, misread() {}, staysText: () => false};
  const parser = new EntryParser(sink, {layout: draft, own});
  for (const line of firstLines.lines) if (entries.length < maxSampleLines) parser.line(line);
  parser.end();
  const {kind, timeKey, ownKeys, isTimed} = summarise(entries, found.main?.name ?? format);
  const layout: KindLayout = {...draft, kind, timeKey};
  const notes = unitNotes(entries);
  const stored = entries.map(entry => storedFields(entry, layout));
  // Scripts name these fields, so a format has them even where no line fills them.
  const isAlways = (field: string) =>
    (format === 'log4j' && field !== 'stream' && !container) ||
    (format === 'syslog' && ['host', 'program', 'pid'].includes(field)) ||
    (format === 'cri' && field === 'level' && stored.some(fields => fields.has('message')));
  const isFilled = (field: string) => stored.some(fields => fields.has(field));
  const base = (format === 'syslog' ? syslogColumns : textColumns).filter(field => isAlways(field) || isFilled(field));
  const columns =
    format === 'logfmt' || container?.name === 'docker'
      ? ownKeys
      : ownKeys.length > 0 && container?.name === 'compose'
        ? [...ownKeys.slice(1), ...base]
        : [...base, ...ownKeys];
  return {
    layout,
    kind,
    notes,
    time: isTimed || (format !== 'logfmt' && ownKeys.length === 0 && !own) ? {field: timeKey} : undefined,
    parser(builder) {
      for (const field of columns) builder.column(field);
      // Without a priority in the header, a level comes from the message.
      if (format === 'syslog' && !firstLines.texts.some(text => text.startsWith('<'))) builder.markAdded('level');
      const parser = entryParser(builder, {layout, own});
      return own ? parser : withSimpleLines(parser, builder, layout);
    },
  };
}
