import type {Field} from '../../query/dataset.ts';
import {columnOf} from '../../query/fields.ts';
import {cellFilter} from '../../query/filter/write.ts';
import {hasSeveralKinds} from '../../query/sources.ts';
import {sql} from '../../query/sql.ts';
import {dayText} from '../../query/time/clock.ts';
import {hour, second} from '../../query/time/duration.ts';
import type {Span} from '../../query/time/time-sql.ts';
import type {AnalysisOutput, Context} from '../analysis.ts';
import {patternField} from '../computed/fields.ts';
import {categoryFields} from '../log/field-selection.ts';
import {hasTimes} from '../log/log.ts';
import type {Log} from '../log/log.ts';
import {commonField, isRequestLog} from '../web/requests.ts';
import {showsPatterns} from './shows-patterns.ts';

const maxRankings = 2;
const listedRows = 5;
/** Each field that has one value costs a pass over the rows. */
const maxFieldsTried = 6;

/** The first category fields that have more than one value in the scope. */
async function rankedFields({db, log, scope}: Context): Promise<Field[]> {
  const ranked = [];
  const ofRequests = isRequestLog(log) ? ['path', 'status'].flatMap(name => commonField(log, name) ?? []) : [];
  const candidates = new Set([...(log.profile.name === 'access' ? [] : ofRequests), ...categoryFields(log)]);
  for (const field of [...candidates].slice(0, maxFieldsTried)) {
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

/** The charts and rankings that people see under the overview's figures. */
export async function overviewPanels(
  context: Context,
  span: Span | undefined,
  errors: number,
): Promise<AnalysisOutput['panels']> {
  const {log} = context;
  const hasSomeErrors = errors > 0 && errors < context.rows;
  const ranked = await rankedFields(context);
  const isMessage = ({name}: Field): boolean => ['message', 'msg', 'body'].includes(name);
  const hasPatterns =
    (await showsPatterns(context.db, context.scope, context.rows)) ||
    (patternField(log) !== undefined && ranked.some(isMessage));
  // In a folder of several kinds, the rows of the other kinds would lead each ranking as missing.
  const rowsHaving = (name: string) => (hasSeveralKinds(log.dataset) ? [cellFilter(name, null, false)] : []);
  return [
    ...(hasSeveralKinds(log.dataset) ? [{analysis: 'sources', limit: listedRows}] : []),
    ...(hasTimes(log) ? [{analysis: span && suitsTimeline(span, log) ? 'timeline' : 'hourly'}] : []),
    // Patterns would be learnt again for each part of a log that is still being read.
    ...(hasPatterns && !log.dataset.unread
      ? [{analysis: 'patterns', options: {order: 'errors'}, limit: listedRows}]
      : []),
    ...ranked
      .filter(field => !hasPatterns || !isMessage(field))
      .map(({name}) => ({analysis: 'top', options: {by: name}, where: rowsHaving(name), limit: listedRows})),
    ...(hasSomeErrors && span && span.last - span.first >= second
      ? [{analysis: 'timeline', options: {measure: 'errors'}}]
      : []),
  ];
}
