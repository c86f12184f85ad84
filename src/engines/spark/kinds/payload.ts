// `key=value` pairs and JSON inside a message, as in the loaders' `payload.ts`.

import type {Kind} from '../../../loaders/catalogue/kind.ts';
import {levelKeys} from '../../../loaders/catalogue/usual-keys.ts';
import {isLevel, maxPairs, pair, reserved} from '../../../loaders/kinds/payload.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {extracted, inJava, isAmong, matches, re, replaced, withValue} from '../formats/expressions.ts';
import {objectEntries} from '../formats/json-members.ts';
import {numberOrTextToken, textOfToken, textToken} from '../formats/tokens.ts';
import {entries, isRespelled, noEntries, unsure, valueEntries} from './values.ts';

/** Java would take a frame of its stack for each character in quotes. */
const pairPattern = inJava(pair).replace(re`(?:[^"\\]|\\.){0,4000}`, re`(?:[^"\\]++|\\.)*+`);
const maxPairCharacters = 4000;
const objectPattern = re`(?<![^\s:])(\{ ?".*\})$`;

function tokenOfPair(written: Sql): Sql {
  const bare = sql`IF(${matches(written, re`^<[^<>\s]*>$`)}, ${replaced(written, '^<|>$')},
    ${replaced(written, re`^([^(\[]*?)[)\]]{1,3}[,;.]?$|[,;]$`, '$1')})`;
  return sql`IF(startswith(${written}, '"'), ${textToken(sql`NULLIF(${replaced(written, '^"|"$')}, '')`)},
    ${withValue('bare', bare, numberOrTextToken)})`;
}

/** One pair in the middle of a sentence is part of the sentence. */
function pairsIn(text: Sql): Sql {
  return withValue('pairs', sql`regexp_extract_all(${text}, ${pairPattern}, 0)`, pairs => {
    const keys = sql`transform(${pairs}, pair -> substring_index(pair, '=', 1))`;
    const isOdd = sql`size(${pairs}) > ${integer(maxPairs)} OR size(array_distinct(${keys})) < size(${pairs})
      OR exists(${pairs}, pair -> length(pair) > ${integer(maxPairCharacters)} OR ${matches(sql`pair`, re`^[^=]*=".*\\`)})`;
    const endsText = matches(sql`element_at(split(${text}, ${pairPattern}, -1), -1)`, re`^\s*$`);
    const token = withValue('written', extracted(sql`pair`, '=(.*)'), tokenOfPair);
    return sql`CASE WHEN ${isOdd} THEN ${unsure} WHEN size(${pairs}) > 1 OR (size(${pairs}) = 1 AND ${endsText})
      THEN transform(${pairs}, pair -> struct(substring_index(pair, '=', 1) AS key, ${token} AS value)) END`;
  });
}

/** The fields in a message, as entries, or NULL. JSON makes long SQL, so it is left to the loaders unless it is expected. */
export function payloadOf(text: Sql, {hasNoPairs}: Kind, {expectsJson}: {expectsJson: boolean}): Sql {
  const object = expectsJson
    ? sql`COALESCE(${withValue('object', extracted(text, objectPattern), json => objectEntries(json, ''))}, ${unsure})`
    : unsure;
  return sql`CASE WHEN length(${text}) > 50000 OR startswith(${text}, '{') THEN ${unsure}
    WHEN endswith(${text}, '}') AND ${matches(text, objectPattern)} THEN ${object}
    ${hasNoPairs ? sql`` : sql`WHEN contains(${text}, '=') THEN ${pairsIn(text)}`} END`;
}

/** What a payload adds to its record. */
export function payloadEntries(payload: Sql, context: {kind: Kind; cells: Sql}): Sql {
  const [key, text] = [sql`member.key`, textOfToken(sql`member.value`)];
  const value = sql`array(struct(CASE ${key} WHEN 'path' THEN 'url' WHEN 'ip' THEN 'ip' ELSE 'level' END AS name, ${text} AS text))`;
  return sql`COALESCE(flatten(transform(${payload}, member -> CASE
    WHEN ${key} IN ('path', 'ip') AND ${isRespelled(sql`member.value`)} THEN ${unsure}
    WHEN ${key} IN ('path', 'ip') OR (${isAmong(key, levelKeys)} AND ${matches(text, isLevel)})
      THEN ${valueEntries(value, ['url', 'ip', 'level'], context)}
    WHEN ${isAmong(sql`lower(${key})`, [...reserved])} THEN ${noEntries}
    ELSE ${entries([key, sql`member.value`])} END)), ${noEntries})`;
}
