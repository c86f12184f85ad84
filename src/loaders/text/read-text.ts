import {BatchBuilder} from '../batch-builder.ts';
import type {Chunks} from '../bytes/chunks.ts';
import type {FirstLines, FormatReader} from '../formats/format.ts';
import type {Batch, Position, ReadOptions} from '../records.ts';
import {decoderFor, markLength} from './encoding.ts';
import {isBlank, LineSplitter} from './lines.ts';
import type {Newline} from './lines.ts';
import type {TextHead} from './text-head.ts';

/** How a file's bytes become lines. */
export type TextShape = {encoding: string; newline: Newline; start: Position};

const openingLines = 300;

/** A lone CR ends lines only where it ends the first and most others; elsewhere it is a progress bar or a cell's. */
function newlineOf(text: string): Newline {
  const endings = text.match(/\r*\n|\r+(?!$)/g) ?? [];
  const lone = endings.filter(ending => !ending.endsWith('\n')).length;
  if (endings.length === 0) return '\n';
  return !endings[0]!.endsWith('\n') && lone >= endings.length / 2 ? '\r' : '\n';
}

export async function openText(
  name: string,
  head: TextHead,
  encoding: string,
): Promise<{shape: TextShape; opening: FirstLines}> {
  const decoder = decoderFor(encoding);
  const mark = markLength(head.bytes, encoding);
  const start = {offset: head.offset + mark, line: 1};
  const bytes = head.bytes.subarray(mark);
  await decoder.prepare(bytes);
  const newline = bytes.includes('\r') ? newlineOf(decoder.decode(bytes, 0, bytes.length)) : '\n';

  const splitter = new LineSplitter({decoder, newline, from: start});
  const found = await splitter.push(bytes);
  const last = head.isWhole || found.every(({text}) => isBlank(text)) ? await splitter.end() : undefined;
  const all = last ? [...found, last] : found;
  const firstWritten = all.findIndex(({text}) => !isBlank(text));
  const lines = all.slice(0, firstWritten + openingLines);
  const texts = lines.map(({text}) => text).filter(text => !isBlank(text));
  return {shape: {encoding, newline, start}, opening: {lines, texts, name}};
}

type TextRead = {shape: TextShape; reading: FormatReader; options: ReadOptions; from: Position};

/** What could still change if the file grew comes last, in a batch of its own. */
export async function* readText(chunks: Chunks, {shape, reading, options, from}: TextRead): AsyncIterable<Batch> {
  const out = new BatchBuilder(options);
  const parser = reading.parser(out);
  const count = (oddity: string) => out.count(oddity);
  const splitting = {decoder: decoderFor(shape.encoding), newline: shape.newline, from, count};
  const splitter = reading.splitter?.(splitting) ?? new LineSplitter(splitting);
  let settled = from;
  let damage: unknown;

  async function* untilDamage(): Chunks {
    try {
      yield* chunks;
    } catch (error) {
      damage = error;
    }
  }

  for await (const chunk of untilDamage()) {
    for (const line of await splitter.push(chunk)) parser.line(line);
    settled = {...(parser.held?.() ?? splitter.next)};
    yield out.take(settled);
  }

  const last = await splitter.end();
  if (last && damage === undefined) parser.line(last);
  parser.end?.();
  if (last && damage !== undefined) out.reject(last, 'the file is damaged inside this record', last.text);
  yield out.take(settled);
  if (damage !== undefined) throw damage;
}
