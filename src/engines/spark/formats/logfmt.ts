// Lines that are nothing but `key=value` pairs, and start with a time or a level.

import {catalogue} from '../../../loaders/catalogue/index.ts';
import type {Kind} from '../../../loaders/catalogue/kind.ts';
import {plainKinds} from '../../../loaders/kinds/entry.ts';
import type {KindLayout} from '../../../loaders/kinds/layout.ts';
import {patternOf} from '../../../loaders/kinds/pattern.ts';
import {sql} from '../../../query/sql.ts';
import {keyedParser} from '../kinds/keyed.ts';
import {withoutBackslashes} from '../kinds/values.ts';
import {extracted, matches, re, replaced, withValue} from './expressions.ts';
import type {LineParser} from './format.ts';
import {brokenRecord, gather, matchesAny} from './gather.ts';
import {numberOrTextToken, textToken} from './tokens.ts';

const firstKeys = ['time', 'timestamp', 'ts', 't', 'level', 'lvl'];
const pair = re`[A-Za-z_][\w.-]*+=(?:"(?:[^"\\]++|\\["\\])*+"|[^\s"']\S*+|)(?: ++|\z)`;

export function logfmtParser(layout: KindLayout, usual: readonly Kind[]): LineParser | undefined {
  const added = keyedParser(layout, plainKinds.logfmt);
  const rivals = catalogue
    .flatMap(({patterns = []}) => patterns)
    .filter(source => firstKeys.some(key => patternOf(source).canStartWith(key[0]!)));
  const isStart = sql`_text RLIKE ${`^(?=(?:${firstKeys.join('|')})=)(?:${pair}){2,}+\\z`}
    AND NOT ${matches(sql`_text`, re`\] +"|[^\S ]`)} AND NOT ${matchesAny(rivals)}`;
  const token = withValue('written', extracted(sql`pair`, '=(.*?) *$'), written => {
    const quoted = textToken(sql`NULLIF(${withoutBackslashes(replaced(written, '^"|"$'))}, '')`);
    return sql`IF(startswith(${written}, '"'), ${quoted}, ${numberOrTextToken(written)})`;
  });
  return (
    added && {
      gather: lines => gather(lines, isStart, usual),
      steps: {
        pairs: sql`regexp_extract_all(_text, ${pair}, 0)`,
        members: sql`map_from_entries(transform(pairs, pair -> struct(substring_index(pair, '=', 1), ${token})))`,
        ...added.steps,
      },
      rules: [brokenRecord, {when: sql`more <> '' OR size(members) < size(pairs)`, status: 'deferred'}, ...added.rules],
    }
  );
}
