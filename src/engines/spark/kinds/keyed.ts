// The common fields that a record's own keys give, as in the loaders' `keyed.ts`.

import {catalogue, kindNamed} from '../../../loaders/catalogue/index.ts';
import type {Kind} from '../../../loaders/catalogue/kind.ts';
import {levelKeys, messageKeys, requestKeys, usualKeys} from '../../../loaders/catalogue/usual-keys.ts';
import {plainKinds} from '../../../loaders/kinds/entry.ts';
import {startsWithAddress, startsWithMethod, wholeTime} from '../../../loaders/kinds/keyed.ts';
import type {KindLayout} from '../../../loaders/kinds/layout.ts';
import {list, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {extracted, isAmong, matches, re, withValue} from '../formats/expressions.ts';
import type {LineParser} from '../formats/format.ts';
import {isText, textOfToken, tokenOf} from '../formats/tokens.ts';
import {constant} from '../load/constant.ts';
import {defaultEntries, entries, filled, hasSql, isRespelled, noEntries, unsure, unsureRecord} from './values.ts';
import {valueEntries, withoutRepeatedBody} from './values.ts';

type Check = (token: Sql) => Sql;

const isMethod: Check = token => matches(textOfToken(token), startsWithMethod);
const isTime: Check = token =>
  sql`IF(${isText(token)}, ${matches(textOfToken(token), wholeTime)}, CAST(${token} AS DOUBLE) >= 1e8)`;

/** What a value must look like where only its key's usual meaning vouches for it. */
function passesUsualCheck(field: Sql, token: Sql): Sql {
  return sql`CASE WHEN ${field} = 'ip' THEN ${matches(textOfToken(token), startsWithAddress)}
    WHEN ${field} IN ('method', 'request') THEN ${isMethod(token)}
    WHEN ${field} = 'status' THEN ${matches(token, re`^'?[1-5]\d\d$`)}
    WHEN ${field} IN ('duration', 'url') THEN ${isText(token)} ELSE TRUE END`;
}

const keyList = (keys: readonly string[] = []) => constant(keys, 'array<string>');

function firstKey(cells: Sql, keys: Sql, passes: Check = () => sql`TRUE`): Sql {
  const token = sql`${cells}[candidate]`;
  return sql`filter(array_intersect(${keys}, map_keys(${cells})),
    candidate -> NOT ${isAmong(
      token,
      ['', '-', '?'].map(text => tokenOf(text)!),
    )} AND ${passes(token)})[0]`;
}

/** Headers come as lists of one value. */
function textOf(token: Sql, field: Sql): Sql {
  const header = re`^'\["([^"]*)"`;
  return sql`CASE WHEN NOT startswith(${token}, ${"'["}) OR ${field} = 'body' THEN ${textOfToken(token)}
    WHEN ${token} = ${"'[]"} THEN '' WHEN ${matches(token, header)} THEN ${extracted(token, header)}
    ELSE ${textOfToken(token)} END`;
}

/** The entries that some keys give, other than a time. */
export function keyEntries(cells: Sql, keys: Record<string, string[]>, kind: Kind): Sql {
  const rules = Object.entries(keys)
    .filter(([name]) => name !== 'time' && kind.keys?.[name]?.length !== 0)
    .map(([name, candidates]) => ({name, candidates}));
  const passes = keys === kind.keys ? undefined : (token: Sql) => passesUsualCheck(sql`rule.name`, token);
  const found = sql`filter(transform(${constant(rules, 'array<struct<name: string, candidates: array<string>>>')},
    rule -> struct(rule.name AS name, ${cells}[${firstKey(cells, sql`rule.candidates`, passes)}] AS token)),
    hit -> hit.token IS NOT NULL)`;
  // A body may be a list of bytes.
  const isOdd = sql`IF(hit.name = 'body', ${matches(sql`hit.token`, re`^'\[\d+,`)}, FALSE)
    OR (NOT startswith(hit.name, 'duration') AND ${isRespelled(sql`hit.token`)})`;
  return withValue('hits', found, hits => {
    const values = sql`transform(${hits}, hit -> struct(hit.name AS name, ${textOf(sql`hit.token`, sql`hit.name`)} AS text))`;
    const names = rules.map(({name}) => name);
    return sql`IF(exists(${hits}, hit -> ${isOdd}), ${unsure}, ${valueEntries(values, names, {kind, cells})})`;
  });
}

function isRequest(cells: Sql): Sql {
  return sql`(${firstKey(cells, keyList([...requestKeys.method!, ...requestKeys.request!]), isMethod)} IS NOT NULL)`;
}

/** Steps that add what the usual names of keys give, where a condition holds. The last is `withUsual`. */
export function usualKeySteps(cells: Sql, kind: Kind, applies: Sql): LineParser['steps'] {
  const common = sql`withCommon`;
  return {
    withCommon: sql`IF(${applies}, ${filled(cells, keyEntries(cells, usualKeys, kind))}, ${cells})`,
    withUsual: sql`IF(${applies} AND ${isRequest(common)}, ${filled(common, keyEntries(common, requestKeys, kind))}, ${common})`,
  };
}

/** The name of the catalogue's kind that a record's keys show, or NULL. */
function kindOf(cells: Sql): Sql {
  const kinds = catalogue.flatMap(({name, needs, lacks = []}) => (needs ? [{name, needs, lacks}] : []));
  const isPresent = sql`needed -> map_contains_key(${cells}, needed)`;
  return sql`filter(${constant(kinds, 'array<struct<name: string, needs: array<string>, lacks: array<string>>>')},
    kind -> forall(kind.needs, ${isPresent}) AND NOT exists(kind.lacks, ${isPresent}))[0].name`;
}

/** What is added to the `members` of records. Those of another kind than their file's are left to the loaders. */
export function keyedParser(layout: KindLayout, otherwise: Kind): LineParser | undefined {
  const kind: Kind = kindNamed(layout.kind) ?? otherwise;
  if (!hasSql(kind) || kind.details || kind.isUtc) return undefined;
  const [members, own, usual] = [sql`members`, sql`withOwn`, sql`withUsual`];
  const levelKey = firstKey(own, keyList(levelKeys));
  const body = withValue('messageKey', firstKey(own, keyList(messageKeys), isText), key => {
    return sql`IF(${key} = 'event' AND levelKey IS NULL, ${noEntries}, ${entries(['body', sql`${own}[${key}]`])})`;
  });
  const timeKey = firstKey(members, keyList([...(kind.keys?.time ?? []), ...usualKeys.time!]), isTime);
  const hasUsualKeys = kind === plainKinds.json ? sql`(levelKey IS NOT NULL OR ${isRequest(own)})` : sql`TRUE`;
  const isOdd = [
    sql`COALESCE(${kindOf(members)}, ${otherwise.name}) <> ${kind.name}`,
    sql`${timeKey} <> ${layout.timeKey}`,
  ];
  return {
    steps: {
      withOwn: kind.keys ? filled(members, keyEntries(members, kind.keys, kind)) : members,
      levelKey,
      ...usualKeySteps(own, kind, hasUsualKeys),
      withBody: filled(usual, body, defaultEntries({kind, cells: usual})),
      _cells: withoutRepeatedBody(sql`withBody`),
    },
    rules: [{when: list([...isOdd, sql`levelKey = '@level'`], ' OR '), status: 'deferred'}, unsureRecord],
  };
}
