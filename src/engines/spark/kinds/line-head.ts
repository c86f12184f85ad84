// The head of a line that starts with its time, as in the loaders' `log4j.ts` and `any-line.ts`, whose patterns it uses.

import {address} from '../../../loaders/catalogue/parts.ts';
import {levelMatchers, maxLevelSearchCharacters} from '../../../loaders/formats/entry-parts.ts';
import {glogStart, recordStart, separators, undatedStart} from '../../../loaders/formats/log4j.ts';
import {className, headPart, maxHeadParts, plainWords} from '../../../loaders/kinds/any-line.ts';
import {mayHaveLevel} from '../../../loaders/kinds/any-level.ts';
import {beforeLogger, isClient, qualifiedName, sourceLine, threadName} from '../../../loaders/kinds/any-line.ts';
import {plainName, processId, programAndPid, requestId} from '../../../loaders/kinds/any-line.ts';
import {request} from '../../../loaders/kinds/any-request.ts';
import {plainKinds} from '../../../loaders/kinds/entry.ts';
import {coalesce, integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {extracted, groupsOf, inJava, matches, re, replaced, withValue} from '../formats/expressions.ts';
import type {LineParser} from '../formats/format.ts';
import {isText, numberOrTextToken, textOfToken, textToken} from '../formats/tokens.ts';
import {entries, filled, has, namedEntries, noCells, noEntries, unsure} from './values.ts';

/** Matches a line that starts with a time, or with a level and then the time. */
export const startPattern = [recordStart, glogStart, undatedStart].map(start => `(?:${inJava(start)})`).join('|');

/** A struct with the `level` in `rest`, and the text `before` and `after` it; or NULL. */
function levelIn(rest: Sql): Sql {
  const head = sql`left(${rest}, ${integer(maxLevelSearchCharacters)})`;
  const words = sql`regexp_count(${replaced(sql`parts[1]`, re`\[[^\]]*\]|\([^)]*\)`, ' ')}, ${inJava(re`(?<!\S)\p{L}+(?!\S)`)})`;
  const found = sql`IF(size(parts) > 1 AND ${words} <= 2,
    struct(parts[3] AS level, parts[1] AS before, substring(${rest}, length(parts[1] || parts[2]) + 1) AS after), NULL)`;
  return coalesce(
    levelMatchers.map(({source, flags}) =>
      withValue('parts', groupsOf(head, new RegExp(`^(.*?)(${source})`, flags)), () => found),
    ),
  );
}

const [startLevel, startTime, rest] = [sql`lineStart[1]`, sql`lineStart[2]`, sql`lineStart[3]`];

/** `lineStart` has the level, time and rest of a line that starts with its time, and `lateLevel` a level in that rest. */
export const startSteps: LineParser['steps'] = {
  lineStart: sql`split(regexp_replace(_text, ${`(?:${startPattern})(?s:(.*))`}, ${'\0$1$3$6\0$2$4$5\0$7'}), ${'\0'}, -1)`,
  lateLevel: sql`IF(${startLevel} = '', ${levelIn(rest)}, NULL)`,
};

export const writtenLevel = sql`COALESCE(lateLevel.level, ${startLevel})`;

const trimmed = (text: Sql) => replaced(text, separators);

/** All of the line but its time and level. */
export const message = sql`CASE WHEN ${rest} IS NULL THEN _text WHEN lateLevel IS NULL THEN ${trimmed(rest)}
  ELSE concat_ws(' ', NULLIF(${replaced(trimmed(sql`lateLevel.before`), re`[\s|-]+$`)}, ''), ${trimmed(sql`lateLevel.after`)}) END`;

const [cells, text, isBracketed] = [sql`state.cells`, sql`part.text`, sql`part.isBracketed`];

function partEntries(): Sql {
  const cell = (pattern: RegExp, group: number) =>
    withValue('digits', extracted(text, pattern, group), numberOrTextToken);
  const [asText, asCell] = [textToken(text), numberOrTextToken(sql`NULLIF(${text}, '-')`)];
  const thread = sql`${cells}['thread']`;
  const threadIsLogger = sql`NOT ${has(cells, 'logger')} AND ${isText(thread)} AND NOT ${matches(textOfToken(thread), threadName)}`;
  return sql`CASE
    WHEN ${matches(text, processId)}
      THEN ${entries([sql`IF(${has(cells, 'pid')}, 'thread', 'pid')`, cell(processId, 1)], ['thread', cell(processId, 2)])}
    WHEN ${matches(text, programAndPid)} AND NOT ${isBracketed}
      THEN ${entries(['program', textToken(sql`NULLIF(${extracted(text, programAndPid)}, '-')`)], ['pid', cell(programAndPid, 2)])}
    WHEN ${matches(text, isClient)} THEN ${unsure}
    WHEN ${matches(text, requestId)} THEN ${entries(['request_id', asText])}
    WHEN ${matches(text, sourceLine)}
      THEN IF(${has(cells, 'logger')}, ${entries(['caller', asText])}, ${entries(['logger', textToken(extracted(text, sourceLine))])})
    WHEN ${matches(text, qualifiedName)} THEN ${entries(['logger', asText])}
    WHEN ${matches(text, threadName)} AND ${threadIsLogger} THEN ${entries(['logger', thread], ['thread', asCell])}
    WHEN ${matches(text, threadName)} OR (${isBracketed} AND NOT ${has(cells, 'thread')} AND NOT ${matches(text, /^\d+\.\d+$/)})
      THEN ${entries(['thread', asCell])}
    WHEN ${matches(text, plainName)} THEN ${entries(['logger', asText])} ELSE ${noEntries} END`;
}

