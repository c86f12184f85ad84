import type {BatchBuilder} from '../batch-builder.ts';
import type {Position, ReadOptions, TimeHint} from '../records.ts';
import type {Line, Splitter, SplitterOptions} from '../text/lines.ts';

/** The start of a text file. */
export type FirstLines = {
  /** Its first lines, blank ones too. The last may be cut short only if it is the only one. */
  lines: readonly Line[];
  /** The text of the first of them that are not blank. */
  texts: readonly string[];
  /** The file's name, a last resort where the content leaves two formats open. */
  name: string;
};

/** Turns lines into records and rejects. */
export type LineParser = {
  line(line: Line): void;
  /** The start of the lines that it holds back because their record could go on. */
  pendingStart?(): Position | undefined;
  /** No more lines follow: gives up what is held. */
  end?(): void;
};

/** How one file of a format is read. */
export type FormatReader = {
  /** What was decided from the opening, as plain data. */
  layout?: Record<string, unknown>;
  /** The kind of most records, where the catalogue has more to say than the format's name. */
  kind?: string;
  time?: TimeHint;
  notes?: string[];
  /** A table's first row as written, header or not. */
  firstRow?: string[];
  /** Whether a read must begin at the start of the file. */
  needsWholeFile?: boolean;
  /** For text whose records are not found by lines. */
  splitter?: (options: SplitterOptions) => Splitter;
  parser(builder: BatchBuilder): LineParser;
};

export type TextFormat = {
  name: string;
  recognises(firstLines: FirstLines, options: ReadOptions): boolean;
  prepare(firstLines: FirstLines, options: ReadOptions): FormatReader;
};

/** The share of the texts that pass, from 0 to 1. */
export function shareOf(texts: readonly string[], passes: (text: string) => boolean): number {
  return texts.filter(passes).length / Math.max(1, texts.length);
}

/** The lines that could start a record. A stack trace can outnumber them by far, but it is indented. */
export function unindented(texts: readonly string[]): string[] {
  return texts.filter(text => !/^\s/.test(text));
}
