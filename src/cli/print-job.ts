import {missingFigures, nullChangeWarnings, parseCheck, trippedBy} from '../runner/check.ts';
import {coverageFailures, parseTolerance} from '../runner/coverage.ts';
import type {Request, DatasetInfo} from '../runner/answer.ts';
import {withFindings} from '../runner/overview-findings.ts';
import {analysisNamed} from '../runner/registry.ts';
import {headingOf} from '../runner/dataset-info.ts';
import {UnreadableError, UsageError} from '../query/errors.ts';
import {absolutePath} from '../query/paths.ts';
import type {Result} from '../query/result.ts';
import {withLastStep} from '../query/view.ts';
import type {Step, View} from '../query/view.ts';
import {findingLines, listsFindings} from '../render/findings.ts';
import {reportFormatNames} from '../render/formats.ts';
import type {Flags} from './arguments.ts';
import {withConnection} from './connection.ts';
import type {Connection} from './connection.ts';
import {follow, refreshMs} from './follow.ts';
import {limitOf} from './invocation.ts';
import type {Job} from './invocation.ts';
import {Output} from './output.ts';
import {print, printMessage, styleFor} from './terminal.ts';

const checkTrippedStatus = 3;
const clearScreen = '\x1b[H\x1b[2J';

/** A result or a report that is ready to be printed. */
type Printable = {
  datasetInfo: DatasetInfo;
  datedRows: number;
  scopeRows?: number;
  results: Result[];
  printTo(output: Output): Promise<void>;
};

async function printableOf({session}: Connection, {view, report}: Job, request: Request): Promise<Printable> {
  if (report) {
    const answer = await session.report(view, request);
    return {...answer, results: answer.report.sections, printTo: output => output.report(answer.report)};
  }
  const answer = await session.answer(view, request);
  const shown = await withFindings(session, answer, request);
  return {
    ...answer,
    results: [answer.result],
    printTo: output => output.result(shown, headingOf(answer.datasetInfo, view)),
  };
}

/** Checks see every row and column, also those that the limit and `--fields` keep from being printed. */
async function trippedChecks(connection: Connection, job: Job, printed: Printable): Promise<string[]> {
  const {failIf = [], view} = job;
  if (failIf.length === 0) return [];
  const allFieldsJob = {...job, view: withLastStep(view, {fields: undefined})};
  const isComplete = ({rows, total}: Result): boolean =>
    rows.length === total && view.steps.at(-1)?.fields === undefined;
  const {results} = printed.results.every(isComplete)
    ? printed
    : await printableOf(connection, allFieldsJob, {limit: Infinity, loads: 'dates', forScripts: true});
  const tripped = printed.datedRows === 0 ? [`there are no rows in ${printed.datasetInfo.dateLabel}`] : [];
  for (const text of failIf)
    tripped.push(...[(await trippedBy(text, results, printed.datasetInfo.clock)) ?? []].flat());
  // Without rows every figure may be null, which says nothing of the log.
  const hasRows = printed.datedRows > 0 && printed.scopeRows !== 0;
  return [
    ...tripped,
    ...(hasRows ? failIf.flatMap(text => missingFigures(text, results)) : []),
    ...coverageFailures(printed.datasetInfo.coverage, parseTolerance(job.tolerate)),
  ];
}

/** Cron mails only stderr once the result is sent elsewhere, and a count of findings does not say what is wrong. */
function printFindings(results: Result[], flags: Flags): void {
  const style = {...styleFor(false, flags.has('ascii')), color: false};
  const lines = results.filter(listsFindings).flatMap(result => findingLines(result, {style}));
  for (const line of lines) printMessage(line);
}

function withAbsoluteFiles(step: Step): Step {
  const files = analysisNamed(step.analysis).options.filter(({takes}) => takes.type === 'file');
  const options = {...step.options};
  for (const {name} of files) if (typeof options[name] === 'string') options[name] = absolutePath(options[name]);
  return {...step, options};
}

async function save(name: string, {view, ...printOptions}: Job, {profile}: DatasetInfo): Promise<void> {
  const [first, ...later] = view.steps;
  const {keepingProfile, saveView} = await import('../config/views.ts');
  const steps: View['steps'] = [withAbsoluteFiles(first), ...later.map(withAbsoluteFiles)];
  saveView(name, keepingProfile({...view, steps}, profile), printOptions);
  printMessage(`Saved. Print it with logdrill run @${name}, or explore it with logdrill @${name}`);
}

/** Prints a view or a report, once or while following, and gives the exit status. */
export async function printJob(job: Job, flags: Flags): Promise<number> {
  const limit = limitOf(job);
  const output = new Output(flags, {truncatesTable: limit === undefined});
  const intervalMs = refreshMs(flags);
  if (flags.has('refresh') && !flags.has('follow')) throw new UsageError('--refresh needs --follow.');
  if (job.report && !reportFormatNames.includes(output.format)) {
    throw new UsageError(
      `--format ${output.format} does not suit a report. Choose from: ${reportFormatNames.join(', ')}.`,
    );
  }
  job.failIf?.forEach(parseCheck);
  // A check has to see every line of its dates, and --strict every line of the files.
  const loads = flags.has('strict') || flags.has('follow') ? 'all' : job.failIf?.length ? 'dates' : 'needed';
  parseTolerance(job.tolerate);
  if (flags.has('tolerate') && !job.failIf?.length) throw new UsageError('--tolerate needs --fail-if.');

  const printing = withConnection(job.view, flags, async connection => {
    const {session, withProgress} = connection;
    let unsavedName = flags.text('save-view');
    const printOnce = async (): Promise<number> => {
      const printable = await withProgress(request =>
        printableOf(connection, job, {...request, limit, loads, forScripts: output.forScripts}),
      );
      output.refuseToOverwrite(printable.datasetInfo.dataset);
      const tripped = await trippedChecks(connection, job, printable);
      if (unsavedName !== undefined) await save(unsavedName, job, printable.datasetInfo);
      unsavedName = undefined;
      if (session.following && output.isTerminal && output.format === 'table') await print([clearScreen]);
      await printable.printTo(output);
      output.warnOfDamage(printable.datasetInfo.dataset);
      output.warn((job.failIf ?? []).flatMap(text => nullChangeWarnings(text, printable.results)));
      for (const what of tripped) printMessage(`Check tripped: ${what}`);
      if (tripped.length > 0 && output.isOutOfSight) printFindings(printable.results, flags);
      return tripped.length > 0 ? checkTrippedStatus : 0;
    };

    if (!flags.has('follow')) return printOnce();
    session.following = true;
    const readsOnlyStdin = job.view.source.paths.join() === '-';
    return follow({
      intervalMs,
      print: printOnce,
      drain: () => session.datasetInfo(job.view, {refresh: true}),
      hasEnded: () => readsOnlyStdin && process.stdin.readableEnded,
    });
  });
  return printing.catch(error => {
    if (!(error instanceof UnreadableError && job.failIf?.length)) throw error;
    printMessage(`Check tripped: ${error.message}`);
    return checkTrippedStatus;
  });
}
