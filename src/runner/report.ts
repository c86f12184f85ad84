import {builtInProfiles} from '../profiles/index.ts';
import {DataError, UsageError} from '../query/errors.ts';
import type {Database} from '../query/database.ts';
import {conditionFor} from '../query/filter/compile.ts';
import type {Result} from '../query/result.ts';
import {allOf} from '../query/sql.ts';
import type {View} from '../query/view.ts';
import type {ReportAnswer, Request} from './answer.ts';
import {showsPatterns} from '../analyses/general/shows-patterns.ts';
import {fieldFor, hasTimes} from '../analyses/log/log.ts';
import {rankTogether} from '../analyses/web/rankings.ts';
import type {LoadedView, LogLoader} from './log-loader.ts';
import {answerOf} from './present.ts';
import {analysisNamed} from './registry.ts';
import {inReadingOrder, sectionsOf} from './report-sections.ts';
import type {Section} from './report-sections.ts';
import {emptyScopeNote, datasetNotes} from './scope-notes.ts';
import {Scope} from '../analyses/scope.ts';
import {headingOf, datasetInfoOf} from './dataset-info.ts';
import {stepConditions} from '../analyses/shared/conditions.ts';
import {startingScope} from './steps.ts';
import {reportFieldsOf} from './subset.ts';

function limitOf({limit, defaultLimit, maxRows}: Section, request: Request): number | undefined {
  const wanted = request.limit === Infinity ? Infinity : (limit ?? request.limit ?? defaultLimit);
  return maxRows === undefined ? wanted : Math.min(wanted ?? maxRows, maxRows);
}

function sectionView(view: View, {analysis, options = {}, where = [], sort, fields}: Section): View {
  // Raw rows have nothing to be set beside, and findings are a comparison already.
  const compare = ['rows', 'findings'].includes(analysis) ? undefined : view.compare;
  return {...view, compare, steps: [{analysis, options, where: [...view.steps[0].where, ...where], sort, fields}]};
}

/** A view without dates gets its profile's default. Only the latest partitions are read to find the profile. */
async function withDefaultDate(loader: LogLoader, view: View, request: Request): Promise<View> {
  if ((view.date ?? view.from ?? view.to) !== undefined) return view;
  const log = await loader.loadLatest(view, request);
  return {...view, date: hasTimes(log) ? log.profile.report?.date : undefined};
}

/**
 * A section that fails, such as a model with too few rows, becomes a note so that the rest of the report still
 * runs.
 */
async function sectionResult(loaded: LoadedView, view: View, section: Section, request: Request): Promise<Result> {
  const id = section.analysis;
  const limit = limitOf(section, request);
  try {
    const {result, scopeRows} = await answerOf(loaded, view, {...request, limit});
    // The section's own filter is no mistake of the user's, and needs no note.
    return section.where && scopeRows === 0 ? {...result, notes: []} : result;
  } catch (error) {
    const {profile} = loaded.log;
    if (error instanceof UsageError && !builtInProfiles.includes(profile) && !section.supplementary) {
      throw new UsageError(`In the "report" of the profile ${profile.name}, at ${id}: ${error.message}`);
    }
    if (!(error instanceof DataError || error instanceof UsageError)) throw error;
    const title = section.title ?? analysisNamed(id).title;
    return {analysis: id, title, summary: [], columns: [], rows: [], total: 0, notes: [`${title}: ${error.message}`]};
  }
}

/** The results of the rankings that share a pass. Compared ones run as any other section does. */
async function rankedSections(
  db: Database,
  scope: Scope,
  sections: readonly Section[],
  request: Request,
): Promise<Map<Section, Result | undefined>> {
  const {log} = scope;
  const ranked = new Map<Section, Result | undefined>();
  for (const pass of new Set(sections.flatMap(section => section.pass ?? []))) {
    const together = sections.filter(section => section.pass === pass);
    const rankings = together.map(section => ({
      by: fieldFor(log, String(section.options?.by), '--by'),
      where: allOf((section.where ?? []).map(text => conditionFor(text, '--where', log))),
      limit: limitOf(section, request) ?? Infinity,
    }));
    const results = await rankTogether(db, scope, rankings);
    together.forEach((section, at) => ranked.set(section, results[at]));
  }
  return ranked;
}

export async function reportOf(loader: LogLoader, given: View, asked: Request): Promise<ReportAnswer> {
  const view = await withDefaultDate(loader, given, asked);
  // Choosing the date has opened the log already.
  const onlyFields =
    view === given ? undefined : reportFieldsOf(view, await loader.loadLatest(view, {...asked, refresh: false}));
  const request = {...asked, onlyFields};
  const loaded = await loader.loadView(view, {...request, refresh: request.refresh && view === given});
  const {db, log, period} = loaded;
  const scope = startingScope(view, log, period).narrowed(...stepConditions(view.steps[0], log));
  const scopeRows = await scope.count(db);
  const notes = [...(scopeRows === 0 ? [await emptyScopeNote(loaded, view)] : []), ...datasetNotes(loaded, view)];
  const datedRows = await new Scope(log, period).count(db);
  const planned = sectionsOf(log, {hasPatterns: await showsPatterns(db, scope, scopeRows)});
  const isNotASection = (panel: Result): boolean => !planned.some(({analysis}) => analysis === panel.analysis);

  const ranked = await rankedSections(db, scope, view.compare === undefined ? planned : [], request);
  const results = new Map<Section, Result>();
  // Findings load the history, which the charts can then mark their anomalies by.
  for (const section of planned.toSorted((a, b) => Number(b.place === 'top') - Number(a.place === 'top'))) {
    const allDates = {...view, date: undefined, from: undefined, to: undefined, compare: undefined};
    const own = sectionView(section.allDates ? allDates : view, section);
    const forScripts = request.forScripts === true || section.analysis === 'overview';
    const ownRequest = {...request, forScripts, refresh: false};
    // A section may need more than the report's dates: findings and charts look back, and patterns are the whole log's.
    const result =
      ranked.get(section) ?? (await sectionResult(await loader.loadView(own, ownRequest), own, section, ownRequest));
    results.set(section, {
      ...result,
      title: section.title ?? (section.allDates ? `${result.title}, all dates` : result.title),
      supplementary: section.supplementary,
      notes: result.notes.filter(note => !notes.includes(note)),
      panels: result.panels?.filter(isNotASection),
    });
  }
  const datasetInfo = datasetInfoOf(loaded, view);
  const report = {
    profile: log.profile.name,
    date: datasetInfo.date ?? null,
    heading: headingOf(datasetInfo, view),
    sections: planned.flatMap(section => results.get(section) ?? []),
    shownSections: inReadingOrder(planned).flatMap(section => results.get(section) ?? []),
    notes,
  };
  return {report, datasetInfo, datedRows};
}
