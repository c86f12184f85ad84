import {UsageError} from '../../query/errors.ts';
import {columnOf, textOf} from '../../query/fields.ts';
import type {Field} from '../../query/dataset.ts';
import {conditionFor} from '../../query/filter/compile.ts';
import {cellFilter} from '../../query/filter/write.ts';
import {allOf, anyOf, list, not, nullSafeEquals, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {compareValues, percent} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Context} from '../analysis.ts';
import {fieldsUsedBy, hasTimes, roleOf} from '../log/log.ts';
import type {Log} from '../log/log.ts';
import {columns, figure, keyColumn} from '../shared/columns.ts';
import {leftOut, untimedLeftOut} from '../shared/left-out.ts';
import {chosenUnit, perOption} from '../shared/per-option.ts';
import {isStaticFile, routeAsEvent} from '../web/requests.ts';
import {eventAt, pathsOf} from './paths-sql.ts';
import type {Paths} from './paths-sql.ts';
import {pathText, treeOf, withEnd} from './paths-tree.ts';

const maxDepth = 10;

const eventOf = (log: Log): Field => routeAsEvent(log) ?? roleOf(log, 'event', 'paths');

/**
 * The rows with an event. In a web log a path will do as well as a route, since a funnel's steps are paths. Text in
 * brackets is a filter, unless it is an event too, as `(not set)` may be.
 */
async function rowsWith({db, log}: Context, text: string, flag: string): Promise<Sql> {
  const fields = new Set([eventOf(log), log.roles.event ?? eventOf(log)]);
  const isEvent = anyOf([...fields].map(({name}) => conditionFor(cellFilter(name, text, true), flag, log)));
  if (!/^\(.+\)$/s.test(text)) return isEvent;
  const found = await db.query(sql`SELECT 1 FROM ${log.from} WHERE ${isEvent} LIMIT 1`);
  return found.length > 0 ? isEvent : conditionFor(text, flag, log);
}

async function chosenAnchor(context: Context): Promise<(Paths['anchor'] & {name: string}) | undefined> {
  const [after, before] = [context.options.text('after'), context.options.text('before')];
  if (after !== undefined && before !== undefined) throw new UsageError('Give either --after or --before, not both.');
  const [name, backwards] = [after ?? before, before !== undefined];
  if (name === undefined) return undefined;
  return {name, backwards, where: await rowsWith(context, name, backwards ? '--before' : '--after')};
}

function definitionOf(context: Context, anchor: Paths['anchor']): Paths {
  const {log, options} = context;
  const event = eventOf(log);
  const isStatic = routeAsEvent(log) && isStaticFile(log);
  return {
    unit: chosenUnit(context).unit,
    event: textOf(event),
    where: allOf([
      sql`${columnOf(event)} IS NOT NULL`,
      ...(hasTimes(log) ? [sql`_time IS NOT NULL`] : []),
      ...(isStatic ? [anyOf([not(isStatic), ...(anchor ? [anchor.where] : [])])] : []),
    ]),
    carry: [event, ...(anchor ? fieldsUsedBy(anchor.where, log) : [])],
    anchor,
    depth: options.wholeNumber('depth', 1, maxDepth),
  };
}

export const paths: Analysis = {
  id: 'paths',
  title: 'Paths',
  description: 'what sessions or users did next, or before',
  options: [
    {
      name: 'after',
      placeholder: 'EVENT',
      help: 'what followed the first row with this event; a filter in brackets will do too',
      takes: {type: 'text', examples: []},
    },
    {
      name: 'before',
      placeholder: 'EVENT',
      help: 'what led up to the first row with this event',
      takes: {type: 'text', examples: []},
    },
    {
      name: 'depth',
      placeholder: 'N',
      help: 'how many events a path has',
      default: '3',
      takes: {type: 'text', examples: ['1', '2', '3', '5']},
    },
    perOption,
  ],
  needs: [['session', 'user'], 'event'],
  async run(context) {
    const {db, log, forScripts} = context;
    const anchor = await chosenAnchor(context);
    const definition = definitionOf(context, anchor);
    const {unit, depth} = definition;
    const backwards = anchor?.backwards ?? false;
    const eventColumns = Array.from({length: depth}, (_, at) => eventAt(at));
    const found = await db.query(sql`
      SELECT COUNT(*), ${list(eventColumns)} FROM ${pathsOf(definition)}
      GROUP BY ${list(eventColumns)} ORDER BY ${list(eventColumns.map(column => sql`${column} NULLS LAST`))}`);
    const groups = found
      .map(([count, ...cells]) => {
        const events = withEnd(cells, backwards);
        return {count: Number(count), cells, events, path: pathText(events, backwards)};
      })
      .sort((a, b) => b.count - a.count || compareValues(a.path, b.path));
    const total = groups.reduce((sum, {count}) => sum + count, 0);
    const side = anchor ? `${backwards ? 'before' : 'after'} ${anchor.name}` : 'from the start';
    const isUnmatched = anchor && total === 0 && context.rows > 0;

    return {
      title: `Paths ${side}, per ${unit.noun}`,
      summary: [figure(`${unit.name}s`, 'count', total), figure('paths', 'count', groups.length)],
      columns: [keyColumn('path'), ...columns({count: 'count', percent: 'percent'})],
      rows: groups.map(({path, count}) => [path, count, percent(count, total)]),
      chart: {type: 'bars', value: 'count'},
      tree: forScripts ? undefined : treeOf(groups, anchor?.name ?? '(start)', backwards),
      options: {per: chosenUnit(context).per},
      notes: [
        ...(await leftOut(
          context,
          sql`${unit.hasMember} AND ${columnOf(eventOf(log))} IS NOT NULL`,
          `${unit.noun} or no event`,
        )),
        ...(hasTimes(log) ? await untimedLeftOut(context) : []),
        ...(isUnmatched ? [`No ${unit.noun} has a row with ${anchor.name}.`] : []),
      ],
      select(at) {
        const group = groups[at];
        if (!group) return undefined;
        const isPath = allOf(eventColumns.map((column, place) => nullSafeEquals(column, group.cells[place] ?? null)));
        return {
          label: `${counted(group.count, unit.noun)} with ${group.path} ${side}`,
          where: unit.whereMemberIn(sql`SELECT _unit FROM ${pathsOf(definition)} WHERE ${isPath}`),
          unit,
        };
      },
    };
  },
};
