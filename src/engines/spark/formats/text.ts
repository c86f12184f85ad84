// Application logs. SQL reads the lines of the file's own kind, from that kind's entry in the catalogue, and joins to each
// the stack trace that follows it. A record that is followed by any other line is left to the loaders, with those lines.

import type {Kind} from '../../../loaders/catalogue/kind.ts';
import {plainKinds} from '../../../loaders/kinds/entry.ts';
import {anyKindNamed} from '../../../loaders/kinds/layout.ts';
import type {KindLayout} from '../../../loaders/kinds/layout.ts';
import {coalesce, name, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {keyEntries, usualKeySteps} from '../kinds/keyed.ts';
import {message, startPattern, startSteps, unlistedSteps, writtenLevel} from '../kinds/line-head.ts';
import {payloadEntries, payloadOf} from '../kinds/payload.ts';
import {defaultEntries, entries, filled, groupEntries, groupNames, has, hasSql, namedEntries} from '../kinds/values.ts';
import {noCells, noEntries, unsure, unsureRecord, withoutRepeatedBody} from '../kinds/values.ts';
import {matches, re, replaced, withValue} from './expressions.ts';
import {blankLine} from './format.ts';
import type {LineFormat, LineParser} from './format.ts';
import {brokenRecord, gather, matchesAny} from './gather.ts';
import {logfmtParser} from './logfmt.ts';
import {textOfToken, textToken} from './tokens.ts';

const line = sql`_text`;

/** Whether the loaders would surely start a record of the file's kind at a line. */
function isStart(kind: Kind, usual: readonly Kind[]): Sql {
  const isListed = kind !== plainKinds.dated;
  const triedFirst = isListed ? usual.slice(0, usual.indexOf(kind)) : usual;
  const others = triedFirst.flatMap(({patterns}) => patterns);
  const isOwn = isListed
    ? matchesAny(kind.patterns ?? [])
    : sql`${line} RLIKE ${startPattern} AND NOT ${matches(line, re`\] +"|^[A-Za-z_][\w.-]*:[^\t]*\t`)}`;
  return sql`(${isOwn} AND NOT ${matchesAny(others)})`;
}

const bodyOf = (cells: Sql) => sql`COALESCE(${textOfToken(sql`${cells}['body']`)}, '')`;

/** The steps from `joined` to `detailed`. A detail with a body replaces the one that the next details see. */
function detailSteps(kind: Kind): LineParser['steps'] {
  const steps: LineParser['steps'] = {};
  let [cells, pending]: [Sql, Sql[]] = [sql`joined`, [noEntries]];
  for (const [at, pattern] of (kind.details ?? []).entries()) {
    const found = groupEntries(bodyOf(cells), pattern, {kind, cells});
    if (!groupNames(pattern).includes('body')) {
      pending.push(coalesce([found, noEntries]));
      continue;
    }
    const [before, after] = [`beforeDetail${at}`, `afterDetail${at}`];
    const body = sql`filter(detail, given -> given.key = 'body')`;
    const withNewBody = sql`map_concat(${name(before)}, map_from_entries(IF(size(${body}) > 0, ${body}, ${unsure})))`;
    steps[before] = filled(cells, ...pending);
    steps[after] = withValue(
      'detail',
      found,
      detail => sql`IF(${detail} IS NULL, ${name(before)}, ${filled(withNewBody, detail)})`,
    );
    [cells, pending] = [name(after), [noEntries]];
  }
  return {...steps, detailed: filled(cells, ...pending)};
}

function headSteps(kind: Kind): LineParser['steps'] {
  if (kind === plainKinds.dated) return unlistedSteps();
  const found = (kind.patterns ?? []).map(pattern => groupEntries(line, pattern, {kind, cells: noCells}));
  return {head: filled(noCells, coalesce(found))};
}

function layered(kind: Kind, usual: readonly Kind[], layout: KindLayout, expectsJson: boolean): LineParser {
  const [head, detailed, withPayload, withUsual] = [sql`head`, sql`detailed`, sql`withPayload`, sql`withUsual`];
  const level = namedEntries([['level', sql`IF(${has(head, 'status')}, NULL, ${writtenLevel})`]], {kind, cells: head});
  const wholeBody = textToken(replaced(sql`${bodyOf(head)} || more`, re`^\s+`));
  // A request has no lines of its own, so a crash after it is another record.
  const isClosed = layout.keepsStrays ? sql`TRUE` : has(head, 'status');
  return {
    gather: lines => gather(lines, isStart(kind, usual), usual),
    steps: {
      ...startSteps,
      ...headSteps(kind),
      joined: filled(sql`IF(more = '', head, map_concat(head, map('body', ${wholeBody})))`, level),
      ...detailSteps(kind),
      firstBody: sql`IF(more = '', ${bodyOf(detailed)}, ${bodyOf(head)})`,
      payload: payloadOf(sql`firstBody`, kind, {expectsJson}),
      withPayload: filled(detailed, payloadEntries(sql`payload`, {kind, cells: detailed})),
      ...usualKeySteps(withPayload, kind, sql`payload IS NOT NULL`),
      whole: filled(
        withUsual,
        kind.keys ? keyEntries(withUsual, kind.keys, kind) : noEntries,
        defaultEntries({kind, cells: withUsual}),
        entries(['message', textToken(sql`NULLIF(${replaced(sql`${message} || more`, '^\n+')}, '')`)]),
      ),
      _cells: withoutRepeatedBody(sql`whole`),
    },
    rules: [
      brokenRecord,
      {when: sql`${isClosed} AND ${matches(sql`more`, re`\n\S`)}`, status: 'deferred'},
      unsureRecord,
    ],
  };
}

export const text: LineFormat = ({layout: found = {}, own, hasJsonInMessages}) => {
  if ('fields' in found) {
    const isPlain = String(found.fields) === 'message';
    return isPlain ? {steps: {_cells: sql`map('message', ${textToken(line)})`}, rules: [blankLine]} : undefined;
  }
  const layout = found as KindLayout;
  const usual = (layout.usual ?? []).flatMap(anyKindNamed);
  const kind = usual.find(({name}) => name === layout.kind);
  const needsNeighbours = usual.some(({continues, leads, takesNextTime}) => continues ?? leads ?? takesNextTime);
  if (!kind || own || layout.container || needsNeighbours) return undefined;
  if (kind === plainKinds.logfmt) return kind === usual[0] ? logfmtParser(layout, usual) : undefined;
  const hasPatterns = kind === plainKinds.dated ? kind === usual[0] : kind.patterns !== undefined;
  const hasMessage = kind.patterns?.flatMap(groupNames).some(name => name === 'message' || name === 'msg');
  const canRead = hasPatterns && !hasMessage && hasSql(kind) && layout.timeKey === 'time';
  return canRead ? layered(kind, usual, layout, hasJsonInMessages) : undefined;
};
