import {OptionError} from '../../errors.ts';
import {isBlank} from '../../text/lines.ts';
import type {Line} from '../../text/lines.ts';
import type {FirstLines} from '../format.ts';
import {RowScanner} from './row-scanner.ts';
import type {CsvDialect} from './row-scanner.ts';

export type CsvRow = {
  cells: string[];
  line: number;
  lastLine: number;
  /** How many cells it has, not counting empty ones at its end. */
  width: number;
};

/** The opening of a file, cut into the rows that are not empty. */
export type CsvSample = {dialect: CsvDialect; rows: CsvRow[]; consistency: number};

export type DetectedCsv = CsvSample & {
  /** Whether a `sep=` line names the delimiter. */
  isDeclared: boolean;
};

/** Where two fit equally well the earlier wins, since commas are the likelier to be inside cells. Hive's is Ctrl+A. */
const delimiters = ['\x01', '\t', ';', ',', '|'];
const delimiterNames: Record<string, string> = {
  tab: '\t',
  '\\t': '\t',
  space: ' ',
  comma: ',',
  semicolon: ';',
  pipe: '|',
};
const separatorLine = /^"?sep=(.)"?[,;\t]*$/i;

export function mostCommon(numbers: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

function rowsOf(lines: readonly Line[], dialect: CsvDialect): CsvRow[] {
  const scanner = new RowScanner(dialect);
  const rows: CsvRow[] = [];
  for (let at = 0; at < lines.length; at++) {
    let last = at;
    let state = scanner.start(lines[at]!.text);
    for (; state === 'open' && last + 1 < lines.length; last++) {
      state = scanner.resume(lines[last]!.ending, lines[last + 1]!.text);
    }
    if (state !== 'whole') continue;
    const {cells} = scanner;
    const width = cells.findLastIndex(cell => !isBlank(cell)) + 1;
    if (width > 0) rows.push({cells, width, line: lines[at]!.line, lastLine: lines[last]!.line});
    at = last;
  }
  return rows;
}

/** `\"` is an escape when more text follows it, and a Windows folder's last character when the cell ends there. */
function escapeOf(texts: readonly string[], delimiter: string): CsvDialect['escape'] {
  const escapes = texts.flatMap(text => (text.includes('\\"') ? [...text.matchAll(/\\"(.)/g)] : []));
  const inText = escapes.filter(([, next]) => next !== delimiter && next !== '"').length;
  return inText > 0 && inText >= escapes.length / 4 ? '\\' : '"';
}

function isPadded(texts: readonly string[], delimiter: string): boolean {
  const first = texts.slice(0, 20);
  if (!first.some(text => text.includes(`${delimiter} `))) return false;
  const pieces = first.flatMap(text => text.split(delimiter).slice(1));
  const nonEmpty = pieces.filter(piece => piece !== '');
  return nonEmpty.length > 0 && nonEmpty.filter(piece => piece.startsWith(' ')).length >= 0.9 * nonEmpty.length;
}

function csvSampleOf(lines: readonly Line[], texts: readonly string[], delimiter: string): CsvSample {
  const dialect = {delimiter, escape: escapeOf(texts, delimiter), padded: isPadded(texts, delimiter)};
  const rows = rowsOf(lines, dialect);
  const lengths = rows.map(({cells}) => cells.length);
  const usual = mostCommon(lengths.filter(length => length > 1));
  // A row of another length is some evidence, and one without the delimiter is none.
  const fit = lengths.reduce((sum, length) => sum + (length === usual ? 1 : length > 1 ? 0.6 : 0), 0);
  return {dialect, rows, consistency: fit / Math.max(1, rows.length)};
}

/** Names above rows of as many words, some of them numbers, as in a VPC flow log. */
function isSpaceSeparated([header = '', ...below]: readonly string[]): boolean {
  const names = header.split(' ');
  if (names.length < 4 || below.length === 0 || !names.every(name => /^[a-z][\w-]*$/i.test(name))) return false;
  const rows = below.slice(0, 20).map(text => text.split(' '));
  return rows.every(cells => cells.length === names.length && cells.some(cell => /^\d+$/.test(cell)));
}

function chosenDelimiter(given: string): string {
  const delimiter = delimiterNames[given.toLowerCase()] ?? given;
  if (delimiter.length === 1 && !/["\r\n]/.test(delimiter)) return delimiter;
  throw new OptionError(`--delimiter ${given} is not one character other than a quote. Try , ; | or tab.`);
}

export function detectCsv(firstLines: FirstLines, given?: string): DetectedCsv {
  const declared = separatorLine.exec(firstLines.texts[0] ?? '')?.[1];
  const lines = firstLines.lines.filter(({text}) => declared === undefined || text !== firstLines.texts[0]);
  const known = given === undefined ? declared : chosenDelimiter(given);
  const present = delimiters.filter(delimiter => firstLines.texts.some(text => text.includes(delimiter)));
  const candidates =
    known === undefined ? (present.length > 0 ? present : [isSpaceSeparated(firstLines.texts) ? ' ' : ',']) : [known];
  const samples = candidates.map(delimiter => csvSampleOf(lines, firstLines.texts, delimiter));
  const best = samples.reduce((best, sample) => (sample.consistency > best.consistency ? sample : best));
  return {...best, isDeclared: declared !== undefined};
}
