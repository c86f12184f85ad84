import type {CsvLayout} from '../../../loaders/formats/csv/parser.ts';
import {headerSpellings} from '../../../loaders/formats/csv/header.ts';
import {commaGroups, decimalComma, pointGroups, spaceGroups} from '../../../loaders/formats/csv/number-styles.ts';
import {totalLabelSource} from '../../../loaders/formats/csv/total-row.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {filled, noEntries, unsure, unsureRecord} from '../kinds/values.ts';
import {lineOfRow} from '../load/order.ts';
import {constant} from '../load/constant.ts';
import {blankLine} from './format.ts';
import type {LineFormat} from './format.ts';
import {objectEntries} from './json-members.ts';
import {textToken, numberPattern} from './tokens.ts';

/** Spark's own CSV reader is not used: it guesses where a row is broken, and cannot say on which line. */
function cellPatterns({delimiter, escape, padded}: CsvLayout) {
  const separator = `\\x{${delimiter.charCodeAt(0).toString(16)}}`;
  const padding = padded && delimiter !== ' ' ? ' *+' : '';
  const inQuotes = escape === '"' ? '(?:[^"]++|"")*+' : String.raw`(?:[^"\\]++|\\["\\]?|"")*+`;
  return {
    separator,
    cell: `\\G(${padding}(?:"${inQuotes}"|(?!"))[^${separator}]*+)${separator}`,
    quoted: String.raw`^${padding}"(${inQuotes})"\s*\z`,
    escaped: escape === '"' ? '"(")' : String.raw`(?:"(?=")|\\)(["\\])`,
  };
}

function unquoted(cell: Sql, layout: CsvLayout): Sql {
  const {quoted, escaped} = cellPatterns(layout);
  const bare = sql`trim(${cell})`;
  return sql`CASE WHEN NOT contains(${cell}, '"') THEN ${bare}
    WHEN ${cell} RLIKE ${quoted} THEN regexp_replace(regexp_extract(${cell}, ${quoted}), ${escaped}, '$1')
    ELSE regexp_replace(${bare}, ${String.raw`(?s)^"(.*)"\z`}, '$1') END`;
}

/** A cell without the separators of its column's style, if it is a number in that style. */
function withoutSeparators(cell: Sql, style: Sql): Sql {
  return sql`CASE WHEN ${style} = 'plain' THEN ${cell}
    WHEN ${style} = 'comma-groups' THEN IF(${cell} RLIKE ${commaGroups.source}, replace(${cell}, ','), ${cell})
    WHEN ${style} = 'text' THEN ''
    WHEN ${cell} RLIKE ${decimalComma.source} OR ${cell} RLIKE ${spaceGroups.source}
      OR (${style} = 'point-groups' AND ${cell} RLIKE ${pointGroups.source})
      THEN replace(regexp_replace(${cell}, ${String.raw`[.\h']`}, ''), ',', '.')
    ELSE ${cell} END`;
}

/** The members of the JSON objects in a column. */
function jsonEntries(column: string): Sql {
  const json = sql`substring(written[${column}], 2)`;
  const members = sql`COALESCE(IF(endswith(${json}, '}'), ${objectEntries(json, `${column}.`)}, NULL), ${unsure})`;
  return sql`IF(startswith(${json}, '{'), ${members}, ${noEntries})`;
}

export const csv: LineFormat = ({layout: found, kind, textFields}) => {
  if (kind !== undefined) return undefined;
  const layout = found as CsvLayout & {added?: {jsonColumns: string[]}};
  const added = layout.added?.jsonColumns.map(jsonEntries);
  const {columns, delimiter, numbers, bodyLine} = layout;
  const {separator, cell} = cellPatterns(layout);
  const width = integer(columns.length);
  const names = constant(columns, 'array<string>');
  const writtenNames = constant(
    headerSpellings(columns).map(spellings => spellings.at(-1)!),
    'array<string>',
  );
  const styles = columns.map((column, at) => (textFields.includes(column) ? 'text' : numbers[at]));
  const style = sql`${constant(styles, 'array<string>')}[at]`;
  const hasOpenQuote = sql`octet_length(array_join(rawCells, ${delimiter})) < octet_length(_text)`;
  const isShort = sql`size(texts) < ${width}`;
  const filledCount = sql`array_max(transform(texts, (text, at) -> IF(text = '', 0, at + 1)))`;
  return {
    steps: {
      rawCells: sql`IF(contains(_text, '"'),
        regexp_extract_all(_text || ${delimiter}, ${cell}), split(_text, ${separator}, -1))`,
      texts: sql`transform(rawCells, cell -> ${unquoted(sql`cell`, layout)})`,
      plain: sql`transform(texts, (text, at) -> ${withoutSeparators(sql`trim(text)`, style)})`,
      written: sql`map_from_arrays(${names}, transform(${names}, (_, at) ->
        IF(plain[at] RLIKE ${numberPattern}, plain[at], ${textToken(sql`NULLIF(texts[at], '')`)})))`,
      _cells: added ? filled(sql`written`, ...added) : sql`written`,
    },
    rules: [
      {when: sql`${lineOfRow} < ${integer(bodyLine)}`, status: 'skipped'},
      blankLine,
      {when: sql`${hasOpenQuote} AND _unfinished`, status: 'rejected', reason: 'a quote opens here and never closes'},
      {when: hasOpenQuote, status: 'unsupported', reason: 'a quoted cell that does not close on its line'},
      {when: sql`texts[0] = '' AND ${filledCount} = 0`, status: 'skipped'},
      {
        when: sql`size(texts) > ${width} AND ${filledCount} > ${width}`,
        status: 'rejected',
        reason: sql`format_string('the row has %d cells, but there are %d columns', ${filledCount}, ${width})`,
      },
      {
        when: sql`${isShort} AND _unfinished`,
        status: 'rejected',
        reason: 'the last line is incomplete: it has too few cells',
      },
      ...(added ? [unsureRecord] : []),
      {when: isShort, status: 'warning', reason: 'rows have fewer cells than the header and were padded'},
      {
        when: sql`${width} > 1 AND (slice(texts, 1, ${width}) = ${names} OR slice(texts, 1, ${width}) = ${writtenNames})`,
        status: 'skipped',
        reason: 'lines repeat the header and were passed over',
      },
      {
        when: sql`${width} > 1 AND forall(${names}, heading -> array_contains(texts, heading))`,
        status: 'rejected',
        reason: 'the header comes again in another order, which the rows below were not read in',
      },
      {
        // A row with a date is a record, and is spared the test of each cell.
        when: sql`NOT _text RLIKE ${String.raw`\d[-/.:]\d+[-/.:]\d`} AND exists(texts, text -> text RLIKE ${`(?iu)${totalLabelSource}`})`,
        status: 'warning',
        reason: 'rows are labelled as a total and were kept, since Spark does not check sums',
      },
    ],
  };
};
