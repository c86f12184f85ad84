// The loaders' `addValue`, in SQL. A value gives an array of entries, each a field and its token, which `filled` adds to
// a record's cells. A value too odd for SQL gives the entry `unsure`, and its record is then left to the loaders.

import type {Kind} from '../../../loaders/catalogue/kind.ts';
import {syslogLevels} from '../../../loaders/catalogue/parts.ts';
import {fullNames} from '../../../loaders/formats/entry-parts.ts';
import {endsInZone, millisecondsIn, textFields} from '../../../loaders/kinds/entry.ts';
import {namedGroups} from '../../../query/regex/syntax.ts';
import {integer, list, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {extracted, groupsOf, isAmong, matches, re, replaced, withValue} from '../formats/expressions.ts';
import type {Rule} from '../formats/format.ts';
import {numberOrTextToken, textToken} from '../formats/tokens.ts';
import {constant} from '../load/constant.ts';

const unsureField = '\0unsure';
const decimal = re`\d{1,9}(?:\.\d+)?`;

export function entries(...pairs: [field: Sql | string, token: Sql][]): Sql {
  return sql`array(${list(pairs.map(([field, token]) => sql`struct(${field} AS key, CAST(${token} AS STRING) AS value)`))})`;
}

export const noEntries = entries(['', sql`NULL`]);
export const unsure = entries([unsureField, sql`'true'`]);
export const noCells = sql`CAST(map() AS map<string, string>)`;
export const unsureRecord: Rule = {when: sql`_cells[${unsureField}] IS NOT NULL`, status: 'deferred'};

export const has = (cells: Sql, field: string) => sql`(${cells}[${field}] IS NOT NULL)`;

/** Whether a token is a number such as `1.50`, which the loaders would turn into another text. */
export const isRespelled = (token: Sql) => matches(token, re`^-?(?:\.|0\.0{6}|[\d.]*(?:\.\d*0$|\d[eE]))`);

/** Of several values for a field the first counts, and what the cells have already is never replaced. */
export function filled(cells: Sql, ...arrays: Sql[]): Sql {
  const found = sql`filter(concat(${list(arrays)}), added -> added.value IS NOT NULL)`;
  return withValue(
    'additions',
    found,
    added => sql`IF(size(${added}) > 0, map_concat(${cells}, map_from_entries(${added}), map_from_entries(reverse(${added})),
      map_filter(${cells}, (_, token) -> token IS NOT NULL)), ${cells})`,
  );
}

/** Bytes that are no text, such as those of a TLS handshake, stay as they are written. */
export function withoutBackslashes(text: Sql): Sql {
  const pieces = sql`regexp_extract_all(${text}, ${re`(?s)\\["\\]|(?:\\x\p{XDigit}{2})++|[^\\]++|.`}, 0)`;
  const bytes = sql`CAST(unhex(replace(piece, ${re`\x`})) AS STRING)`;
  const isText = sql`is_valid_utf8(${bytes}) AND NOT ${matches(sql`piece`, re`\\x(?:[01].|7[fF])`)}`;
  return sql`IF(contains(${text}, ${'\\'}), array_join(transform(${pieces}, piece -> CASE
    WHEN NOT startswith(piece, ${'\\'}) OR length(piece) = 1 THEN piece WHEN length(piece) = 2 THEN right(piece, 1)
    WHEN ${isText} THEN ${bytes} ELSE piece END), ''), ${text})`;
}

export function withoutPort(address: Sql): Sql {
  const withPort = /^\[([^\]]+)\](?::\d+)?$|^((?:::ffff:)?\d+(?:\.\d+){3}|[a-z][\w.-]*|::1(?=.{6})):\d+$/i;
  return replaced(address, withPort, '$1$2');
}

export function inMilliseconds(count: Sql, factor: Sql | number): Sql {
  return sql`floor(CAST(${count} AS DOUBLE) * ${factor} * 1e6 + 5e-1) / 1e6`;
}

/** Method, path, query and protocol, as groups. */
export const requestPattern = re`^([A-Z][A-Z_-]*) ([^?]*?)(?:\?(.*?))?(?: (HTTP/[^ ]*))?$`;

function durationIn(unit: string) {
  return (text: Sql) => sql`CASE
    WHEN ${matches(text, re`^\d{1,${unit === 's' ? 9 : 12}}(?:\.\d+)?(?:[eE]-\d+)?$`)}
      THEN ${entries(['duration_ms', inMilliseconds(text, millisecondsIn[unit]!)])}
    WHEN ${matches(text, re`^-[1-9]`)} THEN ${noEntries} ELSE ${unsure} END`;
}

function durationWithUnit(text: Sql): Sql {
  const pattern = re`^(${decimal}) ?(${Object.keys(millisecondsIn).join('|')})$`;
  const factor = sql`${constant(millisecondsIn, 'map<string, double>')}[${extracted(text, pattern, 2)}]`;
  return sql`CASE WHEN ${matches(text, pattern)} THEN ${entries(['duration_ms', inMilliseconds(extracted(text, pattern), factor)])}
    WHEN ${matches(text, re`^\d.*[smh]$`)} THEN ${unsure} ELSE ${noEntries} END`;
}

function requestEntries(text: Sql): Sql {
  const part = (group: number) => textToken(sql`NULLIF(${extracted(text, requestPattern, group)}, '')`);
  const path = textToken(extracted(text, requestPattern, 2));
  return sql`CASE WHEN startswith(${text}, ${'\x1b'}) THEN ${unsure}
    WHEN ${matches(text, requestPattern)} THEN ${entries(['method', part(1)], ['path', path], ['query', part(3)], ['protocol', part(4)])}
    ELSE ${entries(['path', textToken(text)])} END`;
}

function levelOf(text: Sql, {levels = {}}: Kind): Sql {
  const written = sql`lower(trim(${text}))`;
  const named = (names: Record<string, string>, key: Sql) => sql`${constant(names, 'map<string, string>')}[${key}]`;
  return sql`COALESCE(${named(levels, text)},
    IF(${matches(text, re`^\d`)}, NULL, COALESCE(${named(fullNames, written)}, ${written})))`;
}

type Context = {kind: Kind; cells: Sql};

/** The names that say how to read a value. */
const readers: Partial<Record<string, (text: Sql, context: Context) => Sql>> = {
  time: (text, {kind}) =>
    entries(['time', textToken(kind.isUtc ? sql`${text} || IF(${matches(text, endsInZone)}, '', ' UTC')` : text)]),
  level: (text, {kind}) => entries(['level', textToken(levelOf(text, kind))]),
  syslog_priority: text =>
    entries(['level', textToken(sql`array(${list(Object.values(syslogLevels))})[CAST(${text} AS INT) % 8]`)]),
  request: requestEntries,
  url: text =>
    entries(
      ['path', textToken(sql`substring_index(${text}, '?', 1)`)],
      ['query', textToken(sql`NULLIF(${extracted(text, re`\?(.*)`)}, '')`)],
    ),
  ip: (text, {cells}) =>
    sql`IF(${has(cells, 'ip')} OR ${isAmong(text, ['?', '[local]'])}, ${noEntries}, ${entries(
      ['ip', textToken(withoutPort(sql`substring_index(${text}, ',', 1)`))],
      ['forwarded_for', textToken(sql`IF(contains(${text}, ','), ${text}, NULL)`)],
    )})`,
  status: text =>
    entries([
      'status',
      sql`CASE WHEN ${matches(text, re`^\d+$`)} THEN CAST(CAST(${text} AS DECIMAL(38)) AS STRING)
        WHEN NOT ${matches(text, re`^-\d+$`)} THEN ${textToken(text)} END`,
    ]),
  duration: durationWithUnit,
  ...Object.fromEntries(['s', 'ms', 'us', 'ns'].map(unit => [`duration_${unit}`, durationIn(unit)])),
};

/** The entries of an array of structs, each with a `name` from `names` and a `text`. */
export function valueEntries(values: Sql, names: readonly string[], context: Context): Sql {
  const [name, text] = [sql`named.name`, sql`named.text`];
  const cases = [...new Set(names)].flatMap(each =>
    readers[each] ? [sql`WHEN ${name} = ${each} THEN ${readers[each](text, context)}`] : [],
  );
  const token = sql`IF(${isAmong(name, [...textFields])}, ${textToken(text)}, ${numberOrTextToken(text)})`;
  const unescaped =
    context.kind.escapes === 'backslash'
      ? sql`transform(${values}, written -> struct(written.name AS name, ${withoutBackslashes(sql`written.text`)} AS text))`
      : values;
  return sql`flatten(transform(${unescaped}, named -> CASE
    WHEN COALESCE(${text}, '') = '' OR (${text} = '-' AND ${name} <> 'level') THEN ${noEntries}
    ${list(cases, ' ')} ELSE ${entries([name, token])} END))`;
}

export function namedEntries(values: readonly (readonly [name: string, text: Sql])[], context: Context): Sql {
  if (values.length === 0) return noEntries;
  const structs = values.map(([name, text]) => sql`struct(${name} AS name, ${text} AS text)`);
  const names = values.map(([name]) => name);
  return valueEntries(sql`array(${list(structs)})`, names, context);
}

export const groupNames = (pattern: string) => namedGroups(pattern).map(({name}) => name);

/** What the named groups of a pattern give, or NULL if it does not match. */
export function groupEntries(text: Sql, pattern: string, context: Context): Sql {
  const groups = new Map(namedGroups(pattern).map(({name, number}) => [name, sql`groups[${integer(number)}]`]));
  const [date, clock, zone = sql`''`] = ['date', 'clock', 'zone'].map(name => groups.get(name));
  const values = date && clock ? [...groups].filter(([name]) => !/^(?:date|clock|zone)$/.test(name)) : [...groups];
  if (date && clock) values.unshift(['time', sql`concat_ws(' ', ${date}, ${clock}, NULLIF(${zone}, ''))`]);
  const lacksPart = date && clock ? sql`WHEN '' IN (${date}, ${clock}) THEN ${unsure}` : sql``;
  return withValue(
    'groups',
    groupsOf(text, `^${pattern.startsWith('^') ? '' : '.*?'}(?:${pattern})`),
    () => sql`CASE WHEN size(groups) < 2 THEN NULL ${lacksPart} ELSE ${namedEntries(values, context)} END`,
  );
}

export function defaultEntries(context: Context): Sql {
  const values = Object.entries(context.kind.defaults ?? {}).map(([name, text]) => [name, sql`${text}`] as const);
  return namedEntries(values, context);
}

/** What SQL heeds of a kind. One with any other property is left to the loaders, so that a new one is never ignored. */
const knownProperties = new Set(
  `name title patterns loosePatterns details ignore programs needs lacks keys levels defaults isUtc escapes
  hasNoPairs`.split(/\s+/),
);

export function hasSql(kind: Kind): boolean {
  const {escapes = 'backslash', keys} = kind;
  return escapes === 'backslash' && !keys?.date && Object.keys(kind).every(property => knownProperties.has(property));
}

/** Where no body is stored, the message is the body. */
export function withoutRepeatedBody(cells: Sql): Sql {
  return sql`IF(${cells}['body'] = COALESCE(${cells}['message'], ${cells}['msg']),
    map_filter(${cells}, (field, _) -> field <> 'body'), ${cells})`;
}
