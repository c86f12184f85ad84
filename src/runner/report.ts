import {builtInProfiles} from '../profiles/index.ts';
import type {ReportSection} from '../profiles/profile.ts';
import {DataError, UsageError} from '../query/errors.ts';
import type {Result} from '../query/result.ts';
import {withAnalysis} from '../query/view.ts';
import type {View} from '../query/view.ts';
import type {ReportAnswer, Request} from './answer.ts';
import {isError} from '../analyses/log/errors.ts';
import {hasTimes} from '../analyses/log/log.ts';
import type {Log} from '../analyses/log/log.ts';
import type {LoadedView, LogLoader} from './log-loader.ts';
import {answerOf} from './present.ts';
import {analysisNamed} from './registry.ts';
import {emptyScopeNote, datasetNotes} from './scope-notes.ts';
import {Scope} from '../analyses/scope.ts';
import {headingOf, datasetInfoOf} from './dataset-info.ts';
import {stepConditions} from '../analyses/shared/conditions.ts';
import {startingScope} from './steps.ts';

/** The sections of a log's daily page: the profile's, or else those that the log's roles allow. */
function sectionsOf(log: Log): ReportSection[] {
  const own = log.profile.report?.sections;
  if (own) return own;
  const message = log.profile.name === 'app' ? log.fields.find(({name}) => name === 'message') : undefined;
  const ranked = [log.roles.event, message].flatMap(field => field ?? []);
  return [
    {analysis: 'overview'},
    ...(hasTimes(log) ? [{analysis: 'timeline'}] : []),
    ...(hasTimes(log) && isError(log) ? [{analysis: 'timeline', options: {measure: 'error_percent'}}] : []),
    ...ranked.map(({name}) => ({analysis: 'top', options: {by: name}})),
  ];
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
async function sectionResult(
  loaded: LoadedView,
  view: View,
  section: ReportSection,
  request: Request,
): Promise<Result> {
  const id = section.analysis;
  const limit = request.limit === Infinity ? Infinity : (section.limit ?? request.limit);
  try {
    return (await answerOf(loaded, withAnalysis(view, id, section.options), {...request, limit})).result;
  } catch (error) {
    const {profile} = loaded.log;
    if (error instanceof UsageError && !builtInProfiles.includes(profile)) {
      throw new UsageError(`In the "report" of the profile ${profile.name}, at ${id}: ${error.message}`);
    }
    if (!(error instanceof DataError || error instanceof UsageError)) throw error;
    const {title} = analysisNamed(id);
    return {analysis: id, title, summary: [], columns: [], rows: [], total: 0, notes: [`${title}: ${error.message}`]};
  }
}

export async function reportOf(loader: LogLoader, given: View, request: Request): Promise<ReportAnswer> {
  const view = await withDefaultDate(loader, given, request);
  const loaded = await loader.loadView(view, {...request, refresh: request.refresh && view === given});
  const {db, log, period} = loaded;
  const scopeRows = await startingScope(view, log, period)
    .narrowed(...stepConditions(view.steps[0], log))
    .count(db);
  const notes = [...(scopeRows === 0 ? [await emptyScopeNote(loaded, view)] : []), ...datasetNotes(loaded, view)];
  const planned = sectionsOf(log);
  const isNotASection = (panel: Result): boolean => !planned.some(({analysis}) => analysis === panel.analysis);

  const sections: Result[] = [];
  for (const section of planned) {
    const allDates = {...view, date: undefined, from: undefined, to: undefined, compare: undefined};
    const [own, dates] = section.allDates
      ? [allDates, await loader.loadView(allDates, {...request, refresh: false})]
      : [view, loaded];
    const forScripts = request.forScripts === true || section.analysis === 'overview';
    const result = await sectionResult(dates, own, section, {...request, forScripts});
    sections.push({
      ...result,
      title: section.allDates ? `${result.title}, all dates` : result.title,
      notes: result.notes.filter(note => !notes.includes(note)),
      panels: result.panels?.filter(isNotASection),
    });
  }
  const datasetInfo = datasetInfoOf(loaded, view);
  const report = {
    profile: log.profile.name,
    date: datasetInfo.date ?? null,
    heading: headingOf(datasetInfo, view),
    sections,
    notes,
  };
  return {report, datasetInfo, datedRows: await new Scope(log, period).count(db)};
}
