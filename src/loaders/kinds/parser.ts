// Gathers lines into records. A record stays open until the next one starts, since a stack trace may follow. Where the
// parts of two streams' lines interleave, their records are held and given up together, so that no record crosses the
// position from which a later read goes on.

import type {TextSpan} from '../batch-builder.ts';
import type {Kind} from '../catalogue/kind.ts';
import {findLevel} from '../formats/entry-parts.ts';
import type {LineParser} from '../formats/format.ts';
import {levelAndMessageOf} from '../formats/log4j.ts';
import {tooLong} from '../limits.ts';
import type {Position} from '../records.ts';
import {isBlank, isTooLong, spanOf, withoutColourCodes} from '../text/lines.ts';
import type {Line} from '../text/lines.ts';
import {undatedEntry} from './any-line.ts';
import {notCombined} from './combined.ts';
import {PartJoiner, unwrap} from './containers.ts';
import type {ProgramLine} from './containers.ts';
import {doubtAbout, isBanner, isBinary, isTraceLine, startsCrash, startsTrace} from './continuation.ts';
import {addValue, has, isSevere, newEntry, plainKinds} from './entry.ts';
import type {Entry} from './entry.ts';
import {writtenLevel} from './keyed.ts';
import {anyKindNamed} from './layout.ts';
import type {KindLayout} from './layout.ts';
import {addInner, LineReader} from './line-reader.ts';
import {matches} from './pattern.ts';

/** Where records go. */
export type EntrySink = {
  add(entry: Entry, span: TextSpan): void;
  reject(line: Position, reason: string, text: string): void;
  misread(line: Position, reason: string, text: string): void;
  staysText(field: string): boolean;
};

export type ParserOptions = {
  layout: KindLayout;
  own?: Kind;
  /** For the odd lines of a file that another parser reads: the reason to reject those that are no record with a time. */
  strayReason?: string;
};

type OpenRecord = ProgramLine & {
  entry?: Entry;
  rejection?: string;
  /** The lines before its first, while that is still to come. */
  lead: string;
  isLeading?: boolean;
  start?: ReturnType<typeof levelAndMessageOf>;
  continuation: string;
  blanks: number;
  doubts?: [line: Line, reason: string][];
};

const withoutLeadingLines = (text: string) => (text[0] === '\n' ? text.replace(/^\n+/, '') : text);

export class EntryParser implements LineParser {
  readonly #sink: EntrySink;
  readonly #options: ParserOptions;
  readonly #reader: LineReader;
  readonly #container: Kind | undefined;
  /** Those of the file's kinds that have lines to ignore, or lines that lead. */
  readonly #kinds: Kind[];
  readonly #parts = new PartJoiner();
  #open: OpenRecord[] = [];
  /** The last line of any open record. */
  #lastLine = 0;

