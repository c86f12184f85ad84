import {opening, outcome} from '../../../loaders/formats/access.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {javaPattern} from '../java-pattern.ts';
import {blankLine, groupsOf, mapOf} from './format.ts';
import type {LineFormat} from './format.ts';
import {textToken, numberOrTextToken} from './tokens.ts';

const lineGroups = ['vhost', 'ip', 'user', 'time', 'request', 'status', 'bytes', 'tail'] as const;
const line = javaPattern(`${opening.source}(.*?)${outcome.source}(.*)`);
/** Method, path, query and protocol. */
const request = String.raw`^([A-Z][A-Z_-]*) ([^?]*?)(?:\?(.*?))?(?: (HTTP/[^ ]*))?\z`;
/** A quote closes a field only before a space or the end of the line. */
const inQuotes = String.raw`(?:[^"\\]++|\\.?|"(?! |\z))*+`;

const group = (name: (typeof lineGroups)[number]) => sql`groups[${integer(lineGroups.indexOf(name) + 1)}]`;
const orMissing = (text: Sql) => sql`NULLIF(NULLIF(${text}, '-'), '')`;
const ofRequest = (at: number) => sql`NULLIF(request[${integer(at)}], '')`;
const isQuoted = (word: Sql) => sql`startswith(${word}, '"')`;

function unquoted(word: Sql): Sql {
  const inner = sql`regexp_extract(${word}, ${`(?s)^"(${inQuotes})`})`;
  return sql`IF(${isQuoted(word)}, regexp_replace(${inner}, ${String.raw`\\(["\\])`}, '$1'), ${word})`;
}

/** Flask colours the whole request by its status. */
function withoutColours(text: Sql): Sql {
  return sql`IF(startswith(${text}, ${'\x1b'}), regexp_replace(${text}, ${String.raw`\x1b\[[\d;]*m`}, ''), ${text})`;
}

const standardCells = mapOf([
  ['time', textToken(group('time'))],
  ['ip', textToken(group('ip'))],
  ['remote_user', textToken(orMissing(group('user')))],
  ['method', textToken(ofRequest(1))],
  ['path', textToken(sql`COALESCE(request[2], ${orMissing(sql`requestLine`)})`)],
  ['query', textToken(ofRequest(3))],
  ['protocol', textToken(ofRequest(4))],
  ['status', sql`CAST(CAST(${group('status')} AS INT) AS STRING)`],
  ['bytes', numberOrTextToken(orMissing(group('bytes')))],
  ['referer', textToken(sql`IF(namedCount > 0, tail[0], NULL)`)],
  ['agent', textToken(sql`IF(namedCount > 1, tail[1], NULL)`)],
]);

const extraCells = sql`map_from_entries(transform(slice(tail, namedCount + 1, size(tail)),
  (text, at) -> struct('extra' || (at + 1), ${numberOrTextToken(sql`text`)})))`;

const hostCell = sql`map_filter(${mapOf([['vhost', textToken(orMissing(group('vhost')))]])}, (_, host) -> host IS NOT NULL)`;

const isTruncated = sql`element_at(words, -1) RLIKE ${String.raw`(?s)^"${inQuotes}\z`}`;

export const access: LineFormat = () => ({
  steps: {
    groups: groupsOf(sql`_text`, line, lineGroups.length),
    requestLine: withoutColours(group('request')),
    request: groupsOf(sql`requestLine`, request, 4),
    words: sql`regexp_extract_all(COALESCE(${group('tail')}, ''), ${`(?s)"${inQuotes}"?|[^ ]+`}, 0)`,
    tail: sql`transform(words, word -> ${orMissing(unquoted(sql`word`))})`,
    // The referer and the agent are the first two, if they are quoted.
    namedCount: sql`IF(${isQuoted(sql`words[0]`)}, IF(${isQuoted(sql`words[1]`)}, 2, 1), 0)`,
    _cells: sql`map_concat(${standardCells}, ${extraCells}, ${hostCell})`,
  },
  rules: [
    blankLine,
    {
      when: sql`size(groups) = 1`,
      status: 'rejected',
      reason: sql`IF(_text RLIKE ${javaPattern(opening.source)},
        'the line has no status and size after its request', 'the line is not in the Common or Combined log format')`,
    },
    {
      when: sql`${isTruncated} AND _unfinished`,
      status: 'rejected',
      reason: 'the last line is incomplete: a quote is still open',
    },
    {when: isTruncated, status: 'warning', reason: 'lines are cut short inside their last quoted field'},
  ],
});
