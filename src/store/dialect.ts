import type {Database} from 'better-sqlite3';
import {sql} from '../query/sql.ts';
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

/** Calling JavaScript for each row costs several times what SQLite's own functions do, so those come first. */
export const sqliteDialect: Dialect = {
  quote,
  placeholder: () => '?',
  operations: {
    number: value => sql`(CASE WHEN typeof(${value}) <> 'text' THEN ${value}
      WHEN (${value}) GLOB '*[0-9]' AND (${value}) GLOB '[-0-9]*' AND json_valid(${value}) THEN (${value}) + 0 END)`,
    text: value => sql`CAST(${value} AS TEXT)`,
    real: value => sql`CAST(${value} AS REAL)`,
    floor: value => sql`CAST(${value} AS INTEGER)`,
    quotient: (dividend, divisor) => sql`((${dividend}) / (${divisor}))`,
    matches(text, pattern) {
      const isLiteral = /^[^\\^$.*+?()[\]{}|]+$/.test(constantText(pattern) ?? '');
      return isLiteral ? sql`(instr(${text}, ${pattern}) > 0)` : sql`regexp(${pattern}, ${text})`;
    },
    extract: (text, pattern) => sql`regexp_extract(${text}, ${pattern})`,
    contains(text, needle) {
      const isPlain = !hasWideCase(constantText(needle) ?? 'é');
      return sql`(instr(${isPlain ? sql`lower` : sql`unicode_lower`}(${text}), ${needle}) > 0)`;
    },
    trimEnd: (text, characters) => sql`rtrim(${text}, ${characters})`,
    jsonPluck: (json, key) => sql`json_pluck(${json}, ${key})`,
    clockText: micros => sql`strftime('%Y-%m-%dT%H:%M:%S', floor(${micros} / 1e6), 'unixepoch')`,
    percentile: (value, fraction) => sql`percentile_cont(${value}, ${fraction})`,
    kept: query => sql`(${query})`,
  },
};

const maxPatternsKept = 100;
const patterns = new Map<unknown, RegExp>();

function compiled(pattern: unknown): RegExp {
  let expression = patterns.get(pattern);
  if (!expression) {
    if (patterns.size >= maxPatternsKept) patterns.clear();
    patterns.set(pattern, (expression = new RegExp(String(pattern))));
  }
  return expression;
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
    text === null || pattern === null ? null : BigInt(compiled(pattern).test(String(text))),
  );
  db.function('regexp_extract', options, (text, pattern) =>
    text === null || pattern === null ? null : (compiled(pattern).exec(String(text))?.[1] ?? null),
  );
  db.function('unicode_lower', options, text => (text === null ? null : String(text).toLowerCase()));
  db.function('json_pluck', options, jsonPluck);
}
