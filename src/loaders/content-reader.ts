import {hasSignature, takeBytes} from './bytes/chunks.ts';
import {chooseFormat, textKindNames} from './choose-format.ts';
import type {Content, OpenFile} from './content.ts';
import {OptionError} from './errors.ts';
import type {FormatReader} from './formats/format.ts';
import {textFormats} from './formats/index.ts';
import type {Batch, ReadOptions, ReadStart, TimeHint} from './records.ts';
import {refuseBinary} from './bytes/binary.ts';
import {detectEncoding} from './text/encoding.ts';
import type {Newline} from './text/lines.ts';
import {openText, readText} from './text/read-text.ts';
import {textHead} from './text/text-head.ts';

/** What was detected, as plain data. Two reads with equal plans turn the same bytes into the same records. */
export type ReadPlan = {
  format: string;
  /** The kind of most records, where the catalogue has more to say than the format's name. */
  kind?: string;
  time?: TimeHint;
  compression?: string;
  /** `ascii` is UTF-8 whose first 64 KiB do not show it. */
  encoding?: string;
  newline?: Newline;
  layout?: Record<string, unknown>;
};

/** Reads one file, or one entry of a zip file. */
export type ContentReader = {
  plan: ReadPlan;
  notes: string[];
  resumable: boolean;
  firstRow?: string[];
  lines?: readonly string[];
  /** For a caller that has a text file's lines already. */
  lineParser?: {format: FormatReader; options: ReadOptions};
  batches(from?: ReadStart): AsyncIterable<Batch>;
};

export const formatNames = [...textFormats.map(({name}) => name), 'parquet'];

const formatAliases: Record<string, string> = {tsv: 'csv', jsonl: 'json', ndjson: 'json'};

export const emptyReader: ContentReader = {plan: {format: 'empty'}, notes: [], resumable: false, async *batches() {}};

function chosenFormat({inputFormat}: ReadOptions): string | undefined {
  if (inputFormat === undefined) return undefined;
  const name = formatAliases[inputFormat.toLowerCase()] ?? inputFormat.toLowerCase();
  if (formatNames.includes(name) || textKindNames.includes(name)) return name;
  throw new OptionError(
    `--input-format ${inputFormat} is not a format. Choose from: ${formatNames.join(', ')}, or a kind of text log such as redis.`,
  );
}

export async function openContent(file: OpenFile, content: Content, options: ReadOptions): Promise<ContentReader> {
  const {compression} = content;
  const chosen = chosenFormat(options);
  if (content.head.bytes.length === 0) return emptyReader;
  if (chosen === 'parquet' || (chosen === undefined && isParquet(content.head.bytes))) {
    const {readParquet} = await import('./formats/parquet/parquet.ts');
    const batches = () => readParquet(file, content, options);
    return {plan: {format: 'parquet', compression}, notes: [], resumable: false, batches};
  }

  const head = await textHead(content);
  if (chosen === undefined) refuseBinary(head.bytes, content.name);
  const {encoding, note} = await detectEncoding(head.bytes, options.encoding);
  const {textPlan, firstLines} = await openText(content.name, head, encoding);
  if (firstLines.texts.length === 0 && head.isWhole) return emptyReader;
  const {format, formatReader} = chooseFormat(firstLines, options, chosen);
  return {
    plan: {
      format,
      compression,
      encoding,
      newline: textPlan.newline,
      layout: formatReader.layout,
      kind: formatReader.kind,
      time: formatReader.time,
    },
    notes: [...(note === undefined ? [] : [note]), ...(formatReader.notes ?? [])],
    resumable: !formatReader.needsWholeFile,
    firstRow: formatReader.firstRow,
    lines: firstLines.texts,
    lineParser: {format: formatReader, options},
    batches(position: ReadStart = textPlan.start) {
      const from = position.offset < textPlan.start.offset ? textPlan.start : position;
      return readText(takeBytes(content.chunks(from.offset), (position.end ?? Infinity) - from.offset), {
        textPlan,
        formatReader,
        options,
        from,
      });
    },
  };
}

/** The signature is followed by binary data, which sets it apart from a column named `PAR1`. */
function isParquet(head: Buffer): boolean {
  return hasSignature(head, 'PAR1') && /[\0-\x08\x0e-\x1f]/.test(head.toString('latin1', 4, 64));
}
