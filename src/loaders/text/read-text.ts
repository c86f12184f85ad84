import {BatchBuilder} from '../batch-builder.ts';
import type {Chunks} from '../bytes/chunks.ts';
import type {FirstLines, FormatReader} from '../formats/format.ts';
import type {Batch, Position, ReadOptions} from '../records.ts';
import {decoderFor, bomLength} from './encoding.ts';
import {isBlank, LineSplitter} from './lines.ts';
import type {Newline} from './lines.ts';
import type {TextHead} from './text-head.ts';

/** How a file's bytes become lines. */
export type TextPlan = {encoding: string; newline: Newline; start: Position};

const maxFirstLines = 300;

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
): Promise<{textPlan: TextPlan; firstLines: FirstLines}> {
  const decoder = decoderFor(encoding);
  const bomBytes = bomLength(head.bytes, encoding);
  const start = {offset: head.offset + bomBytes, line: 1};
  const bytes = head.bytes.subarray(bomBytes);
  await decoder.prepare(bytes);
  const newline = bytes.includes('\r') ? newlineOf(decoder.decode(bytes, 0, bytes.length)) : '\n';

  const splitter = new LineSplitter({decoder, newline, from: start});
  const found = await splitter.push(bytes);
  const last = head.isWhole || found.every(({text}) => isBlank(text)) ? await splitter.end() : undefined;
  const all = last ? [...found, last] : found;
  const firstNonBlank = all.findIndex(({text}) => !isBlank(text));
  const lines = all.slice(0, firstNonBlank + maxFirstLines);
  const texts = lines.map(({text}) => text).filter(text => !isBlank(text));
  return {textPlan: {encoding, newline, start}, firstLines: {lines, texts, name}};
}

type ReadTextOptions = {textPlan: TextPlan; formatReader: FormatReader; options: ReadOptions; from: Position};

/** What could still change if the file grew comes last, in a batch of its own. */
export async function* readText(
  chunks: Chunks,
  {textPlan, formatReader, options, from}: ReadTextOptions,
): AsyncIterable<Batch> {
  const builder = new BatchBuilder(options);
  const parser = formatReader.parser(builder);
  const countOddity = (oddity: string) => builder.countOddity(oddity);
  const splitterOptions = {decoder: decoderFor(textPlan.encoding), newline: textPlan.newline, from, countOddity};
  const splitter = formatReader.splitter?.(splitterOptions) ?? new LineSplitter(splitterOptions);
  let settled = from;
  let readError: unknown;

  async function* chunksUntilError(): Chunks {
    try {
      yield* chunks;
    } catch (error) {
      readError = error;
    }
  }

  for await (const chunk of chunksUntilError()) {
    for (const line of await splitter.push(chunk)) parser.line(line);
    settled = {...(parser.pendingStart?.() ?? splitter.next)};
    yield builder.take(settled);
  }

  const last = await splitter.end();
  if (last && readError === undefined) parser.line(last);
  parser.end?.();
  if (last && readError !== undefined) builder.reject(last, 'the file is damaged inside this record', last.text);
  yield builder.take(settled);
  if (readError !== undefined) throw readError;
}
