import {notAnObject, notJson} from '../../../loaders/formats/json/parse.ts';
import {maxLevels, tooDeep} from '../../../loaders/limits.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {blankLine} from './format.ts';
import type {LineFormat} from './format.ts';
import {textMark, textToken} from './tokens.ts';

const inQuotes = String.raw`((?:[^"\\]++|\\.)*+)`;
/** What the lines inside a pretty-printed record start with. */
const insideRecord = String.raw`^\s*(?:"${inQuotes}"\s*:|[}\]][\s,]*\z)`;
/** Not JSON, but nginx writes it and the loaders read it. */
const byteEscape = String.raw`(?<!\\)(?:\\\\)*\\x\p{XDigit}{2}`;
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
function flattened(entries: Sql): Sql {
  const inner = members(sql`from_json(entry.value, 'map<string, string>')`, sql`entry.key || '.'`);
  const levels = sql`least(length(_text) - length(replace(_text, '{')), ${integer(maxLevels)}) - 1`;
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

/** Whether all the strings of a line close, and some bracket does not. */
function hasOpenBracket(json: Sql): Sql {
  const outside = sql`regexp_replace(${json}, ${`"${inQuotes}"`}, '')`;
  return sql`NOT contains(${outside}, '"') AND regexp_count(${outside}, ${'[{\\[]'}) > regexp_count(${outside}, ${'[}\\]]'})`;
}

export const json: LineFormat = () => ({
  steps: {
    bare: sql`regexp_replace(_text, ${String.raw`^\s+|,?\s*\z`}, '')`,
    // Spark ignores whatever follows an object, but not inside an array.
    objects: sql`from_json('[' || ${withTextMarks(sql`bare`)} || ']', 'array<map<string, string>>', ${strictOptions})`,
    leaves: flattened(members(sql`objects[0]`, sql`''`)),
    _cells: sql`transform_values(map_from_entries(leaves), (_, value) -> ${token(sql`value`)})`,
  },
  rules: [
    blankLine,
    {when: sql`bare RLIKE ${insideRecord}`, status: 'unsupported', reason: 'a JSON record that takes several lines'},
    {when: sql`NOT startswith(bare, '{')`, status: 'rejected', reason: notAnObject},
    {when: sql`leaves IS NULL AND bare RLIKE ${byteEscape}`, status: 'unsupported', reason: 'JSON with \\xNN escapes'},
    {
      when: sql`leaves IS NULL OR size(objects) > 1 OR NOT endswith(bare, '}')`,
      status: 'rejected',
      reason: sql`CASE WHEN NOT _unfinished THEN ${notJson}
        WHEN ${hasOpenBracket(sql`bare`)} THEN 'the record is incomplete: it never closes'
        ELSE 'the last line is incomplete JSON' END`,
    },
    {when: sql`exists(leaves, leaf -> ${isObject(sql`leaf`)})`, status: 'rejected', reason: tooDeep},
    {
      when: sql`size(_cells) < size(leaves)`,
      status: 'unsupported',
      reason: 'a record in which two keys make the same field',
    },
  ],
});
