// The envelopes that are put around each line of a program's output: Docker's JSON, and the prefixes of CRI, Compose
// and the like. They may cut a long line into parts, and interleave the lines of several streams.

import type {TextSpan} from '../batch-builder.ts';
import type {Kind} from '../catalogue/kind.ts';
import {parseObject} from '../formats/json/parse.ts';
import {isTooLong, spanOf, withoutColourCodes} from '../text/lines.ts';
import type {Line} from '../text/lines.ts';
import {addGroups, newEntry} from './entry.ts';
import type {Entry} from './entry.ts';
import {flattened} from './keyed.ts';
import {patternOf} from './pattern.ts';

/** One line as the program wrote it. */
export type ProgramLine = {
  text: string;
  first: Line;
  last: TextSpan;
  /** The envelope's fields. A line that should have had one and has not lacks this. */
  outer?: Entry;
  /** Lines continue only those of their own stream. */
  stream: string;
  isPartial?: boolean;
};

/** Where Docker cuts a line. */
const dockerPartCharacters = 16 * 1024;

function fromDocker(line: Line, kind: Kind, endsLines: boolean): ProgramLine | undefined {
  const object = line.text[0] === '{' ? parseObject(line.text) : '';
  if (typeof object === 'string' || typeof object.log !== 'string') return undefined;
  const {log, stream, time} = object;
  const fields = flattened(object);
  const outer = {kind, fields, time: typeof time === 'string' ? time : null, timeKey: 'time', ownKeys: fields.size};
  const isPartial = !log.endsWith('\n') && (endsLines || log.length === dockerPartCharacters);
  return {text: log.replace(/\r?\n$/, ''), first: line, last: line, outer, stream: String(stream), isPartial};
}

function fromPrefixed(line: Line, kind: Kind): ProgramLine | undefined {
  const text = withoutColourCodes(line.text);
  const prefix = patternOf(kind.prefix!);
  const match = prefix.exec(text);
  if (match === null) return undefined;
  const {partial, time, ...source} = prefix.groups(text)!;
  const outer = newEntry(kind);
  addGroups(outer, {time, ...source}, kind);
  return {
    text: text.slice(match[0]!.length),
    first: line,
    last: line,
    outer,
    stream: Object.values(source).join(' '),
    isPartial: partial !== undefined,
  };
}

/** `endsLines` says that Docker's `log` keeps its line end, so that one without it is a part. Collectors strip it. */
export function unwrap(line: Line, kind: Kind | undefined, endsLines = false): ProgramLine {
  const inner = kind && (kind.prefix === undefined ? fromDocker(line, kind, endsLines) : fromPrefixed(line, kind));
  return inner ?? {text: line.text, first: line, last: line, stream: ''};
}

/** Joins the parts of lines, and gives whole lines in the order of their first parts. */
export class PartJoiner {
  #held: ProgramLine[] = [];
  readonly #open = new Map<string, ProgramLine>();

  get pendingStart(): Line | undefined {
    return this.#held[0]?.first;
  }

  push(part: ProgramLine): ProgramLine[] {
    const open = this.#open.get(part.stream);
    if (open) {
      open.text += part.text;
      open.last = part.last;
    } else this.#held.push(part);
    if (part.isPartial) this.#open.set(part.stream, open ?? part);
    else this.#open.delete(part.stream);
    return this.#open.size === 0 || isTooLong(spanOf(this.#held[0]!.first, part.last)) ? this.end() : [];
  }

  end(): ProgramLine[] {
    const held = this.#held;
    this.#held = [];
    this.#open.clear();
    return held;
  }
}
