import {commandFor} from '../../../query/command.ts';
import {conditionFor} from '../../../query/filter/compile.ts';
import {allOf} from '../../../query/sql.ts';
import {floorTo} from '../../../query/time/calendar.ts';
import {instantText} from '../../../query/time/clock.ts';
import {minute, second, week} from '../../../query/time/duration.ts';
import {isAllTime, periodLabel} from '../../../query/time/period.ts';
import type {Period} from '../../../query/time/period.ts';
import {lastStep, withLastStep} from '../../../query/view.ts';
import type {Step} from '../../../query/view.ts';
import {counted} from '../../../query/words.ts';
import type {AnalysisOutput, Context, Selection} from '../../analysis.ts';
import {columns, figure, keyColumn} from '../../shared/columns.ts';
import {coverageOf, midnightOf} from '../history.ts';
import {kindOf} from './candidate.ts';
import {scopeIn} from './daily-totals.ts';
import type {Finding} from './explain.ts';
import {rangeOf} from './frame.ts';
import type {Range} from './frame.ts';
import {search} from './search.ts';
import {sentenceFor, subjectName} from './sentences.ts';

const lastRowsShown = 20;

function isMissing({change}: Finding): boolean {
  return change === 'silent' || change.endsWith('ed-pattern');
}

/** The time of the rows behind a finding, in whole minutes. For something missing it is the time before. */
function rangeBehind(finding: Finding): Range {
  const {from, to, change, observed} = finding;
  const [start, end] = [floorTo(from, minute), floorTo(to - 1, minute) + minute];
  if (isMissing(finding) || observed === 0)
    return {from: start - 3 * week, to: change === 'missed-pattern' ? start : start + minute};
  return {from: start, to: end};
}

function stepBehind(finding: Finding): Step {
  if (finding.change === 'unread') return {analysis: 'rejects', options: {lines: 'all'}, where: []};
  const sort = isMissing(finding) || finding.observed === 0 ? '-_time' : undefined;
  return {analysis: 'rows', options: {}, where: finding.filters, sort};
}

function commandOf({view, log}: Context, finding: Finding): string {
  const range = rangeBehind(finding);
  const [from, to] = [range.from, range.to].map(time => instantText(time, log.clock));
  const step = stepBehind(finding);
  const where = [...(step.analysis === 'rows' ? lastStep(view).where : []), ...step.where];
  const limit = step.sort === undefined ? undefined : String(lastRowsShown);
  // A drill names a row of a result for the view's own dates, so those have to stay.
  const behind =
    view.steps.length > 1
      ? withLastStep(view, {...step, fields: undefined, where: [...where, `_time >= ${from} and _time < ${to}`]})
      : {...view, date: undefined, from, to, steps: [{...step, where}] as [Step]};
  return commandFor({...behind, compare: undefined}, {limit});
}

function selectionOf({scope, log}: Context, finding: Finding, label: string): Selection {
  const range = rangeBehind(finding);
  const {analysis, options, where, sort} = stepBehind(finding);
  if (analysis !== 'rows') return {label, where: allOf([]), scope: scopeIn(scope, range), shownBy: analysis, options};
  // The scope is the whole day, so that `differences` has other rows to compare these with.
  const day = rangeOf(finding.frame);
  return {
    label,
    where: allOf([scope.during(range), ...where.map(filter => conditionFor(filter, 'A finding', log))]),
    scope: scopeIn(scope, {from: Math.min(range.from, day.from), to: Math.max(range.to, day.to)}),
    sort,
  };
}

export async function findingsOf(context: Context): Promise<AnalysisOutput> {
  const {db, log, scope} = context;
  const coverage = await coverageOf(db, log, scope.period);
  const latest = (last: number): Period => ({
    from: midnightOf(last, log.clock),
    to: midnightOf(last, log.clock, 1),
    unit: 'day',
  });
  const period = coverage && isAllTime(scope.period) ? latest(coverage.last) : scope.period;
  const {findings = [], basis = undefined, notes = []} = coverage ? await search(context, period, coverage) : {};

  const outcome =
    findings.length > 0 ? counted(findings.length, 'finding') : basis ? 'Nothing unusual' : 'Too little to compare';
  const compared = `${findings.length > 0 ? 'Compared' : 'Nothing unusual, compared'} with ${basis}.`;
  const texts = findings.map(finding => sentenceFor(finding, log));
  return {
    title: `${periodLabel(period, log.clock)} · ${outcome}`,
    summary: [figure('findings', 'count', basis || findings.length > 0 ? findings.length : null)],
    columns: [
      keyColumn('kind'),
      keyColumn('subject'),
      keyColumn('start', 'time'),
      ...columns({text: 'value', command: 'value'}),
    ],
    leading: ['start', 'text'],
    rows: findings.map((finding, at) => [
      kindOf(finding),
      subjectName(finding.subject),
      instantText(floorTo(finding.start, second), log.clock),
      texts[at] ?? null,
      commandOf(context, finding),
    ]),
    notes: [
      basis ? compared : 'These dates have too little before them, and in them, to tell what is usual.',
      ...notes,
    ],
    select(at) {
      const finding = findings[at];
      return finding && selectionOf(context, finding, texts[at] ?? '');
    },
  };
}
