import type {Field} from '../../query/dataset.ts';
import {columnOf} from '../../query/fields.ts';
import {allOf, countIf, sql} from '../../query/sql.ts';
import {dayText} from '../../query/time/clock.ts';
import {hour, second} from '../../query/time/duration.ts';
import type {Span} from '../../query/time/time-sql.ts';
import {numberOrNull, percent} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Context, AnalysisOutput, Selection} from '../analysis.ts';
import {rejectedCount} from '../shared/bad-lines.ts';
import {columns, figure, keyColumn, timeCell} from '../shared/columns.ts';
import {isError} from '../log/errors.ts';
import {hasTimes} from '../log/log.ts';
import type {Log} from '../log/log.ts';
import {categoryFields} from '../log/field-selection.ts';
import {sessionCount, sessions, users} from '../shared/units.ts';

const maxRankings = 2;
/** Each field that has one value costs a pass over the rows. */
const maxFieldsTried = 6;

function guessNote({guessed, roles, table, layouts, profile}: Log): string[] {
  const timeIsGuessed = profile.guessRoles && !layouts[0]?.time && table.timeField !== undefined;
  const guesses = [
    ...(timeIsGuessed ? [`time = ${table.timeField}`] : []),
    ...guessed.map(role => `${role} = ${roles[role]?.name}`),
  ];
  if (guessed.length === 0 && profile.name !== 'generic') return [];
  return guesses.length > 0
    ? [`Guessed: ${guesses.join(', ')}. Override with --time, --user, --session or --event.`]
    : [];
}

/** The first category fields that have more than one value in the scope. */
async function rankedFields({db, log, scope}: Context): Promise<Field[]> {
  const ranked = [];
  for (const field of categoryFields(log).slice(0, maxFieldsTried)) {
    const values = await db.query(sql`SELECT DISTINCT ${columnOf(field)} FROM ${scope.from} LIMIT 2`);
    if (values.length > 1 && ranked.push(field) === maxRankings) break;
  }
  return ranked;
}

/** An hourly chart would show a short span as one spike, and would merge several days. */
function suitsTimeline({first, last}: Span, {clock, profile}: Log): boolean {
  if (last - first < 3 * hour) return last - first >= second;
  // Flights keep a timetable, so their hours say more than their days.
  return profile.name !== 'flights' && dayText(first, clock) !== dayText(last, clock);
}

async function panels(context: Context, span: Span | undefined, errors: number): Promise<AnalysisOutput['panels']> {
  const {log} = context;
  const hasSomeErrors = errors > 0 && errors < context.rows;
  return [
    ...(hasTimes(log) ? [{analysis: span && suitsTimeline(span, log) ? 'timeline' : 'hourly'}] : []),
    ...(await rankedFields(context)).map(({name}) => ({analysis: 'top', options: {by: name}, limit: 5})),
    ...(hasSomeErrors && span && span.last - span.first >= second
      ? [{analysis: 'timeline', options: {measure: 'errors'}}]
      : []),
  ];
}

export const overview: Analysis = {
  id: 'overview',
  title: 'Overview',
  description: 'the key figures: rows, first and last time, users, sessions and errors',
  options: [],
  async run(context) {
    const {db, log, scope, rows, forScripts} = context;
    const {user} = log.roles;
    const error = isError(log);
    const span = await scope.span(db);
    const counts = sql`SELECT ${user ? sql`COUNT(DISTINCT ${columnOf(user)})` : null}, ${error ? countIf(error) : null}`;
    const [userCount = null, errorCount = null] =
      (user ?? error) ? (await db.row(sql`${counts} FROM ${scope.from}`)).map(numberOrNull) : [];
    const countSessions = sessionCount(scope);
    const sessionTotal = countSessions ? await db.count(countSessions) : null;
    const rejected = await rejectedCount(db, scope);
    const summary = [
      figure('profile', 'value', log.profile.name),
      figure('rows', 'count', rows),
      figure('rejected', 'count', rejected),
      figure('first', 'time', timeCell(span?.first, log.clock)),
      figure('last', 'time', timeCell(span?.last, log.clock)),
      figure('users', 'count', userCount),
      figure('sessions', 'count', sessionTotal),
      figure('errors', 'count', errorCount),
      figure('error_percent', 'percent', errorCount === null ? null : percent(errorCount, rows)),
    ];

    const select = (at: number): Selection | undefined => {
      const {name, value = null} = summary[at] ?? {};
      if (value === null) return undefined;
      if (name === 'rejected') return {label: counted(rejected, 'rejected line'), where: allOf([]), shownBy: 'rejects'};
      if (name === 'errors' && error) return {label: counted(Number(value), 'error'), where: error};
      if ((name === 'first' || name === 'last') && span) {
        return {label: `rows at the ${name} time`, where: sql`_time = ${span[name]}`};
      }
      const unit = name === 'users' ? users(scope) : name === 'sessions' ? sessions(scope) : undefined;
      if (unit) return {label: counted(Number(value), unit.noun), where: unit.hasMember, unit};
      return {label: counted(rows, 'row'), where: allOf([])};
    };

    return {
      summary,
      columns: [keyColumn('figure'), ...columns({value: 'value'})],
      rows: summary.map(({name, value}) => [name, value]),
      rowKinds: summary.map(({kind}) => kind),
      compared: 'value',
      notes: guessNote(log),
      panels: rows > 0 && !forScripts ? await panels(context, span, errorCount ?? 0) : [],
      select,
    };
  },
};