/** A part gives both a logger and a thread only where it shows that the thread so far was the logger, as in `[Shop] [main]`. */
function cellsWithPart(): Sql {
  return withValue('given', partEntries(), given => {
    const kept = sql`IF(${given}.key = array('logger', 'thread'), map_filter(${cells}, (field, _) -> field <> 'thread'), ${cells})`;
    return withValue('kept', kept, others => filled(others, given));
  });
}

function isOfHead(following: Sql): Sql {
  const isSetApart = matches(following, /^ +(?:[|:]|--?) |^\|/);
  return sql`CASE WHEN ${isBracketed} THEN NOT ${matches(text, /[="]/)}
      AND IF(${matches(text, /\S \S+ \S+ /)}, ${matches(following, beforeLogger)}, ${matches(following, /\S/)})
    WHEN endswith(${text}, ']') THEN TRUE
    WHEN ${matches(text, /^\d{1,7}$/)} THEN ${matches(following, /^ +(?:[[|]|-+ )/)}
    WHEN ${has(cells, 'logger')} OR ${matches(text, isClient)} THEN FALSE
    WHEN ${matches(text, className)} THEN NOT ${matches(text, /(?:Exception|Error)$/)}
    WHEN ${matches(text, sourceLine)} THEN contains(${text}, '.') OR startswith(${following}, ' - ')
    WHEN ${matches(text, qualifiedName)} THEN ${isSetApart} OR startswith(${following}, ':')
    ELSE ${isSetApart} AND ${matches(text, /^[\w./-]+$/)} END`;
}

function stateOf(ownCells: Sql, remaining: Sql, isDone: boolean): Sql {
  return sql`struct(${ownCells} AS cells, ${remaining} AS rest, ${isDone} AS isDone)`;
}

/** The state after one more part is taken off `state.rest`. */
function withNextPart(takesAll: Sql): Sql {
  const part = withValue('parts', groupsOf(sql`state.rest`, `^(${headPart.source})`), () => {
    const inside = sql`parts[2] || parts[3] || parts[4]`;
    const isInside = sql`(${inside} <> '' OR parts[1] IN ('[]', '()'))`;
    const bare = sql`COALESCE(NULLIF(${extracted(sql`state.rest`, re`^[\w./-]+\[\d+\]`, 0)}, ''), ${replaced(sql`parts[1]`, ':$')})`;
    return sql`IF(size(parts) < 2, NULL, struct(${isInside} AS isBracketed,
      IF(${isInside}, ${replaced(inside, re`^\s+|\s+$`)}, ${bare}) AS text,
      substring(state.rest, length(IF(${isInside}, parts[1], ${bare})) + 1) AS remainder))`;
  });
  return withValue(
    'part',
    part,
    () => sql`IF(part IS NOT NULL AND (${takesAll} OR ${isOfHead(sql`part.remainder`)}),
      ${stateOf(cellsWithPart(), trimmed(sql`part.remainder`), false)}, ${stateOf(cells, sql`state.rest`, true)})`,
  );
}

/** The steps that read a line of no listed kind. The last is `head`, its cells. */
export function unlistedSteps(): LineParser['steps'] {
  const context = {kind: plainKinds.dated, cells: noCells};
  const hasLevel = sql`${writtenLevel} <> ''`;
  const isOdd = sql`(${matches(rest, request)} AND (NOT ${hasLevel} OR ${matches(rest, address)}))
    OR (NOT ${hasLevel} AND ${matches(rest, mayHaveLevel)})
    OR (${startLevel} <> '' AND ${matches(sql`substring_index(_text, ${startTime}, 1)`, re`\[[^\]]+\] `)})`;
  const timeAndLevel = namedEntries(
    [
      ['time', startTime],
      ['level', writtenLevel],
    ],
    context,
  );
  // Before the level every part is of the head, and after it only those that plainly are.
  const sides = sql`array(struct(COALESCE(lateLevel.before, '') AS text, TRUE AS takesAll),
    struct(COALESCE(lateLevel.after, ${rest}) AS text, FALSE AS takesAll))`;
  return {
    taken: sql`aggregate(${sides}, ${stateOf(filled(noCells, timeAndLevel, sql`IF(${isOdd}, ${unsure}, ${noEntries})`), sql`CAST(NULL AS STRING)`, false)},
      (done, side) -> aggregate(array_repeat(0, ${integer(maxHeadParts)}), ${stateOf(sql`done.cells`, trimmed(sql`side.text`), false)},
        (state, _) -> IF(state.isDone OR (NOT side.takesAll AND ${matches(sql`state.rest`, plainWords)}), state,
           ${withNextPart(sql`side.takesAll`)})))`,
    head: filled(sql`taken.cells`, namedEntries([['body', sql`taken.rest`]], context)),
  };
}
