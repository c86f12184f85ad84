import {hasAt} from './bytes/chunks.ts';
import type {Content, OpenFile} from './content.ts';
import {OptionError} from './errors.ts';
import {behindPrefixes, strippingPrefixes} from './formats/compose.ts';
import type {FirstLines, FormatReader, TextFormat} from './formats/format.ts';
import {textFormats} from './formats/index.ts';
import type {Batch, Position, ReadOptions} from './records.ts';
import {refuseBinary} from './text/binary.ts';
import {detectEncoding} from './text/encoding.ts';
import type {Newline} from './text/lines.ts';
import {openText, readText} from './text/read-text.ts';
import {textHead} from './text/text-head.ts';

/** What was detected, as plain data. Two reads with equal plans turn the same bytes into the same records. */
export type ReadPlan = {
  format: string;
  compression?: string;
  /** `ascii` is UTF-8 whose first 64 KiB do not show it. */
  encoding?: string;
  newline?: Newline;
  layout?: Record<string, unknown>;
};

/** Reads one file, or one entry of a zip file. */
export type PartReader = {
  plan: ReadPlan;
  notes: string[];
  resumable: boolean;
  firstRow?: string[];
  lines?: readonly string[];
  batches(from?: Position): AsyncIterable<Batch>;
};

export const formatNames = [...textFormats.map(({name}) => name), 'parquet'];

const formatAliases: Record<string, string> = {tsv: 'csv', jsonl: 'json', ndjson: 'json'};

/** What a container may write. Before anything else, `name | ` is the first cell of a table. */
const composedFormats = ['json', 'access', 'syslog', 'logfmt', 'log4j'];

export const emptyReader: PartReader = {plan: {format: 'empty'}, notes: [], resumable: false, async *batches() {}};

function chosenFormat({inputFormat}: ReadOptions): string | undefined {
  if (inputFormat === undefined) return undefined;
  const name = formatAliases[inputFormat.toLowerCase()] ?? inputFormat.toLowerCase();
  if (formatNames.includes(name)) return name;
  throw new OptionError(`--input-format ${inputFormat} is not a format. Choose from: ${formatNames.join(', ')}.`);
}

function textFormatOf(opening: FirstLines, options: ReadOptions, chosen?: string): TextFormat {
  const describesTable = [options.delimiter, options.header, options.columns].some(given => given !== undefined);
  const name = chosen ?? (describesTable ? 'csv' : undefined);
  return textFormats.find(format => (name === undefined ? format.recognises(opening, options) : format.name === name))!;
}

function readingOf(
  opening: FirstLines,
  options: ReadOptions,
  chosen?: string,
): {format: string; reading: FormatReader} {
  const inner = behindPrefixes(opening);
  const innerFormat = inner && textFormatOf(inner, options, chosen);
  if (inner && innerFormat && composedFormats.includes(innerFormat.name)) {
    const {parser, splitter} = innerFormat.prepare(inner, options);
    const reading: FormatReader = {layout: {prefixed: true}, parser: out => strippingPrefixes(parser(out), out)};
    if (splitter === undefined) return {format: innerFormat.name, reading};
  }
  const format = textFormatOf(opening, options, chosen);
  return {format: format.name, reading: format.prepare(opening, options)};
}

export async function openPart(file: OpenFile, content: Content, options: ReadOptions): Promise<PartReader> {
  const {compression} = content;
  const chosen = chosenFormat(options);
  if (content.head.bytes.length === 0) return emptyReader;
  if (chosen === 'parquet' || (chosen === undefined && isParquet(content.head.bytes))) {
    const {readParquet} = await import('./formats/parquet/parquet.ts');
    const batches = () => readParquet(file, content, options);
    return {plan: {format: 'parquet', compression}, notes: [], resumable: false, batches};
  }

  const head = await textHead(content);
  if (chosen === undefined) refuseBinary(head.bytes);
  const {encoding, note} = await detectEncoding(head.bytes, options.encoding);
  const {shape, opening} = await openText(content.name, head, encoding);
  if (opening.texts.length === 0 && head.isWhole) return emptyReader;
  const {format, reading} = readingOf(opening, options, chosen);
  return {
    plan: {format, compression, encoding, newline: shape.newline, layout: reading.layout},
    notes: [...(note === undefined ? [] : [note]), ...(reading.notes ?? [])],
    resumable: !reading.needsWholeFile,
    firstRow: reading.firstRow,
    lines: opening.texts,
    batches(position = shape.start) {
      const from = position.offset < shape.start.offset ? shape.start : position;
      return readText(content.chunks(from.offset), {shape, reading, options, from});
    },
  };
}

/** The signature is followed by binary data, which sets it apart from a column named `PAR1`. */
function isParquet(head: Buffer): boolean {
  return hasAt(head, 'PAR1') && /[\0-\x08\x0e-\x1f]/.test(head.toString('latin1', 4, 64));
}
