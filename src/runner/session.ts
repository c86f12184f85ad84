import type {Profile} from '../profiles/profile.ts';
import type {Engine} from '../query/engine.ts';
import {cellOf, columnOf} from '../query/fields.ts';
import {holdsText} from '../query/filter/compile.ts';
import {limited, sql} from '../query/sql.ts';
import type {Value} from '../query/value.ts';
import type {View} from '../query/view.ts';
import type {Analysis} from '../analyses/analysis.ts';
import type {Answer, ReportAnswer, Request, DatasetInfo} from './answer.ts';
import {dayOfNumber, rowsPerDay} from './dates.ts';
import {fieldFor} from '../analyses/log/log.ts';
import {Logs} from './logs.ts';
import {answerOf} from './present.ts';
import {analysesFor} from './registry.ts';
import {reportOf} from './report.ts';
import {Scope} from '../analyses/scope.ts';
import {settingOf} from './setting.ts';
import {startingScope} from './steps.ts';

export type AnalysisInfo = Pick<Analysis, 'id' | 'title' | 'description' | 'options'>;

const maxValuesOffered = 200;

/** Answers views of one dataset. The command line and the explorer ask it the same questions. */
export class Session {
  private readonly logs: Logs;

  constructor(engine: Engine, profiles: readonly Profile[]) {
    this.logs = new Logs(engine, profiles);
  }

  get following(): boolean {
    return this.logs.following;
  }

  /** From now on, takes what stdin has sent so far instead of waiting for its end. */
  set following(following: boolean) {
    this.logs.following = following;
  }

  async setting(view: View, request: Request = {}): Promise<DatasetInfo> {
    return settingOf(await this.logs.locate(view, request), view);
  }

  async answer(view: View, request: Request = {}): Promise<Answer> {
    return answerOf(await this.logs.locate(view, request), view, request);
  }

  report(view: View, request: Request = {}): Promise<ReportAnswer> {
    return reportOf(this.logs, view, request);
  }

  /** The analyses that apply to the log, in menu order. */
  async analyses(view: View, request: Request = {}): Promise<AnalysisInfo[]> {
    return analysesFor((await this.logs.locate(view, request)).log);
  }

  /** Every day that has rows, in the display zone, whatever the view's dates. `rows` is null for an unread partition. */
  async days(view: View, request: Request = {}): Promise<{day: string; rows: number | null}[]> {
    const {db, log} = await this.logs.locate(view, request);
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
    const {db, log, period} = await this.logs.locate(view, request);
    const field = fieldFor(log, name, 'The field');
    const column = columnOf(field);
    const found = await db.query(sql`
      SELECT * FROM (SELECT ${column}, COUNT(*) AS _count FROM ${startingScope(view, log, period).from} GROUP BY ${column})
      WHERE ${containing === '' ? sql`${column} IS NOT NULL` : holdsText([field], containing)}
      ORDER BY _count DESC, ${column} ${limited(maxValuesOffered)}`);
    return found.map(([value, count]) => ({value: cellOf(field, value), count: Number(count)}));
  }
}
