import {moneySql, nanosSql} from '../../query/quantities-sql.ts';
import {numberPattern} from '../../query/quantities.ts';
import {call, sql} from '../../query/sql.ts';
import type {Dialect, Sql} from '../../query/sql.ts';
import {checkedPattern} from './backtracking.ts';
import {javaPattern} from './java-pattern.ts';

const wholeNumberText = String.raw`^${numberPattern}\z`;
/** Java would write 5 as `5.0` and ten million as `1.0E7`. */
const plainDigits = `0.${'#'.repeat(24)}`;

function withJavaPatterns({parts}: Sql): Sql {
  return {
    parts: parts.map(part =>
      typeof part === 'object' && 'value' in part ? {value: javaPattern(checkedPattern(String(part.value)))} : part,
    ),
  };
}

export const sparkDialect: Dialect = {
  quote: name => `\`${name.replaceAll('`', '``')}\``,
  placeholder: position => `:p${position}`,
  operations: {
    number: value => sql`try_cast(regexp_extract(CAST(${value} AS STRING), ${wholeNumberText}, 0) AS DOUBLE)`,
    amount(value) {
      const money = moneySql(
        sql`CAST(${value} AS STRING)`,
        (text, pattern) => sql`regexp_replace(${text}, ${pattern}, '')`,
      );
      return sql`COALESCE(${call('number', value)}, ${money})`;
    },
    nanos: nanosSql,
    // Spark holds a mixed field as text.
    mixed: text => text,
    text: value =>
      sql`IF(typeof(${value}) = 'double', format_number(CAST(${value} AS DOUBLE), ${plainDigits}), CAST(${value} AS STRING))`,
    real: value => sql`CAST(${value} AS DOUBLE)`,
    floor: value => sql`CAST(${value} AS BIGINT)`,
    quotient: (dividend, divisor) => sql`(CAST(${dividend} AS BIGINT) div CAST(${divisor} AS BIGINT))`,
    matches: (text, pattern) => sql`regexp_like(${text}, ${withJavaPatterns(pattern)})`,
    extract: (text, pattern) => sql`get(regexp_extract_all(${text}, ${withJavaPatterns(pattern)}, 1), 0)`,
    group: (text, pattern, number) => sql`nullif(regexp_extract(${text}, ${withJavaPatterns(pattern)}, ${number}), '')`,
    contains: (text, needle) => sql`contains(lower(${text}), ${needle})`,
    trimEnd: (text, characters) => sql`trim(TRAILING ${characters} FROM ${text})`,
    // from_json would take a lone object for an array of one.
    jsonPluck: (json, key) =>
      sql`nullif(array_join(transform(
        from_json(regexp_substr(${json}, ${String.raw`(?s)^\s*\[.*`}), 'array<map<string, string>>'), item -> item[${key}]
      ), ' '), '')`,
    clockText: micros => sql`date_format(timestamp_micros(${micros}), "yyyy-MM-dd'T'HH:mm:ss")`,
    percentile: (value, fraction) => sql`percentile(${value}, ${fraction})`,
    kept: query => query,
    computed: rows => rows,
  },
};
