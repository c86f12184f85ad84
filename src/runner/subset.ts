// Works out the least that a view needs of a large log, so that a first answer does not wait for the rest. Each short cut
// is taken only where the answer is sure to be that of a full load. A wrong guess about fields costs time and nothing
// else: the engine refuses the query, and the session loads everything and asks again.

import {kindFieldName} from '../analyses/log/log.ts';
import type {Log} from '../analyses/log/log.ts';
import type {FileSummary} from '../query/dataset.ts';
import type {Subset} from '../query/engine.ts';
import {answeringTo} from '../query/fields.ts';
import {parseFilter} from '../query/filter/parse.ts';
import {FilterError, fieldsNamedIn} from '../query/filter/syntax.ts';
import type {Filter} from '../query/filter/syntax.ts';
import {levels, mayNameLevel} from '../query/levels.ts';
import {day} from '../query/time/duration.ts';
import {isAllTime} from '../query/time/period.ts';
import type {Period} from '../query/time/period.ts';
import type {View} from '../query/view.ts';
import {commaList} from '../query/words.ts';
import type {Request} from './answer.ts';
import {usesPatterns} from './history.ts';

/** Analyses that look at no row outside their filters. */
const searchable = ['rows', 'top', 'hourly'];
/** Analyses that read no fields but those in these options of theirs, and the level and status. */
const fieldOptions: Record<string, string[] | undefined> = {
  top: ['by', 'measure'],
  timeline: ['by', 'measure'],
  hourly: ['measure'],
  describe: ['field', 'by'],
  histogram: ['field'],
};

const firstPartialBytes = 2 * 2 ** 20;
/** Keys wait for a load, so one should take about a second. */
const maxPartialBytes = 24 * 2 ** 20;

function filtersOf({steps: [{where}]}: View): Filter[] {
  try {
    return where.map(parseFilter).flatMap(filter => (filter.type === 'and' ? filter.parts : [filter]));
  } catch (error) {
    // Running the view reports it.
    if (error instanceof FilterError) return [];
    throw error;
  }
}

const hasSearch = (filter: Filter): boolean =>
  'parts' in filter
    ? filter.parts.some(hasSearch)
    : 'part' in filter
      ? hasSearch(filter.part)
      : filter.type === 'search';

function isOneStepOf(analyses: readonly string[], view: View): boolean {
  return view.steps.length === 1 && analyses.includes(view.steps[0].analysis) && view.source.join === undefined;
}

/** A word that every row of the answer holds, and that can only have come from the row's own text. */
function wordOf(view: View): string | undefined {
  if (!isOneStepOf(searchable, view) || usesPatterns(view)) return undefined;
  const words = filtersOf(view).flatMap(filter => (filter.type === 'search' ? [filter.text.toLowerCase()] : []));
  const madeUp = [...levels, 'warning', 'critical', 'emergency', 'alert', 'true', 'false'];
  return words.find(word => !madeUp.some(name => name.includes(word)));
}

/** The names of the fields that a view reads, if that can be told from the view. */
function fieldNamesOf(view: View): string[] | undefined {
  const [{analysis, options}] = view.steps;
  const filters = filtersOf(view);
  if (!isOneStepOf(Object.keys(fieldOptions), view) || filters.some(hasSearch) || view.extract) return undefined;
  const given = (fieldOptions[analysis] ?? []).flatMap(option => {
    const text = String(options[option] ?? '');
    if (option !== 'measure') return commaList(text);
    return /^(count|errors|error_percent|)$/.test(text) ? [] : [text.replace(/^\w+:/, '')];
  });
  const choosesFields = !['timeline', 'hourly'].includes(analysis) && (options.by ?? options.field) === undefined;
  return choosesFields ? undefined : [...given, ...filters.flatMap(fieldsNamedIn).map(({text}) => text)];
}

function storedFieldsOf(view: View, {table, layouts, roles}: Log): string[] | undefined {
  const named = fieldNamesOf(view)?.map(name => answeringTo(name, table.fields));
  if (!named || named.some(found => found.length !== 1) || layouts.some(({derived}) => derived?.length))
    return undefined;
  const merged = Object.values(roles).flatMap(field => field?.merges ?? []);
  const severity = table.fields.filter(({name}) => mayNameLevel(name) || name.toLowerCase() === kindFieldName);
  return [...new Set([...[...named.flat(), ...severity].map(({name}) => name), ...merged])];
}

/** Whether a view only counts all rows by their values, and no note needs the time or the place of a row. */
function isPlainRanking(view: View, {dataset, converted, table}: Log): boolean {
  const isKnown = ({levels, rows, unlistedUntimed}: FileSummary) =>
    rows === 0 || (levels !== undefined && !(unlistedUntimed && table.span));
  return (
    isOneStepOf(['top'], view) &&
    view.steps[0].options.measure === undefined &&
    !converted &&
    dataset.files.every(isKnown)
  );
}

/** For scripts, a listing has a column for every field, and in these formats any line may add one. */
function listsUnseenFields({steps: [{analysis, fields}]}: View, {dataset}: Log, {forScripts}: Request): boolean {
  const listsAll = forScripts === true && analysis === 'rows' && fields === undefined;
  return listsAll && dataset.files.some(({format}) => format === 'json' || format === 'logfmt');
}

/** Whether a view may need less than the whole log. That can be told before anything is loaded. */
export function mayNeedSubset(view: View, {loads = 'all', partial = false, onlyFields}: Request): boolean {
  const hasDates = (view.date ?? view.from ?? view.to ?? 'all') !== 'all' && view.date !== 'busiest';
  if (partial || (onlyFields && loads !== 'all')) return true;
  if (loads === 'all' || view.date === 'busiest') return false;
  return hasDates || (loads === 'needed' && (wordOf(view) ?? fieldNamesOf(view)) !== undefined);
}

/** The fields that a profile's report reads. On SQLite leaving the others out saves too little. */
export function reportFieldsOf(view: View, {profile}: Log): string[] | undefined {
  const {source, steps, user, session, event, extract} = view;
  const isPlain = steps[0].where.length === 0 && (source.join ?? user ?? session ?? event ?? extract) === undefined;
  return isPlain && source.engine === 'duckdb' ? profile.report?.fields : undefined;
}

/** What a view of `period` needs, given a log of which the start has been read. Everything if undefined. */
export function subsetOf(view: View, period: Period, log: Log, request: Request): Subset | undefined {
  if (!mayNeedSubset(view, request) || listsUnseenFields(view, log, request)) return undefined;
  // Stored times that are converted differ from the shown ones by under a day.
  const margin = log.converted ? day : 0;
  const times = isAllTime(period) ? undefined : {from: period.from - margin, to: period.to + margin};
  if (request.partial) {
    const {bytes = 0, totalBytes = 0} = log.dataset.unread ?? {};
    return {maxBytes: Math.min(Math.max(firstPartialBytes, totalBytes - bytes), maxPartialBytes)};
  }
  if (request.loads !== 'needed') return {times, fields: request.onlyFields};
  const fields = storedFieldsOf(view, log);
  return {times, word: wordOf(view), fields, isGrouped: fields && !times && isPlainRanking(view, log)};
}
