// The Common and Combined formats, as in the loaders' `combined.ts`.

import {catalogue} from '../../../loaders/catalogue/index.ts';
import {listFirst, opening, outcome, requestTime} from '../../../loaders/kinds/combined.ts';
import {kindField} from '../../../loaders/kinds/layout.ts';
import {coalesce, integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {entries, filled, groupEntries, inMilliseconds, noCells, noEntries, requestPattern} from '../kinds/values.ts';
import {unsureRecord, withoutBackslashes, withoutPort} from '../kinds/values.ts';
import {extracted, groupsOf, mapOf, matches, re} from './expressions.ts';
import {blankLine} from './format.ts';
import type {LineFormat} from './format.ts';
import {numberOrTextToken, numberPattern, textToken} from './tokens.ts';

const lineGroups = ['vhost', 'ip', 'user', 'time', 'request', 'status', 'bytes', 'tail'] as const;
const line = `${opening.source}(.*?)${outcome.source}(.*)`;
/** A quote closes a field only before a space or the end of the line. */
const inQuotes = re`(?:[^"\\]++|\\.?|"(?! |\z))*+`;
/** The times and addresses of several upstreams are joined by `, ` or ` : `, and are one value. */
const bareWord = re`[^ ]++(?:(?:(?<=,) |(?<!,) : )(?=\d|-|unix:)[^ ]++)*+`;
/** The client, its identity and the user. Only a list of forwarded addresses may stand in the client's place. */
const usualClient = re`^(?:[\w.-]+:\d+ )?(?![A-Z]+:werkzeug:)[^\s,]+ (?:-|[A-Za-z][\w.-]*) [^\s[]+ \[`;
const listedClients = re`^[\da-fA-F:.]+(?:, ?[^\s,]+){1,9} - [^\s[]+ \[`;

const group = (name: (typeof lineGroups)[number]) => sql`lineGroups[${integer(lineGroups.indexOf(name) + 1)}]`;
const orMissing = (text: Sql) => sql`NULLIF(NULLIF(${text}, '-'), '')`;
const ofRequest = (at: number) => sql`NULLIF(request[${integer(at)}], '')`;
const isQuoted = (word: Sql) => sql`startswith(${word}, '"')`;

function unquoted(word: Sql): Sql {
  return sql`IF(${isQuoted(word)}, regexp_extract(${word}, ${`(?s)^"(${inQuotes})`}), ${word})`;
}

const standardCells = mapOf([
  ['time', textToken(group('time'))],
  ['ip', textToken(withoutPort(group('ip')))],
  ['remote_user', textToken(sql`NULLIF(${orMissing(group('user'))}, '""')`)],
  ['method', textToken(ofRequest(1))],
  ['path', textToken(sql`COALESCE(request[2], ${orMissing(sql`requestLine`)})`)],
  ['query', textToken(ofRequest(3))],
  ['protocol', textToken(ofRequest(4))],
  ['status', sql`CAST(CAST(${group('status')} AS INT) AS STRING)`],
  ['bytes', numberOrTextToken(orMissing(group('bytes')))],
  ['referer', textToken(sql`IF(namedCount > 0, tail[0], NULL)`)],
  ['agent', textToken(sql`IF(namedCount > 1, tail[1], NULL)`)],
]);

const extras = (array: Sql) => sql`slice(${array}, namedCount + 1, size(${array}))`;

const extraCells = sql`map_from_entries(transform(${extras(sql`tail`)},
  (text, at) -> struct('extra' || (at + 1), ${numberOrTextToken(sql`text`)})))`;

const isTruncated = sql`element_at(words, -1) RLIKE ${re`(?s)^"${inQuotes}\z`}`;

/** nginx's request time: under its name, or else the first decimal. In quotes, that has three places. */
function seconds(): Sql {
  const first = (value: Sql) => sql`array_compact(transform(${extras(sql`words`)}, word -> ${value}))[0]`;
  const word = unquoted(sql`word`);
  const isDecimal = sql`${matches(sql`word`, re`^[^"].*\.|^\.|\.\d{3}"$`)} AND ${word} RLIKE ${numberPattern}`;
  return coalesce([
    first(sql`NULLIF(${extracted(word, requestTime)}, '')`),
    first(sql`IF(${isDecimal} AND CAST(${word} AS DOUBLE) < 1e8, ${word}, NULL)`),
  ]);
}

/** What the catalogue knows of the text after the agent. */
function tailEntries(fileKind: string | undefined): Sql {
  const afterNamed = sql`regexp_replace(${group('tail')}, ${re`(?s)^(?: +"${inQuotes}"?){0,2}`}, '')`;
  const found = catalogue.flatMap(kind => {
    if (kind.tail === undefined) return [];
    const named = kind.name === fileKind ? noEntries : entries([kindField, textToken(sql`${kind.name}`)]);
    return [sql`concat(${groupEntries(afterNamed, kind.tail, {kind, cells: noCells})}, ${named})`];
  });
  const duration = sql`IF(startswith(seconds, '-'), NULL, ${inMilliseconds(sql`seconds`, 1000)})`;
  return sql`IF(size(words) > namedCount,
    concat(${coalesce([...found, noEntries])}, ${entries(['duration_ms', duration])}), ${noEntries})`;
}

export const access: LineFormat = ({kind, layout, own}) => {
  if (own || layout?.container) return undefined;
  const text = sql`_text`;
  const client = entries(
    ['vhost', textToken(sql`IF(${group('ip')} = '-', NULL, NULLIF(${group('vhost')}, ''))`)],
    ['forwarded_for', textToken(sql`NULLIF(${extracted(text, listFirst)}, '')`)],
  );
  const isUsual = sql`${matches(text, usualClient)} OR (${matches(text, listedClients)} AND ${matches(text, listFirst)})`;
  const hasTwoLists = sql`${matches(text, listFirst)} AND ${matches(sql`words[namedCount]`, re`^"[\da-fA-F:]`)}`;
  // A client can put an escaped quote and a false status into its request.
  const isOdd = sql`${matches(text, re`[\0\r\x1b]`)} OR contains(${group('user')}, ${'\\'}) OR endswith(${group('request')}, ${'\\'})`;
  return {
    steps: {
      lineGroups: groupsOf(text, line),
      requestLine: sql`IF(${matches(group('request'), '^[A-Z]+ ')}, ${withoutBackslashes(group('request'))}, ${group('request')})`,
      request: groupsOf(sql`requestLine`, requestPattern),
      words: sql`regexp_extract_all(COALESCE(${group('tail')}, ''), ${`(?s)"${inQuotes}"?|${bareWord}`}, 0)`,
      tail: sql`transform(words, word ->
        ${orMissing(sql`IF(${isQuoted(sql`word`)}, ${withoutBackslashes(unquoted(sql`word`))}, word)`)})`,
      // The referer and the agent are the first two, if they are quoted.
      namedCount: sql`IF(${isQuoted(sql`words[0]`)}, IF(${isQuoted(sql`words[1]`)}, 2, 1), 0)`,
      seconds: seconds(),
      written: sql`map_concat(${standardCells}, ${extraCells})`,
      _cells: filled(sql`written`, client, tailEntries(kind)),
    },
    rules: [
      blankLine,
      {when: sql`size(lineGroups) = 1 OR NOT (${isUsual}) OR ${isOdd} OR (${hasTwoLists})`, status: 'deferred'},
      unsureRecord,
      {
        when: sql`${isTruncated} AND _unfinished`,
        status: 'rejected',
        reason: 'the last line is incomplete: a quote is still open',
      },
      {when: isTruncated, status: 'warning', reason: 'lines are cut short inside their last quoted field'},
    ],
  };
};
