import type {CsvLayout} from '../../../loaders/formats/csv/parser.ts';
import {headerSpellings} from '../../../loaders/formats/csv/header.ts';
import type {NumberStyle} from '../../../loaders/formats/csv/number-styles.ts';
import {isTotalLabel} from '../../../loaders/formats/csv/total-row.ts';
import {quoteText} from '../../../query/quote.ts';
import {pathLiteral} from '../parts.ts';
import {spaces} from '../re2-pattern.ts';
import {exactOf, integerPattern, isHuge} from './reader.ts';
import type {NativeField, NativeTable} from './reader.ts';
import type {Segment} from './segments.ts';

/** Numbers with a point or an exponent, as the loaders know them, short of those that could overflow. */
const realPattern = String.raw`-0|-?(?:0|[1-9]\d{0,99})?\.\d{1,99}|-?(?:\d\.\d+[eE][+-]?|\d{1,99}(?:\.\d+)?[eE][+-])\d{1,2}`;

/** Whatever the loaders might take for a number, padded ones too. */
function numberLike(style: NumberStyle): string {
  const plain = String.raw`-?0|${integerPattern}|-?(?:0|[1-9]\d*)?\.\d+|-?(?:\d\.\d+[eE][+-]?|\d+(?:\.\d+)?[eE][+-])\d{1,3}`;
  const grouped = String.raw`-?\d[\d.']*[,${spaces}][\d.,'${spaces}]+(?:[eE][+-]?\d+)?`;
  return quoteText(`[${spaces}]*(?:${style === 'plain' ? plain : `${plain}|${grouped}`})[${spaces}]*`);
}

function fieldOf(name: string, at: number, style: NumberStyle | 'text'): NativeField {
  const [cell, whole] = [`cell_${at}`, `whole_${at}`];
  const isPresent = `${cell} IS NOT NULL`;
  if (style === 'text') return {name, isPresent, text: cell};
  const exact = exactOf(cell, whole);
  return {
    name,
    isPresent,
    exact,
    real: `CASE WHEN regexp_full_match(${cell}, '${realPattern}') THEN ${cell}::DOUBLE END`,
    // Most text starts with a letter or is a time, which spares it the pattern.
    text: `CASE WHEN ${cell} >= 'A' AND ${cell} < '~' THEN ${cell} WHEN contains(${cell}, ':') THEN ${cell}
      WHEN NOT regexp_full_match(${cell}, ${numberLike(style)}) THEN ${cell}
      WHEN ${isHuge(cell, `TRY_CAST(${cell} AS BIGINT)`)} THEN ${cell} END`,
  };
}

/** Whether every quote opens a cell, closes one, or is doubled inside one. Parsers differ on any other. */
function hasPlainQuotes(text: string, {delimiter, escape}: CsvLayout): boolean {
  let open = text.indexOf('"');
  if (open >= 0 && escape === '\\' && text.includes('\\')) return false;
  while (open >= 0) {
    let close = text.indexOf('"', open + 1);
    while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    const [before = '\n', after] = [text[open - 1], text[close + 1]];
    if (close < 0 || (before !== delimiter && before !== '\n')) return false;
    if (after !== delimiter && after !== '\n' && after !== '\r') return false;
    // Spaces inside quotes stay, and DuckDB does not tell which cells had quotes.
    if (text[open + 1] === ' ' || text[close - 1] === ' ') return false;
    open = text.indexOf('"', close + 1);
  }
  return true;
}

/** Only the loaders can tell whether a last row is a total. */
function endsInTotalLabel(block: Buffer, {delimiter}: CsvLayout): boolean {
  const lastLine = block.toString('utf8', block.lastIndexOf('\n', -2) + 1);
  return lastLine.split(delimiter).some(isTotalLabel);
}

function tableOf({path}: Segment, layout: CsvLayout, textFields: readonly string[]): NativeTable {
  const {columns, delimiter, numbers} = layout;
  const cells = columns.map((_, at) => `cell_${at}`);
  // DuckDB finds the line end by itself. Told that it is CRLF, it misreads rows that end in an empty cell.
  const scan = `read_csv(${pathLiteral(path)}, columns = {${cells.map(cell => `${cell}: 'VARCHAR'`).join(', ')}},
    auto_detect = false, header = false, delim = ${quoteText(delimiter)}, quote = '"', escape = '"',
    strict_mode = true, hive_partitioning = false)`;
  const trimmed = cells.map(
    cell =>
      `CASE WHEN prefix(${cell}, ' ') OR suffix(${cell}, ' ') THEN nullif(trim(${cell}, ' '), '') ELSE ${cell} END AS ${cell}`,
  );
  const wholes = cells.map((cell, at) => `TRY_CAST(${cell} AS BIGINT) AS whole_${at}`);
  const repeatsHeader = headerSpellings(columns)
    .slice(0, 2)
    .map((names, at) => `coalesce(cell_${at}, '') IN (${names.map(quoteText).join(', ')})`);
  const isBlank = String.raw`regexp_full_match(concat(${cells.join(', ')}), '[${spaces}\x1a]*')`;
  return {
    from: `(SELECT *, ${wholes.join(', ')} FROM (SELECT ${trimmed.join(', ')} FROM ${scan}))`,
    fields: columns.map((name, at) => fieldOf(name, at, textFields.includes(name) ? 'text' : (numbers[at] ?? 'plain'))),
    isIrregular: `CASE WHEN ${repeatsHeader.join(' AND ')} THEN true WHEN cell_0 >= '!' AND cell_0 < '~' THEN false ELSE ${isBlank} END`,
  };
}

/** How DuckDB reads the lines of a table, unless its cells are padded or a point can mark thousands. */
export function csvLines(layout: CsvLayout, textFields: readonly string[]) {
  if (layout.padded || layout.numbers.includes('point-groups') || !/^[\t!#-~]$/.test(layout.delimiter))
    return undefined;
  return {
    isRegular: (block: Buffer) =>
      !endsInTotalLabel(block, layout) && (!block.includes('"') || hasPlainQuotes(block.toString('latin1'), layout)),
    tableOf: async (segment: Segment) => tableOf(segment, layout, textFields),
  };
}
