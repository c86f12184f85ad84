import {BatchBuilder} from '../batch-builder.ts';
import type {Chunks} from '../bytes/chunks.ts';
import {ReadError} from '../errors.ts';
import type {FirstLines, FormatReader, LineParser} from '../formats/format.ts';
import type {Batch, Position, ReadOptions, ReadStart} from '../records.ts';
import {decoderFor, bomLength} from './encoding.ts';
import {isBlank, LineSplitter} from './lines.ts';
import type {Line, Newline} from './lines.ts';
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

/** It may hold any number of records, so it is damage and not one bad line. */
function startsGzip({text}: Line): boolean {
  return text.charCodeAt(0) === 0x1f && text.charCodeAt(1) > 127 && text[2] === '\b';
}

/** Apart from the generator below, which V8 would otherwise compile whole, many times over. */
function parseLines(parser: LineParser, lines: readonly Line[]): void {
  for (const line of lines) parser.line(line);
}

type ReadTextOptions = {textPlan: TextPlan; formatReader: FormatReader; options: ReadOptions; from: ReadStart};

/** What could still change if the file grew comes last, in a batch of its own. */
export async function* readText(
  chunks: Chunks,
  {textPlan, formatReader, options, from}: ReadTextOptions,
): AsyncIterable<Batch> {
  const builder = new BatchBuilder(options, from.fields);
  const parser = formatReader.parser(builder);
  const countOddity = (oddity: string) => builder.countOddity(oddity);
  const splitterOptions = {decoder: decoderFor(textPlan.encoding), newline: textPlan.newline, from, countOddity};
  const splitter = formatReader.splitter?.(splitterOptions) ?? new LineSplitter(splitterOptions);
  let settled: Position = from;
  let readError: unknown;
  let gzipLine: number | undefined;

  async function* chunksUntilError(): Chunks {
    try {
      yield* chunks;
    } catch (error) {
      readError = error;
    }
  }

  for await (const chunk of chunksUntilError()) {
    const lines = await splitter.push(chunk);
    gzipLine ??= lines.find(startsGzip)?.line;
    parseLines(parser, lines);
    // Nothing after damage is final, so that a later read finds the damage again.
    if (gzipLine === undefined) settled = {...(parser.pendingStart?.() ?? splitter.next)};
    yield builder.take(settled);
  }

  const last = await splitter.end();
  if (last && readError === undefined) parser.line(last);
  parser.end?.();
  if (last && readError !== undefined) builder.reject(last, 'the file is damaged inside this record', last.text);
  yield builder.take(settled);
  if (readError !== undefined) throw readError;
  if (last && startsGzip(last)) gzipLine ??= last.line;
  if (gzipLine !== undefined) throw new ReadError(`gzip data was appended to its text at line ${gzipLine}`);
}
