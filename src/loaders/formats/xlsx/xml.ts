import {SaxesParser} from 'saxes';
import type {Chunks} from '../../bytes/chunks.ts';

export type Attributes = Record<string, string | undefined>;

/** Elements are named without their prefix, which differs from one writer to the next. */
export type XmlHandlers = {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
};

const localName = (name: string) => name.slice(name.indexOf(':') + 1);

/** Parses a chunk at a time, and yields its size after each. Entities that the document declares are not expanded. */
export async function* parseXml(chunks: Chunks, {open, text, close}: XmlHandlers): AsyncIterable<number> {
  const parser = new SaxesParser<{position: false; xmlns: false}>({position: false, xmlns: false});
  const decoder = new TextDecoder();
  if (open) parser.on('opentag', ({name, attributes}) => open(localName(name), attributes));
  if (close) parser.on('closetag', ({name}) => close(localName(name)));
  if (text) for (const event of ['text', 'cdata'] as const) parser.on(event, text);
  for await (const chunk of chunks) {
    parser.write(decoder.decode(chunk, {stream: true}));
    yield chunk.length;
  }
  parser.close();
}

export async function parseWholeXml(chunks: Chunks, handlers: XmlHandlers): Promise<void> {
  for await (const _ of parseXml(chunks, handlers));
}

/** Collects a string from its runs, without the phonetic guides that Japanese text may have. */
export class RichText {
  #text = '';
  #isInText = false;
  #isPhonetic = false;

  open(name: string): void {
    if (name === 'rPh') this.#isPhonetic = true;
    this.#isInText = (name === 't' || name === 'v') && !this.#isPhonetic;
  }

  text(text: string): void {
    if (this.#isInText) this.#text += text;
  }

  close(name: string): void {
    if (name === 'rPh') this.#isPhonetic = false;
    this.#isInText = false;
  }

  /** Control characters are stored as `_x000D_`. */
  take(): string {
    const text = this.#text;
    this.#text = '';
    if (!text.includes('_x')) return text;
    return text.replaceAll(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
  }
}
