// Makes one row of a line that starts a record and the lines that follow it. Where any of those is not plainly part of a
// stack trace, the row is not `isWhole`, and it is for the loaders to say what they are.

import type {Kind} from '../../../loaders/catalogue/kind.ts';
import {crashStart, indentedStart, maxTraceCharacters} from '../../../loaders/kinds/continuation.ts';
import {traceLine, traceStart} from '../../../loaders/kinds/continuation.ts';
import {maxRecordBytes} from '../../../loaders/limits.ts';
import {anyOf, integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {fileIndexOfRow} from '../load/order.ts';
import {matches, re} from './expressions.ts';
import {hasControlCharacters, isBlank} from './format.ts';
import type {Rule} from './format.ts';

const line = sql`_text`;

export const matchesAny = (patterns: readonly (string | undefined)[]) =>
  anyOf(patterns.flatMap(pattern => (pattern === undefined ? [] : [matches(line, pattern)])));

/** Whether the loaders would surely join a line to the record above, and not doubt it. */
function isTrace(usual: readonly Kind[]): Sql {
  const others = usual.flatMap(({patterns = [], loosePatterns = [], ignore}) => [
    ...patterns,
    ...loosePatterns,
    ignore,
  ]);
  const isIndented = matches(line, re`^(?!${indentedStart.source})[ \t]`);
  const mayStartRecord = matches(line, re`${crashStart.source}|\d[:.]\d\d[:.]|\d:\d\d|\d{6}|\] "|^\S*=|\t|\ufffd`);
  return sql`(${isBlank(line)} OR (NOT ${hasControlCharacters(line)} AND NOT contains(${line}, ${'\ufffd'}) AND NOT ${matchesAny(others)}
    AND (${isIndented} OR ((${matches(sql`left(${line}, ${integer(maxTraceCharacters)})`, traceLine)} OR ${matches(line, traceStart)}) AND NOT ${mayStartRecord}))))`;
}

/** A row for each start, with the lines up to the next in `more`. Only those other lines are sorted. */
export function gather(lines: Sql, isStart: Sql, usual: readonly Kind[]): Sql {
  const starts = sql`(${isStart} AND NOT ${hasControlCharacters(line)} AND NOT ${matchesAny(usual.map(({ignore}) => ignore))})`;
  const others = sql`
    SELECT _order, IF(${isTrace(usual)}, IF(${isBlank(line)}, '', ${line}), NULL) AS trace,
      _order - row_number() OVER (PARTITION BY ${fileIndexOfRow} ORDER BY _order) AS run
    FROM (${lines}) WHERE NOT ${starts}`;
  const runs = sql`
    SELECT MIN(_order) - 1 AS _order, MAX(_order) AS _last, every(trace IS NOT NULL) AS isWhole,
      array_join(array_sort(collect_list(IF(trace IS NULL, NULL, struct(_order, ${'\n'} || trace AS text)))).text, '') AS more
    FROM (${others}) GROUP BY run`;
  return sql`
    SELECT _order, COALESCE(_last, _order) AS _last, _text, COALESCE(isWhole, TRUE) AS isWhole,
      trim(TRAILING ${'\n'} FROM COALESCE(more, '')) AS more
    FROM (SELECT _order, _text FROM (${lines}) WHERE ${starts}) FULL JOIN (${runs}) USING (_order)`;
}

/** The lines before a file's first start have no `_text`. */
export const brokenRecord: Rule = {
  when: sql`_text IS NULL OR NOT isWhole OR octet_length(_text || more) > ${integer(maxRecordBytes / 2)}`,
  status: 'deferred',
};
