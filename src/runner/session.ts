import type {Profile} from '../profiles/profile.ts';
import type {Engine} from '../query/engine.ts';
import {cellOf, columnOf} from '../query/fields.ts';
import {containsText} from '../query/filter/compile.ts';
import {limitClause, sql} from '../query/sql.ts';
import type {Value} from '../query/value.ts';
import {withLastStep} from '../query/view.ts';
import type {View} from '../query/view.ts';
import type {Analysis} from '../analyses/analysis.ts';
import type {Answer, ReportAnswer, Request, DatasetInfo} from './answer.ts';
import {dayOfNumber, rowsPerDay} from './dates.ts';
import {fieldFor} from '../analyses/log/log.ts';
import {LogLoader} from './log-loader.ts';
import {menuFor} from './menu.ts';
import {answerOf} from './present.ts';
import {analysesFor} from './registry.ts';
import {reportOf} from './report.ts';
import {Scope} from '../analyses/scope.ts';
import {datasetInfoOf} from './dataset-info.ts';
import {runSteps, startingScope} from './steps.ts';

export type AnalysisInfo = Pick<Analysis, 'id' | 'title' | 'description' | 'options'>;

export type MenuItem = AnalysisInfo & {group: string};

const maxSuggestedValues = 200;

/** Runs views on one dataset. The command line and the explorer both go through it. */
export class Session {
  private readonly loader: LogLoader;

  constructor(engine: Engine, profiles: readonly Profile[]) {
    this.loader = new LogLoader(engine, profiles);
  }

  get following(): boolean {
    return this.loader.following;
  }

  /** From now on, takes what stdin has sent so far instead of waiting for its end. */
  set following(following: boolean) {
    this.loader.following = following;
  }

  async datasetInfo(view: View, request: Request = {}): Promise<DatasetInfo> {
    return datasetInfoOf(await this.loader.loadView(view, request), view);
  }

  async answer(view: View, request: Request = {}): Promise<Answer> {
    return this.loader.orWithAll(request, async each => answerOf(await this.loader.loadView(view, each), view, each));
  }

  report(view: View, request: Request = {}): Promise<ReportAnswer> {
    const loads = request.loads === 'needed' ? 'dates' : request.loads;
    return this.loader.orWithAll({...request, loads}, each => reportOf(this.loader, view, each));
  }

  /** The same analyses as `analyses`, in groups, with those that suit the log first. */
  async menu(view: View, request: Request = {}): Promise<MenuItem[]> {
    return menuFor((await this.loader.loadView(view, request)).log);
  }

  /** The analyses that apply to the log. */
  async analyses(view: View, request: Request = {}): Promise<AnalysisInfo[]> {
    return analysesFor((await this.loader.loadView(view, request)).log);
  }

  /** Every day that has rows, in the display zone, whatever the view's dates. `rows` is null for an unread partition. */
  async days(view: View, request: Request = {}): Promise<{day: string; rows: number | null}[]> {
    const {db, log} = await this.loader.loadView(view, request);
    const counted = await db.query(rowsPerDay(new Scope(log)));
    const days = new Map<string, number | null>([
      ...counted.map(([day, rows]) => [dayOfNumber(day), Number(rows)] as const),
      ...log.dataset.unreadDays.map(day => [day, null] as const),
    ]);
    return [...days.keys()].sort().map(day => ({day, rows: days.get(day) ?? null}));
  }

  /** A field's most common values in the view's dates, among those that hold `containing`. */
  async values(
    view: View,
    name: string,
    containing: string,
    request: Request = {},
  ): Promise<{value: Value; count: number}[]> {
    const {db, log, period} = await this.loader.loadView(view, request);
    const field = fieldFor(log, name, 'The field');
    const column = columnOf(field);
    // A slot means something only among the rows of one pattern.
    const asRows = withLastStep(view, {analysis: 'rows', options: {}, sort: undefined, fields: undefined});
    const scope = /^slot\d+$/.test(field.name)
      ? (await runSteps({db, log, period, forScripts: true, view}, asRows, 0)).context.scope
      : startingScope(view, log, period);
    const found = await db.query(sql`
      SELECT * FROM (SELECT ${column}, COUNT(*) AS _count FROM ${scope.from} GROUP BY ${column})
      WHERE ${containing === '' ? sql`${column} IS NOT NULL` : containsText([field], containing)}
      ORDER BY _count DESC, ${column} ${limitClause(maxSuggestedValues)}`);
    return found.map(([value, count]) => ({value: cellOf(field, value), count: Number(count)}));
  }
}
