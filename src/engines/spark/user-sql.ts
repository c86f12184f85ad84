import type {NamedQuery} from '../../query/engine.ts';
import {UsageError} from '../../query/errors.ts';
import {list, name, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {sparkDialect} from './dialect.ts';

const token = /--[^\r\n]*|\/\*.*?\*\/|r'[^']*'|'(?:[^'\\]|\\.)*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\w+|\s+|./gis;
const comment = /^(?:--|\/\*)/;

const firstKeywords = new Set(['select', 'with', 'values', 'table', 'from', '(']);
/** Each calls a Java method of the user's choice, or can spell a call of one that does. */
const forbiddenFunctions = new Set(['reflect', 'try_reflect', 'java_method', 'identifier']);

function readOnlyError(reason: string): UsageError {
  return new UsageError(`sql is read-only: ${reason}. Write one SELECT over the table log.`);
}

/** Spark would take "user id" for a text, and say nothing. The other engines take it for a name. */
function withSparkQuotes(text: string): string {
  return /^".+"$/s.test(text) ? sparkDialect.quote(text.slice(1, -1).replaceAll('""', '"')) : text;
}

function checkTokens(tokens: readonly string[]): void {
  const words = tokens.filter(text => text.trim() !== '').map(text => text.replaceAll('`', '').toLowerCase());
  if (words[0] === undefined) throw readOnlyError('the statement is empty');
  if (!firstKeywords.has(words[0])) throw readOnlyError(`it does not run ${words[0].toUpperCase()}`);
  for (const [at, word] of words.entries()) {
    const next = words[at + 1];
    if (word === ';') throw readOnlyError('it runs one statement');
    if (word === 'insert' && (next === 'into' || next === 'overwrite')) throw readOnlyError('it does not run INSERT');
    if (forbiddenFunctions.has(word) && next === '(') throw readOnlyError(`it does not call ${word}`);
    if (word === 'using' && next !== '(') throw readOnlyError('it does not run scripts');
  }
}

function definition({name: table, query, fields}: NamedQuery): Sql {
  // Spark's names ignore case, so of `id` and `Id` the second is numbered.
  const taken = new Map<string, number>();
  const columns = fields.map(field => {
    const copy = (taken.get(field.name.toLowerCase()) ?? 0) + 1;
    taken.set(field.name.toLowerCase(), copy);
    return name(copy === 1 ? field.name : `${field.name}:${copy - 1}`);
  });
  return sql`${name(table)} (${list(columns)}) AS (${query})`;
}

/** A user's statement as a subquery, where Spark's grammar allows nothing that writes. */
export function userStatement(statement: string, tables: readonly NamedQuery[]): Sql {
  const tokens = (statement.match(token) ?? []).map(text => (comment.test(text) ? ' ' : withSparkQuotes(text)));
  while (/^[\s;]+$/.test(tokens.at(-1) ?? '')) tokens.pop();
  checkTokens(tokens);
  const query = sql`SELECT * FROM (${{parts: tokens}})`;
  if (tables.length === 0) return query;
  return sql`WITH ${list(tables.map(definition))} ${query}`;
}
