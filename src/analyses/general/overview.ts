import {columnOf} from '../../query/fields.ts';
import {allOf, countIf, list, sql} from '../../query/sql.ts';
import type {Span} from '../../query/time/time-sql.ts';
import {numberOrNull, percent} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import type {Analysis, Context, Selection} from '../analysis.ts';
import {chatFigures} from '../chat/figures.ts';
import {flightFigures} from '../flights/figures.ts';
import {gameFigures} from '../game/figures.ts';
import {isError} from '../log/errors.ts';
import {isBlank} from '../log/log.ts';
import type {Log} from '../log/log.ts';
import {musicFigures} from '../music/figures.ts';
import {rejectedCount} from '../shared/bad-lines.ts';
import {columns, figure, keyColumn, timeCell} from '../shared/columns.ts';
import {generalFigure, keyFigure} from '../shared/key-figures.ts';
import type {KeyFigure, KeyFigures} from '../shared/key-figures.ts';
import {sessionCount, sessions, users} from '../shared/units.ts';
import type {Unit} from '../shared/units.ts';
import {shopFigures} from '../shop/figures.ts';
import {requestFigures} from '../web/figures.ts';
import {isClientError, isRequestLog} from '../web/requests.ts';
import {overviewPanels} from './overview-panels.ts';

const profileFigures: Record<string, KeyFigures | undefined> = {
  shop: shopFigures,
  chat: chatFigures,
  flights: flightFigures,
  game: gameFigures,
  music: musicFigures,
};

const generalOrder = ['rows', 'users', 'sessions', 'errors', 'error_percent', 'client_errors'];
const requestOrder = ['rows', 'errors', 'error_percent', 'client_errors', 'p95_ms', 'users', 'bytes', 'sessions'];
const aboutTheLog = ['rejected', 'first', 'last', 'profile'];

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

function membersFigure(name: string, count: number | null, unitOf: () => Unit): KeyFigure {
  if (count === null) return keyFigure(name, 'count', null);
  const unit = unitOf();
  return keyFigure(name, 'count', count, {label: counted(count, unit.noun), where: unit.hasMember, unit});
}

/** The figures that every log has, in the order that programs rely on. */
async function generalFigures({db, log, scope, rows}: Context, span: Span | undefined): Promise<KeyFigure[]> {
  const {user} = log.roles;
  const [error, clientError] = [isError(log), isClientError(log)];
  const counts = [
    user ? sql`COUNT(DISTINCT ${columnOf(user)})` : null,
    ...[error, clientError].map(condition => (condition ? countIf(condition) : null)),
  ];
  const [userCount = null, errors = null, clientErrors = null] = counts.some(Boolean)
    ? (await db.row(sql`SELECT ${list(counts)} FROM ${scope.from}`)).map(numberOrNull)
    : [];
  const countSessions = sessionCount(scope);
  const rejected = await rejectedCount(db, scope);
  const all: Selection = {label: counted(rows, 'row'), where: allOf([])};
  const timeFigure = (name: keyof Span): KeyFigure =>
    keyFigure(
      name,
      'time',
      timeCell(span?.[name], log.clock),
      span && {label: `rows at the ${name} time`, where: sql`_time = ${span[name]}`},
    );
  return [
    keyFigure('profile', 'value', log.profile.name, all),
    keyFigure('rows', 'count', rows, all),
    keyFigure('rejected', 'count', rejected, {...all, label: counted(rejected, 'rejected line'), shownBy: 'rejects'}),
    timeFigure('first'),
    timeFigure('last'),
    membersFigure('users', userCount, () => users(scope)),
    membersFigure('sessions', countSessions ? await db.count(countSessions) : null, () => sessions(scope)),
    keyFigure('errors', 'count', errors, error && {label: counted(Number(errors), 'error'), where: error}),
    keyFigure('error_percent', 'percent', errors === null ? null : percent(errors, rows), all),
    keyFigure(
      'client_errors',
      'count',
      clientErrors,
      clientError && {label: counted(Number(clientErrors), 'client error'), where: clientError},
    ),
  ];
}

function figureOrder(log: Log, own: readonly KeyFigure[]): string[] {
  const names = [
    ...(isRequestLog(log) ? requestOrder : []),
    ...own.map(({name}) => name),
    ...generalOrder,
    ...aboutTheLog,
  ];
  return [...new Set(names)].filter(name => !own.some(({replaces}) => replaces === name));
}

export const overview: Analysis = {
  id: 'overview',
  title: 'Overview',
  description: "the key figures: the profile's own, rows, users, sessions and errors",
  options: [],
  async run(context) {
    const {db, log, scope, rows, forScripts} = context;
    const span = await scope.span(db);
    const general = await generalFigures(context, span);
    const ownFigures = profileFigures[log.profile.name] ?? (isRequestLog(log) ? requestFigures : undefined);
    const own = ownFigures && !isBlank(log) ? await ownFigures(context, general) : [];
    const figures = [...general, ...own];
    const errors = Number(generalFigure('errors', general).value);
    return {
      summary: figures.map(({name, kind, value}) => figure(name, kind, value)),
      columns: [keyColumn('figure'), ...columns({value: 'value'})],
      rows: figures.map(({name, value}) => [name, value]),
      rowKinds: figures.map(({kind}) => kind),
      figureOrder: figureOrder(log, own),
      compared: 'value',
      notes: guessNote(log),
      panels: rows > 0 && !forScripts ? await overviewPanels(context, span, errors) : [],
      select: at => (figures[at]?.value === null ? undefined : figures[at]?.selection),
    };
  },
};
