import {notJson} from '../../../loaders/formats/json/parse.ts';
import {plainKinds} from '../../../loaders/kinds/entry.ts';
import type {KindLayout} from '../../../loaders/kinds/layout.ts';
import {maxLevels} from '../../../loaders/limits.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {keyedParser} from '../kinds/keyed.ts';
import {blankLine} from './format.ts';
import type {LineFormat, LineParser} from './format.ts';
import {inQuotes, leavesOf, objectsIn} from './json-members.ts';

/** What the lines inside a pretty-printed record start with. */
const insideRecord = String.raw`^\s*(?:"${inQuotes}"\s*:|[}\]][\s,]*\z)`;
/** Not JSON, but nginx writes it and the loaders read it. */
const byteEscape = String.raw`(?<!\\)(?:\\\\)*\\x\p{XDigit}{2}`;

/** Whether all the strings of a line close, and some bracket does not. */
function hasOpenBracket(json: Sql): Sql {
  const outside = sql`regexp_replace(${json}, ${`"${inQuotes}"`}, '')`;
  return sql`NOT contains(${outside}, '"') AND regexp_count(${outside}, ${'[{\\[]'}) > regexp_count(${outside}, ${'[}\\]]'})`;
}

const asWritten: LineParser = {steps: {_cells: sql`members`}, rules: []};

export const json: LineFormat = ({layout, own}) => {
  if (own || layout?.container) return undefined;
  const added = layout ? keyedParser(layout as KindLayout, plainKinds.json) : asWritten;
  if (!added) return undefined;
  const isDeep = sql`length(bare) - length(replace(bare, '{')) > ${integer(maxLevels)}
    AND exists(leaves, leaf -> startswith(leaf.value, ${`'{"`}))`;
  return {
    steps: {
      bare: sql`regexp_replace(_text, ${String.raw`^\s+|,?\s*\z`}, '')`,
      objects: objectsIn(sql`bare`),
      leaves: leavesOf(sql`objects`, sql`bare`),
      members: sql`map_from_entries(leaves)`,
      ...added.steps,
    },
    rules: [
      blankLine,
      {when: sql`bare RLIKE ${insideRecord}`, status: 'unsupported', reason: 'a JSON record that takes several lines'},
      {
        when: sql`NOT startswith(bare, '{') OR (leaves IS NULL AND (bare RLIKE ${byteEscape} OR contains(bare, ${'\x1b'})))`,
        status: 'deferred',
      },
      {
        when: sql`leaves IS NULL OR size(objects) > 1 OR NOT endswith(bare, '}')`,
        status: 'rejected',
        reason: sql`CASE WHEN NOT _unfinished THEN ${notJson}
          WHEN ${hasOpenBracket(sql`bare`)} THEN 'the record is incomplete: it never closes'
          ELSE 'the last line is incomplete JSON' END`,
      },
      // Two keys may make the same field, such as `a.b` and `b` inside `a`.
      {when: sql`size(members) < size(leaves) OR (${isDeep})`, status: 'deferred'},
      ...added.rules,
    ],
  };
};