  constructor(sink: EntrySink, options: ParserOptions) {
    const {layout, own} = options;
    const usual = (layout.usual ?? []).flatMap(anyKindNamed);
    this.#sink = sink;
    this.#options = options;
    this.#container = own && layout.container === own.name ? own : anyKindNamed(layout.container ?? '')[0];
    this.#kinds = [own, this.#container, ...usual]
      .filter(kind => kind !== undefined)
      .filter(({ignore, leads}) => ignore ?? leads);
    const staysText = (field: string) => sink.staysText(field);
    this.#reader = new LineReader({
      usual,
      own,
      hasLateTimes: layout.hasLateTimes,
      allowsUndated: layout.container !== undefined,
      staysText,
    });
  }

  pendingStart(): Position | undefined {
    return this.#open[0]?.first ?? this.#parts.pendingStart;
  }

  line(line: Line): void {
    const programLine = unwrap(line, isTooLong(line) ? undefined : this.#container, this.#options.layout.endsLines);
    if (this.#container === undefined) this.#take(programLine);
    else for (const whole of this.#parts.push(programLine)) this.#take(whole);
  }

  end(): void {
    for (const whole of this.#parts.end()) this.#take(whole);
    this.#flush();
  }

  #take(line: ProgramLine): void {
    if (isTooLong(line.first)) return this.#reject(line, tooLong);
    const text = withoutColourCodes(line.text);
    const above = this.#open.findLast(({stream, entry}) => stream === line.stream && entry !== undefined);
    const isTimed = (line.outer?.time ?? null) !== null;
    if (isBlank(text)) {
      if (above && (!isTimed || above.continuation !== '' || !this.#isClosed(above) || startsCrash(above.text)))
        above.blanks++;
      else if (isTimed) this.#begin(line, newEntry(plainKinds.text), '');
      return;
    }
    if (above && !above.isLeading && matches(above.entry!.kind.continues, text)) return this.#join(above, line, text);
    if (this.#kinds.some(({ignore}) => matches(ignore, text))) return this.#closeBefore(line);
    const last = line.outer === undefined ? this.#open.at(-1) : undefined;
    if (last?.outer && last.entry && matches(this.#container?.continues, text)) return this.#join(last, line, text);
    if (this.#container && line.outer === undefined && this.#container.name !== 'compose')
      return this.#reject(
        line,
        this.#container.name === 'cri'
          ? 'the line does not start with a time'
          : `the line lacks the ${this.#container.name} envelope of the others`,
      );

    const entry = this.#reader.start(text);
    if (entry && this.#isRecord(entry, above, line)) return this.#start(line, entry, entry.text ?? text, above);
    const leading = this.#kinds.find(({leads}) => matches(leads, text));
    if (leading && above?.isLeading) return this.#join(above, line, text);
    if (leading) return void Object.assign(this.#begin(line, newEntry(leading), text), {isLeading: true});
    if (above && startsCrash(text) && this.#hidesCrash(above)) return this.#beginCrash(line, text, above);
    if (above && this.#continues(above, text)) return this.#join(above, line, text);
    if (!line.outer && !this.#options.layout.keepsStrays) {
      // Among JSON records, even a banner is rejected.
      if ((this.#options.strayReason ?? notCombined) === notCombined && isBanner(text)) return this.#closeBefore(line);
      return this.#reject(
        line,
        this.#options.strayReason ?? 'the line starts no record, and there is none above for it to continue',
      );
    }
    const stray = startsTrace(text) ? newEntry(plainKinds.text) : undatedEntry(text);
    if (startsTrace(text)) stray.fields.set('level', 'error').set('body', text);
    else if (line.outer) addValue(stray, 'level', findLevel(text)?.level ?? '', stray.kind);
    this.#begin(line, stray, text);
  }

  /** JSON or pairs with neither a time nor a level are more likely something that the record above prints. */
  #isRecord(entry: Entry, above: OpenRecord | undefined, {outer}: ProgramLine): boolean {
    if (entry.time !== null) return true;
    if (this.#options.strayReason !== undefined) return entry.kind === plainKinds.json && writtenLevel(entry) !== null;
    if (entry.ownKeys === undefined || outer !== undefined || above === undefined) return true;
    return (
      this.#options.layout.usual?.[0] === entry.kind.name ||
      above.entry!.ownKeys !== undefined ||
      writtenLevel(entry) !== null ||
      has(entry, 'status')
    );
  }

  /** Whether only a stack trace may join a record. Where every line has a time from its envelope, each is a record. */
  #isClosed({entry, outer}: OpenRecord): boolean {
    if (entry!.isClosed || this.#options.layout.keepsStrays) return true;
    return outer !== undefined && (entry!.time === null || entry!.ownKeys !== undefined);
  }

  #continues(above: OpenRecord, text: string): boolean {
    if (above.isLeading || !this.#isClosed(above)) return true;
    if (above.entry!.isClosed && !above.outer && !this.#options.layout.keepsStrays && has(above.entry!, 'status'))
      return isTraceLine(text) && this.#options.strayReason === undefined;
    return startsTrace(text) ? above.continuation !== '' || isSevere(above.entry!) : isTraceLine(text);
  }

  /** Whether a crash would join a record that is no error, and so count as none. */
  #hidesCrash(above: OpenRecord): boolean {
    return (
      !above.isLeading &&
      !isSevere(above.entry) &&
      this.#options.strayReason === undefined &&
      !this.#options.layout.keepsStrays
    );
  }

  /** A crash has no time of its own and takes the last one, so the record above stays open for a later read to start at. */
  #beginCrash(line: ProgramLine, text: string, above: OpenRecord): void {
    const entry = {...newEntry(plainKinds.text), time: line.outer?.time ? null : above.entry!.time};
    entry.fields.set('level', 'error').set('body', text);
    this.#lastLine = Math.max(this.#lastLine, line.first.line);
    this.#begin(line, entry, text);
  }

  #start(line: ProgramLine, entry: Entry, text: string, above: OpenRecord | undefined): void {
    if (above?.entry!.kind.takesNextTime) above.entry!.time ??= entry.time;
    if (above?.isLeading && above.entry!.kind === entry.kind) {
      Object.assign(above, {
        entry,
        lead: above.text + above.continuation,
        text,
        continuation: '',
        blanks: 0,
        isLeading: false,
      });
      this.#extend(above, line);
    } else this.#begin(line, entry, text);
  }

  #begin(line: ProgramLine, entry: Entry | undefined, text: string): OpenRecord {
    this.#closeBefore(line);
    const {first, last, outer, stream} = line;
    const record: OpenRecord = {
      text,
      first,
      last,
      outer,
      stream,
      entry,
      start: undefined,
      lead: '',
      continuation: '',
      blanks: 0,
    };
    if (entry && entry.ownKeys === undefined && !entry.fields.has('message')) record.start = levelAndMessageOf(text);
    this.#open.push(record);
    this.#extend(record, line);
    return record;
  }

  #reject(line: ProgramLine, rejection: string): void {
    this.#begin(line, undefined, line.text).rejection = rejection;
  }

  #extend(record: OpenRecord, {last}: ProgramLine): void {
    record.last = last;
    this.#lastLine = Math.max(this.#lastLine, last.line);
  }

  #join(record: OpenRecord, line: ProgramLine, text: string): void {
    this.#extend(record, line);
    if (isTooLong(spanOf(record.first, record.last))) return;
    record.continuation += '\n'.repeat(record.blanks + 1) + text;
    record.blanks = 0;
    const entry = record.entry!;
    const isExpected = record.isLeading || record.outer !== undefined || matches(entry.kind.continues, text);
    const doubt = isBinary(text)
      ? 'the line is binary data, not text'
      : isExpected
        ? undefined
        : doubtAbout(text, {isUnderError: isSevere(entry)});
    if (doubt !== undefined) (record.doubts ??= []).push([line.first, doubt]);
  }

  #closeBefore({first}: ProgramLine): void {
    if (first.line > this.#lastLine) this.#flush();
  }

  #flush(): void {
    for (const record of this.#open) {
      const span = spanOf(record.first, record.last);
      const rejection = record.rejection ?? (isTooLong(span) ? tooLong : undefined);
      if (rejection !== undefined) this.#sink.reject(record.first, rejection, record.first.text);
      else {
        this.#sink.add(this.#finished(record), span);
        for (const [line, reason] of record.doubts ?? []) this.#sink.misread(line, reason, line.text);
      }
    }
    this.#open = [];
  }

  #finished(record: OpenRecord): Entry {
    const {outer, text, lead, continuation} = record;
    const entry = record.entry!;
    const {kind, fields} = entry;
    const isText = entry.ownKeys === undefined && (kind !== this.#options.own || has(entry, 'message'));
    const messageKey = fields.has('message') ? 'message' : fields.has('msg') ? 'msg' : undefined;
    // Under an envelope with a time, the message is the whole line, as that envelope has it.
    const isWhole = outer !== undefined && outer.time !== null && outer.kind.name !== 'compose';
    const start = isText && messageKey === undefined && lead === '' ? record.start : undefined;
    if (start?.level && !kind.isEnvelope && !has(entry, 'level') && !has(entry, 'status'))
      addValue(entry, 'level', start.level, kind);
    const message = messageKey
      ? (fields.get(messageKey) ?? '')
      : start && !isWhole
        ? start.message
        : lead === ''
          ? text
          : `${lead}\n${text}`;

    this.#reader.finish(entry, continuation, lead);
    if (
      isText ||
      (continuation !== '' && entry.ownKeys !== undefined) ||
      (outer?.kind.prefix && isWhole && has(entry, 'protocol') && !messageKey)
    ) {
      const key = messageKey ?? (kind === plainKinds.logfmt ? 'msg' : 'message');
      fields.set(
        key,
        withoutLeadingLines(isText || messageKey ? `${message}${continuation}` : continuation || text) || null,
      );
    }
    if (outer === undefined) return entry;
    if (outer.fields.has('log'))
      outer.fields.set('log', `${record.text}${continuation}${this.#options.layout.endsLines ? '\n' : ''}`);
    const ownKeys = outer.fields.size + (entry.ownKeys ?? 0);
    addInner(outer, entry);
    return {...outer, ownKeys};
  }
}
