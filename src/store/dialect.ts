import type {Database} from 'better-sqlite3';
import {readMoney, readNanos, readNumber} from '../query/quantities.ts';
import {compileRegex} from '../query/regex/compile.ts';
import type {Match} from '../query/regex/compile.ts';
import {render, sql} from '../query/sql.ts';
import type {Dialect, Sql} from '../query/sql.ts';
import {quote} from '../query/quote.ts';

/** The text of an argument that is nothing but one bound text. */
function constantText({parts}: Sql): string | undefined {
  const [part, ...others] = parts.filter(piece => piece !== '');
  const isValue = others.length === 0 && typeof part === 'object' && 'value' in part;
  return isValue && typeof part.value === 'string' ? part.value : undefined;
}

/** SQLite knows the case of ASCII letters only. */
function hasWideCase(text: string): boolean {
  const wide = text.replaceAll(/[\0-\x7f]/g, '');
  return wide !== wide.toUpperCase();
}

/** SQLite's own reading of numbers in text would take `007` and `12e456`. */
function numberOr(value: Sql, otherwise: Sql): Sql {
  return sql`(CASE WHEN typeof(${value}) <> 'text' THEN ${value}
    WHEN (${value}) GLOB '[-0-9]*' AND (${value}) GLOB '*[0-9]' AND json_valid(${value})
      THEN CASE WHEN (${value}) GLOB '*[eE]*' THEN read_number(${value}) ELSE (${value}) + 0 END
    ELSE ${otherwise} END)`;
}

function mixed(value: Sql): Sql {
  const isInteger = sql`CAST(CAST(${value} AS INTEGER) AS TEXT) = ${value}`;
  const isFraction = sql`length(${value}) <= 16 AND (${value}) GLOB '*.*[1-9]' AND (${value}) NOT GLOB '*[^-.0-9]*' AND json_valid(${value})`;
  return sql`(CASE WHEN typeof(${value}) = 'text' AND (${value}) GLOB '[-0-9]*' AND (${isInteger} OR ${isFraction})
    THEN (${value}) + 0 ELSE ${value} END)`;
}

/** The operation `mixed` for a view's column, so that `1` and `"1"` are one value. */
export function mixedColumn(column: string): string {
  return render(mixed({parts: [{name: column}]}), sqliteDialect).text;
}

/** Calling JavaScript for each row costs several times what SQLite's own functions do, so those come first. */
export const sqliteDialect: Dialect = {
  quote,
  placeholder: () => '?',
  operations: {
    number: value => numberOr(value, sql`NULL`),
    amount: value =>
      numberOr(
        value,
        sql`CASE WHEN (${value}) NOT GLOB '*[a-z]*' AND (${value}) GLOB '*[0-9]*' THEN read_money(${value}) END`,
      ),
    nanos: text => sql`read_nanos(${text})`,
    mixed,
    text: value => sql`CAST(${value} AS TEXT)`,
    real: value => sql`CAST(${value} AS REAL)`,
    floor: value => sql`CAST(${value} AS INTEGER)`,
    quotient: (dividend, divisor) => sql`((${dividend}) / (${divisor}))`,
    matches(text, pattern) {
      const isLiteral = /^[^\\^$.*+?()[\]{}|]+$/.test(constantText(pattern) ?? '');
      return isLiteral ? sql`(instr(${text}, ${pattern}) > 0)` : sql`regexp(${pattern}, ${text})`;
    },
    extract: (text, pattern) => sql`regexp_extract(${text}, ${pattern})`,
    group: (text, pattern, number) => sql`NULLIF(regexp_group(${text}, ${pattern}, ${number}), '')`,
    contains(text, needle) {
      const isPlain = !hasWideCase(constantText(needle) ?? 'é');
      return sql`(instr(${isPlain ? sql`lower` : sql`unicode_lower`}(${text}), ${needle}) > 0)`;
    },
    trimEnd: (text, characters) => sql`rtrim(${text}, ${characters})`,
    jsonPluck: (json, key) => sql`json_pluck(${json}, ${key})`,
    clockText: micros => sql`strftime('%Y-%m-%dT%H:%M:%S', floor(${micros} / 1e6), 'unixepoch')`,
    percentile: (value, fraction) => sql`percentile_cont(${value}, ${fraction})`,
    kept: query => sql`(${query})`,
    computed: rows => rows,
  },
};

let lastMatch: {text: unknown; pattern: unknown; match: Match | null} | undefined;

/** A row's groups are asked for one after another, so the last match is kept. */
function regexpGroup(text: unknown, pattern: unknown, group: unknown): string | null {
  if (text === null || pattern === null) return null;
  if (!lastMatch || lastMatch.text !== text || lastMatch.pattern !== pattern) {
    lastMatch = {text, pattern, match: compileRegex(String(pattern)).exec(String(text))};
  }
  return lastMatch.match?.[Number(group)] ?? null;
}

/** A whole number goes back as an integer, as it would be stored. */
function reading(read: (text: string) => number | undefined): (text: unknown) => number | bigint | null {
  return text => {
    const number = text === null ? undefined : read(String(text));
    return Number.isSafeInteger(number) ? BigInt(number ?? 0) : (number ?? null);
  };
}

function jsonPluck(json: unknown, key: unknown): string | null {
  if (typeof json !== 'string' || !/^\s*\[/.test(json)) return null;
  try {
    const items: (Record<string, unknown> | null)[] = JSON.parse(json);
    const values = items
      .map(item => (typeof item === 'object' && item && Object.hasOwn(item, String(key)) ? item[String(key)] : null))
      .filter(value => value !== null);
    return values.length === 0 ? null : values.map(v => (typeof v === 'string' ? v : JSON.stringify(v))).join(' ');
  } catch {
    return null;
  }
}

/** Adds what the dialect calls and SQLite lacks. `regexp` also gives a user's own SQL the REGEXP operator. */
export function addFunctions(db: Database): void {
  const options = {deterministic: true, safeIntegers: true};
  db.function('regexp', options, (pattern, text) =>
    text === null || pattern === null ? null : BigInt(compileRegex(String(pattern)).test(String(text))),
  );
  db.function('regexp_extract', options, (text, pattern) => regexpGroup(text, pattern, 1));
  db.function('regexp_group', options, regexpGroup);
  db.function('read_number', options, reading(readNumber));
  db.function('read_money', options, reading(readMoney));
  db.function('read_nanos', options, reading(readNanos));
  db.function('unicode_lower', options, text => (text === null ? null : String(text).toLowerCase()));
  db.function('json_pluck', options, jsonPluck);
}
