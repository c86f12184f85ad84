// The members of a JSON object as entries: each a dotted name and a token.

import {maxLevels} from '../../../loaders/limits.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {withValue} from './expressions.ts';
import {textMark, textToken} from './tokens.ts';

export const inQuotes = String.raw`((?:[^"\\]++|\\.)*+)`;
const strictOptions = sql`map('allowSingleQuotes', 'false')`;

/** Read as a map of texts, `"7"` and `7` would be the same. So every string, keys too, first gets the mark of text. */
function withTextMarks(json: Sql): Sql {
  return sql`regexp_replace(${json}, ${`"${inQuotes}"`}, ${`"${textMark}$1"`})`;
}

/** Of a key that is there twice, the last counts. */
function members(object: Sql, prefix: Sql): Sql {
  return sql`transform(map_entries(map_from_entries(map_entries(${object}))),
    member -> struct(${prefix} || substring(member.key, 2) AS key, member.value AS value))`;
}

function isObject(entry: Sql): Sql {
  return sql`COALESCE(startswith(${entry}.value, '{"'), FALSE)`;
}

/** Puts the members of each nested object in its place, under dotted names, a level at a time. */
function flattened(entries: Sql, json: Sql): Sql {
  const inner = members(sql`from_json(entry.value, 'map<string, string>')`, sql`entry.key || '.'`);
  const levels = sql`least(length(${json}) - length(replace(${json}, '{')), ${integer(maxLevels)}) - 1`;
  return sql`aggregate(array_repeat(0, ${levels}), ${entries}, (entries, _) ->
    IF(exists(entries, entry -> ${isObject(sql`entry`)}),
      flatten(transform(entries, entry -> IF(${isObject(sql`entry`)}, ${inner}, array(entry)))), entries))`;
}

/** Spark writes what Python has for numbers that are none with or without quotes, by their depth. */
function token(value: Sql): Sql {
  const unmarked = sql`regexp_replace(${value}, ${`"${textMark}${inQuotes}"`}, '"$1"')`;
  return sql`CASE WHEN startswith(${value}, ${textMark}) THEN ${value}
    WHEN left(${value}, 1) IN ('[', '{') THEN ${textToken(unmarked)}
    WHEN contains(${value}, 'NaN') THEN NULL
    WHEN contains(${value}, 'Infinity') THEN ${textToken(sql`replace(${value}, '"')`)}
    ELSE ${value} END`;
}

/** The objects in a text, or NULL if it is no JSON. Spark ignores whatever follows an object, but not inside an array. */
export function objectsIn(json: Sql): Sql {
  return sql`from_json('[' || ${withTextMarks(json)} || ']', 'array<map<string, string>>', ${strictOptions})`;
}

/** The entries of the first of the objects in a text. */
export function leavesOf(objects: Sql, json: Sql, prefix = ''): Sql {
  return sql`transform(${flattened(members(sql`${objects}[0]`, sql`${prefix}`), json)},
    leaf -> struct(leaf.key AS key, ${token(sql`leaf.value`)} AS value))`;
}

/** The entries of a text that is one object, or else NULL. */
export function objectEntries(json: Sql, prefix: string): Sql {
  return withValue(
    'objects',
    objectsIn(json),
    objects => sql`IF(size(${objects}) = 1, ${leavesOf(objects, json, prefix)}, NULL)`,
  );
}
