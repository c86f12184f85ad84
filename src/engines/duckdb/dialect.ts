import {render, sql} from '../../query/sql.ts';
import type {Dialect, Sql, Statement} from '../../query/sql.ts';
import {moneySql, nanosSql} from '../../query/quantities-sql.ts';
import {numberPattern} from '../../query/quantities.ts';
import {quote, quoteText} from '../../query/quote.ts';
import {fitsIn64Bits} from '../../ingest/read/value-types.ts';
import {inRe2} from './re2-pattern.ts';

type Bound = Statement['values'][number];

/** Holds a field of both numbers and text. It sorts numbers first, as the other engines do. */
export const mixedType = 'UNION(number DOUBLE, text VARCHAR)';

/** A text in a mixed field. One that is written just as a number would be is that number, so `1` and `"1"` are one value. */
export function mixedText(text: string): string {
  const isInteger = String.raw`regexp_full_match(${text}, '0|-?[1-9]\d*') AND abs(TRY_CAST(${text} AS DOUBLE)) <= ${Number.MAX_SAFE_INTEGER}`;
  const isFraction = String.raw`length(${text}) <= 16 AND regexp_full_match(${text}, '-?(0|[1-9]\d*)\.\d*[1-9]')`;
  return `CASE WHEN ${isInteger} OR ${isFraction} THEN CAST(TRY_CAST(${text} AS DOUBLE) AS ${mixedType})
    WHEN ${text} IS NOT NULL THEN CAST(${text} AS ${mixedType}) END`;
}

/** What the dialect calls and DuckDB lacks. A test of `typeof` is settled once for a statement, not for each row. */
export const macros = String.raw`
  CREATE MACRO as_text(v) AS CASE
    WHEN typeof(v) LIKE 'UNION%' AND starts_with(to_json(v), '{"text"') THEN v::VARCHAR
    WHEN typeof(v) LIKE 'UNION%' OR typeof(v) = 'DOUBLE' THEN regexp_replace(v::VARCHAR, '\.0$', '')
    ELSE v::VARCHAR END;
  CREATE MACRO as_number(v) AS
    TRY_CAST(regexp_extract(v::VARCHAR, '^${numberPattern}$') AS DOUBLE);
  CREATE MACRO as_mixed(v) AS ${mixedText('v')};
  CREATE MACRO json_pluck(v, key) AS list_aggregate(
    list_transform(
      json_extract(CASE WHEN regexp_matches(v, '^\s*\[') AND json_valid(v) THEN v END, '$[*]')::JSON[],
      lambda item: json_extract_string(item, '/' || replace(replace(key, '~', '~0'), '/', '~1'))),
    'string_agg', ' ')`;

/** A value in the form in which the same cell of a log is stored. */
function asStored(value: Bound): Bound {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value;
  return typeof value === 'bigint' && fitsIn64Bits(value) ? value : String(value);
}

function typeOf(stored: Bound): string {
  if (typeof stored === 'string') return 'VARCHAR';
  return typeof stored === 'bigint' ? 'BIGINT' : 'DOUBLE';
}

const operations: Dialect['operations'] = {
  number: value => sql`as_number(${value})`,
  amount(value) {
    const money = moneySql(
      sql`(${value})::VARCHAR`,
      (text, pattern) => sql`regexp_replace(${text}, ${pattern}, '', 'g')`,
    );
    return sql`COALESCE(as_number(${value}), ${money})`;
  },
  nanos: nanosSql,
  mixed: text => sql`as_mixed(${text})`,
  text: value => sql`as_text(${value})`,
  real: value => sql`CAST(${value} AS DOUBLE)`,
  floor: value => sql`CAST(floor(${value}) AS BIGINT)`,
  quotient: (dividend, divisor) => sql`(CAST(${dividend} AS BIGINT) // CAST(${divisor} AS BIGINT))`,
  matches: (text, pattern) => sql`regexp_matches(${text}, ${inRe2(pattern)})`,
  // regexp_extract would give an empty text where nothing matches.
  extract: (text, pattern) => sql`regexp_extract_all(${text}, ${inRe2(pattern)}, 1)[1]`,
  group: (text, pattern, number) =>
    sql`NULLIF(regexp_extract(${text}, ${inRe2(pattern)}, CAST(${number} AS INTEGER)), '')`,
  contains: (text, needle) => sql`contains(lower(${text}), ${needle})`,
  trimEnd: (text, characters) => sql`rtrim(${text}, ${characters})`,
  jsonPluck: (json, key) => sql`json_pluck(as_text(${json}), ${key})`,
  clockText: micros => sql`strftime(make_timestamp(CAST(${micros} AS BIGINT)), '%Y-%m-%dT%H:%M:%S')`,
  percentile: (value, fraction) => sql`quantile_cont(${value}, ${fraction})`,
  kept: query => sql`(${query})`,
  computed: rows => rows,
};

type Rendering = {
  /** Stands for the bound value at a position, counted from 1. */
  marker?(position: number, value: Bound): string;
  kept?(query: Sql): Sql;
};

/** Equal values share a marker, so that DuckDB knows an expression again when it is grouped by. */
export function statementOf(query: Sql, {marker = at => `$${at}`, kept = operations.kept}: Rendering = {}): Statement {
  const positions = new Map<Bound, number>();
  const placeholder = (_: number, given: Bound): string => {
    const value = asStored(given);
    const position = positions.get(value) ?? positions.size + 1;
    positions.set(value, position);
    return `CAST(${marker(position, value)} AS ${typeOf(value)})`;
  };
  const {text} = render(query, {quote, placeholder, operations: {...operations, kept}});
  return {text, values: [...positions.keys()]};
}

/** A query with its values written in. It is only ever shown, never run. */
export function showQuery(query: Sql): string {
  const {text} = render(query, {
    quote,
    operations,
    placeholder: (_, value) => (typeof asStored(value) === 'string' ? quoteText(String(value)) : `(${value})`),
  });
  return text;
}
