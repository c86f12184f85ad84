// What a log's daily page holds. Programs read the main sections by their place and checks by their names, so the
// supplementary ones follow them in JSON. People see all of them in another order, the most wanted first.

import {isError} from '../analyses/log/errors.ts';
import {hasTimes} from '../analyses/log/log.ts';
import type {Log} from '../analyses/log/log.ts';
import {commonField, isRequestLog, visitorsFilter} from '../analyses/web/requests.ts';
import {builtInProfiles} from '../profiles/index.ts';
import type {ReportSection} from '../profiles/profile.ts';
import {hasSeveralKinds} from '../query/sources.ts';
import type {Step} from '../query/view.ts';

export type Section = ReportSection &
  Partial<Pick<Step, 'where' | 'sort' | 'fields'>> & {
    title?: string;
    supplementary?: boolean;
    /** Where people see it. `top` is above the figures, `charts` after the last timeline, and `hidden` nowhere. */
    place?: 'top' | 'figures' | 'charts' | 'hidden';
    /** The limit, unless one is asked for. */
    defaultLimit?: number;
    /** A limit that holds whatever is asked for. */
    maxRows?: number;
    /** Rankings with the same name here are worked out in one pass over the rows. */
    pass?: string;
  };

const listedRows = 10;

/** A pass counts the combinations of its fields, so it has only those that go together. */
const passes: Record<string, string | undefined> = {status: 'path', browser: 'ip', os: 'ip', country: 'ip'};

type Contents = {hasPatterns: boolean};

/** The profile's sections, or else those that the log's roles allow. */
function mainSections(log: Log, {hasPatterns}: Contents): Section[] {
  const own = log.profile.report?.sections;
  if (own) return own;
  const {event} = log.roles;
  const message = log.profile.name === 'app' ? log.fields.find(({name}) => name === 'message') : undefined;
  // People get endpoints and patterns in place of the plain rankings.
  const allPaths = {place: 'hidden', pass: 'path', defaultLimit: listedRows} as const;
  const messages = {place: hasPatterns ? 'hidden' : undefined} as const;
  return [
    {analysis: 'overview', place: 'figures'},
    ...(hasTimes(log) ? [{analysis: 'timeline'}] : []),
    ...(hasTimes(log) && isError(log) ? [{analysis: 'timeline', options: {measure: 'error_percent'}}] : []),
    ...(event
      ? [{analysis: 'top', options: {by: event.name}, ...(isRequestLog(log) && event.name === 'path' && allPaths)}]
      : []),
    ...(message ? [{analysis: 'top', options: {by: message.name}, ...messages}] : []),
  ];
}

function requestSections(log: Log): Section[] {
  const has = (name: string): boolean =>
    log.roles[name] !== undefined || commonField({fields: [...log.fields, ...log.computed]}, name) !== undefined;
  const top = (title: string, by: string, ...where: string[]): Section[] =>
    has(by) ? [{analysis: 'top', title, options: {by}, where, defaultLimit: listedRows, pass: passes[by] ?? by}] : [];
  const people = has('bot') ? ['bot != true'] : [];
  const pages = visitorsFilter(log.fields);
  const slowest: Section = {
    analysis: 'rows',
    title: 'Slowest requests',
    where: ['duration_ms is not null', 'status is not null'],
    sort: '-duration_ms',
    fields: [...(hasTimes(log) ? ['_time'] : []), ...['duration_ms', 'status', 'method', 'path'].filter(has)].join(','),
    maxRows: listedRows,
  };
  return [
    ...(has('path') ? [{analysis: 'endpoints', place: 'charts' as const, defaultLimit: listedRows}] : []),
    ...top(
      `Top paths, without ${people.length > 0 ? 'bots and ' : ''}static files`,
      'path',
      'path is not null',
      ...(pages ? [pages] : []),
    ),
    ...(has('duration_ms') && has('status') ? [slowest] : []),
    ...(has('status') ? top('Missing pages (404)', 'path', 'status = 404') : []),
    ...top('Statuses', 'status', 'status is not null'),
    ...top(people.length > 0 ? 'Visitors, without bots' : 'Visitors', 'ip', 'ip is not null', ...people),
    ...top('Referring sites', 'referer_host', 'referer_host is not null'),
    ...top('Browsers', 'browser', 'bot = false'),
    ...top('Operating systems', 'os', 'bot = false'),
    ...top('Countries', 'country', ...people),
    ...(has('bot') ? top('Bots', 'browser', 'bot = true') : []),
  ];
}

function supplementarySections(log: Log, main: readonly Section[], {hasPatterns}: Contents): Section[] {
  const lacks = (id: string): boolean => main.every(({analysis}) => analysis !== id);
  const isOurs = builtInProfiles.includes(log.profile) || !log.profile.report?.sections;
  const sections: (Section | false)[] = [
    hasTimes(log) && lacks('findings') && {analysis: 'findings', place: 'top'},
    isOurs && lacks('overview') && {analysis: 'overview', place: 'figures'},
    isOurs && hasSeveralKinds(log.dataset) && {analysis: 'sources', place: 'figures', defaultLimit: 2 * listedRows},
    hasPatterns && {analysis: 'patterns', options: {order: 'errors'}, place: 'charts', defaultLimit: listedRows},
    ...(isOurs && isRequestLog(log) ? requestSections(log) : []),
  ];
  return sections.flatMap(section => (section ? [{...section, supplementary: true}] : []));
}

/** A log's sections, in the order that programs get. */
export function sectionsOf(log: Log, contents: Contents): Section[] {
  const main = mainSections(log, contents);
  return [...main, ...supplementarySections(log, main, contents)];
}

/** The sections that people see, in their order. */
export function inReadingOrder(sections: readonly Section[]): Section[] {
  const at = (place: Section['place']): Section[] => sections.filter(section => section.place === place);
  const others = at(undefined);
  const charts = others.findLastIndex(({analysis}) => analysis === 'timeline') + 1;
  return [...at('top'), ...at('figures'), ...others.slice(0, charts), ...at('charts'), ...others.slice(charts)];
}
