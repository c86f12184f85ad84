import type {Position} from '../../records.ts';
import {PendingBytes, codeUnitAligner} from '../../text/lines.ts';
import type {Line, Splitter, SplitterOptions} from '../../text/lines.ts';

const [quote, backslash, comma, lineFeed, space] = [...'"\\,\n '].map(character => character.charCodeAt(0));
const [openBrace, closeBrace, openBracket, closeBracket] = [...'{}[]'].map(character => character.charCodeAt(0));

const wrapper = '{"records":[';

/**
 * Cuts JSON arrays, or objects that follow one another on a line, into their elements. A whole array may be one line
 * of gigabytes, so this works on the bytes and never holds more than one element.
 */
export class ElementSplitter implements Splitter {
  readonly next: Position;
  readonly #options: SplitterOptions;
  readonly #align: (chunk: Buffer) => Buffer;
  readonly #pending = new PendingBytes();
  /** Where the element being read starts. */
  #start: Position | undefined;
  #inArray = false;
  #depth = 0;
  #inString = false;
  #escaped = false;
  /** In a file of `{"Records": [...]}`, the latest characters outside the lists, less spaces. */
  #wrapperMatched: string | undefined;

  constructor(options: SplitterOptions, {isWrapped}: {isWrapped: boolean}) {
    this.#wrapperMatched = isWrapped ? '' : undefined;
    this.next = {...options.from};
    this.#options = options;
    this.#align = codeUnitAligner(options.decoder.unitBytes);
  }

  async push(chunk: Buffer): Promise<Line[]> {
    const {decoder, newline} = this.#options;
    const {unitBytes} = decoder;
    const bytes = this.#align(chunk);
    const isBigEndian = decoder.encoding === 'utf-16be';
    const lineEnd = newline.charCodeAt(0);
    const elements: Line[] = [];
    let from = 0;
    for (let at = 0; at < bytes.length; at += unitBytes) {
      const code = unitBytes === 1 ? bytes[at]! : isBigEndian ? bytes.readUInt16BE(at) : bytes.readUInt16LE(at);
      if (this.#start === undefined && this.#opensElement(code)) {
        this.#start = {offset: this.next.offset + at, line: this.next.line};
        from = at;
      }
      if (code === lineEnd) this.next.line++;
      const ending = this.#start && this.#step(code);
      if (ending === undefined) continue;
      this.#pending.add(bytes.subarray(from, ending === 'after' ? at + unitBytes : at));
      const element = this.#take();
      await decoder.prepare(element.bytes);
      elements.push(this.#decoded(element));
    }
    if (this.#start !== undefined) this.#pending.add(bytes.subarray(from));
    this.next.offset += bytes.length;
    return elements;
  }

  async end(): Promise<Line | undefined> {
    if (this.#start === undefined) return undefined;
    const element = this.#take();
    await this.#options.decoder.prepare(element.bytes);
    return {...this.#decoded(element), ending: ''};
  }

  #opensElement(code: number): boolean {
    if (this.#wrapperMatched !== undefined && !this.#inArray) return !this.#followsWrapper(code);
    if (code === (this.#inArray ? closeBracket : openBracket)) this.#inArray = !this.#inArray;
    else if (code > space! && code !== comma) return true;
    return false;
  }

  /** Passes over what wraps a list, and enters it. Any other member is left to be rejected. */
  #followsWrapper(code: number): boolean {
    if (code <= space! || (code === closeBrace && this.#wrapperMatched === '')) return true;
    const matched = this.#wrapperMatched + String.fromCharCode(code).toLowerCase();
    this.#inArray = matched === wrapper;
    this.#wrapperMatched = wrapper.startsWith(matched) && !this.#inArray ? matched : '';
    return wrapper.startsWith(matched);
  }

  /** Follows one character of an element, and says if the element ends before or after it. */
  #step(code: number): 'before' | 'after' | undefined {
    if (this.#inString && code !== lineFeed) {
      this.#inString = this.#escaped || code !== quote;
      this.#escaped = !this.#escaped && code === backslash;
      return undefined;
    }
    // No string holds a line feed, so a lost quote spoils no more than its line.
    this.#inString = code === quote;
    this.#escaped = false;
    if (code === openBrace || code === openBracket) this.#depth++;
    else if (this.#depth > 0)
      return (code === closeBrace || code === closeBracket) && --this.#depth === 0 ? 'after' : undefined;
    else if (code === closeBracket && this.#inArray) {
      this.#inArray = false;
      return 'before';
    } else if (code === lineFeed || (code === comma && this.#inArray)) return 'before';
    return undefined;
  }

  #take(): Position & {bytes: Buffer; length: number} {
    const start = this.#start!;
    this.#start = undefined;
    return {...start, ...this.#pending.take()};
  }

  #decoded({bytes, ...span}: Position & {bytes: Buffer; length: number}): Line {
    const {decoder, countOddity} = this.#options;
    return {text: decoder.decode(bytes, 0, bytes.length, countOddity), ending: ',', ...span};
  }
}
