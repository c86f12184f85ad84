import type {BatchBuilder, TextSpan} from '../../batch-builder.ts';
import {maxLevels, maxRejectCharacters, tooDeep, tooLong} from '../../limits.ts';
import type {Position} from '../../records.ts';
import {isBlank, isTooLong, spanOf, withoutColourCodes} from '../../text/lines.ts';
import type {Line} from '../../text/lines.ts';
import type {NestedObject} from '../flatten.ts';
import type {LineParser} from '../format.ts';
import {closingQuote} from '../quotes.ts';
import {notJson, parseObject} from './parse.ts';

/** What a line that is whole within a pretty-printed record can start with. */
const startsLikeJson = /^\s*(?:["{}[\],:]|-?\d[\d.eE+-]*\s*(?:[,\]}]|$)|true|false|null|NaN|-?Infinity|$)/;

/** How many brackets are open after a line, or nothing if it cannot be JSON. */
function depthAfter(text: string, depthBefore: number): number | undefined {
  if (!startsLikeJson.test(text)) return undefined;
  let depth = depthBefore;
  for (let at = 0; at < text.length && depth <= maxLevels; at++) {
    const character = text[at];
    if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;
    else if (character === '"' && (at = closingQuote(text, at + 1)) === text.length) return undefined;
  }
  return depth;
}

function indentOf(text: string): number {
  return text.length - text.trimStart().length;
}

/** Objects left in a list without its brackets end in a comma. */
function withoutComma(text: string): string {
  return text.endsWith(',') ? text.slice(0, -1) : text;
}

export type AddObject = (object: NestedObject, span: TextSpan) => void;

/** Reads JSON objects that start on a line of their own, whether they take one line or many. */
export class JsonLinesParser implements LineParser {
  readonly #builder: BatchBuilder;
  readonly #add: AddObject;
  readonly #strays: Required<LineParser>;
  /** The lines of an object that has not closed yet. */
  #pending: Line[] = [];
  #depth = 0;
  /** The first line of a broken object, while the lines inside it go by. Its parts must not pass for records. */
  #broken: {first: Line; reason: string; text: string} | undefined;

  /** `strays` reads the lines that are no JSON. */
  constructor(builder: BatchBuilder, add: AddObject, strays: Required<LineParser>) {
    this.#builder = builder;
    this.#add = add;
    this.#strays = strays;
  }

  pendingStart(): Position | undefined {
    return this.#broken?.first ?? this.#pending[0] ?? this.#strays.pendingStart();
  }

  line(line: Line): void {
    if (this.#pending.length > 0) return this.#continueObject(line);
    if (isBlank(line.text) && !isTooLong(line)) return;
    if (this.#broken !== undefined && this.#isInsideBroken(line)) return;
    const text = withoutColourCodes(line.text).trim();
    if (text[0] !== '{' || isTooLong(line)) return this.#strays.line(line);
    this.#strays.end();

    const object = text.endsWith('}') || text.endsWith('},') ? parseObject(withoutComma(text)) : notJson;
    if (typeof object !== 'string') return this.#add(object, line);
    this.#depth = depthAfter(text, 0) ?? 0;
    if (this.#depth > maxLevels) return this.#builder.reject(line, tooDeep, line.text);
    if (this.#depth > 0) this.#pending = [line];
    else this.#builder.reject(line, line.ending === '' ? 'the last line is incomplete JSON' : object, line.text);
  }

  end(): void {
    while (this.#pending.length > 0) this.#abandonObject('the record is incomplete: it never closes');
    this.#rejectBroken();
    this.#strays.end();
  }

  #continueObject(line: Line): void {
    const span = spanOf(this.#pending[0]!, line);
    this.#pending.push(line);
    if (isTooLong(span)) return this.#abandonObject(tooLong);
    const depth = depthAfter(line.text, this.#depth);
    if (depth === undefined || this.#startsAnother(line)) return this.#abandonObject(notJson);
    if (depth > maxLevels) return this.#abandonObject(tooDeep);
    this.#depth = depth;
    if (depth > 0) return;

    const object = parseObject(
      withoutComma(
        this.#pending
          .map(({text}) => text)
          .join('\n')
          .trim(),
      ),
    );
    if (typeof object === 'string') return this.#abandonObject(object);
    this.#pending = [];
    this.#add(object, span);
  }

  /** An object can open inside another only after a colon, a comma or a bracket. */
  #startsAnother({text}: Line): boolean {
    if (text[0] !== '{') return false;
    const before = this.#pending.findLast((line, at) => at < this.#pending.length - 1 && !isBlank(line.text))!;
    return !':,['.includes(before.text.trimEnd().at(-1)!);
  }

  /** Rejects the object, and reads again any lines that it swallowed. */
  #abandonObject(reason: string): void {
    const [first, ...rest] = this.#pending;
    this.#pending = [];
    this.#broken = {first: first!, reason, text: first!.text};
    for (const line of rest) this.line(line);
  }

  #isInsideBroken({text}: Line): boolean {
    const broken = this.#broken!;
    const indent = indentOf(text);
    const isMember = indent > indentOf(broken.first.text) || text[indent] === '"';
    const isInside = isMember || text[indent] === '}';
    if (isInside && broken.text.length < maxRejectCharacters) broken.text += `\n${text}`;
    if (!isMember) this.#rejectBroken();
    return isInside;
  }

  #rejectBroken(): void {
    if (this.#broken !== undefined) this.#builder.reject(this.#broken.first, this.#broken.reason, this.#broken.text);
    this.#broken = undefined;
  }
}
