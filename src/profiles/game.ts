import {call, coalesce, field, sql} from '../query/sql.ts';
import type {Sql} from '../query/sql.ts';
import type {DerivedField, Layout, Profile} from './profile.ts';

const text = (fieldName: string) => call('text', field(fieldName));
const number = (fieldName: string) => call('number', field(fieldName));

/** Exists only where there are tablet logs, so that processed logs do not pay for its window functions. */
function tabletField(name: string, kind: DerivedField['kind'], expression: Sql): DerivedField {
  return {name, kind, sql: expression, needs: ['event..func'], hidden: true};
}

/** From `app.DEVICE.B2.log.zip`, `app.DEVICE.lastlog.txt` or the older `DEVICE_log_1.txt`; else the whole name. */
const deviceInFileName = coalesce(
  [String.raw`\.([^./]+)\.(?:lastlog|[^./]+\.log)[^/]*$`, String.raw`([^/_]+)_log_\d+[^/]*$`, '([^/]+)$'].map(pattern =>
    call('extract', sql`_file`, pattern),
  ),
);

const user = field('user');
const gameName = text('event.0.gameName');
const tabletAction = field('tablet_action');
const tabletClock = call('real', coalesce([number('event._localTimestamp'), number('timeStamp')]));

/** Tablet clocks reset, so only the source order can be trusted. */
const userRowsUpTo = (end: Sql) =>
  sql`(PARTITION BY ${user} ORDER BY _order ROWS BETWEEN UNBOUNDED PRECEDING AND ${end})`;

const sincePreviousAction = sql`${tabletClock} - LAG(${tabletClock}) OVER (
  PARTITION BY ${user}, ${tabletAction} IS NULL ORDER BY _order)`;

const tabletFields = [
  tabletField(
    'tablet_action',
    'text',
    sql`CASE WHEN COALESCE(${gameName}, '') <> 'Video' THEN
      CASE ${text('event..func')}
        WHEN 'game_Begin' THEN 'Start'
        WHEN 'game_Peek_Answer' THEN 'Answer'
        WHEN 'game_End_Complete' THEN 'Complete'
        WHEN 'game_End_Quit' THEN 'Quit'
      END
    END`,
  ),
  // The rows from a Start to its Complete or Quit share a number, which no other row of the user has.
  tabletField(
    'tablet_stretch',
    'integer',
    sql`COUNT(CASE WHEN ${tabletAction} = 'Start' THEN 1 END) OVER ${userRowsUpTo(sql`CURRENT ROW`)}
      + COUNT(CASE WHEN ${tabletAction} IN ('Complete', 'Quit') THEN 1 END) OVER ${userRowsUpTo(sql`1 PRECEDING`)}`,
  ),
  tabletField('tablet_gap', 'number', sincePreviousAction),
  // Answers often name another game than the one that was started.
  tabletField(
    'tablet_game',
    'text',
    sql`MAX(CASE WHEN ${tabletAction} = 'Start' THEN ${gameName} END) OVER (
      PARTITION BY ${user}, ${field('tablet_stretch')})`,
  ),
];

/** One list for both layouts, so that a folder may hold both. */
const derived: DerivedField[] = [
  {
    name: 'user',
    kind: 'text',
    sql: sql`CASE WHEN ${field('appName')} IS NULL THEN ${text('device.full_id')} ELSE ${deviceInFileName} END`,
  },
  ...tabletFields,
  {
    name: 'game',
    kind: 'text',
    sql: coalesce([field('tablet_game'), gameName, call('extract', text('target'), '^([^-]+)')]),
  },
  {name: 'action', kind: 'text', sql: coalesce([tabletAction, text('action')])},
  {name: 'problem', kind: 'text', sql: coalesce([text('event.1.workPath'), text('target')])},
  {
    name: 'correct',
    kind: 'boolean',
    sql: sql`CASE
      WHEN ${tabletAction} = 'Answer' THEN
        CASE WHEN ${text('event.2.userAnswer')} = ${text('event.3.correctAnswer')} THEN 'true' ELSE 'false' END
      WHEN LOWER(${text('result.is_correct')}) IN ('true', '1') THEN 'true'
      WHEN LOWER(${text('result.is_correct')}) IN ('false', '0') THEN 'false'
    END`,
  },
  {
    name: 'seconds',
    kind: 'number',
    sql: sql`CASE
      WHEN ${tabletAction} IS NULL THEN ${call('real', number('info.time.time_from_prev.global'))}
      WHEN ${tabletAction} <> 'Start' AND ${field('tablet_gap')} > 0 THEN ${field('tablet_gap')}
      ELSE 0
    END`,
  },
  {name: 'sequence', kind: 'number', hidden: true, sql: number('info.log.index.global')},
  {
    name: 'first_problem',
    kind: 'text',
    hidden: true,
    sql: coalesce([
      sql`${text('target')} || '/#0'`,
      sql`${field('game')} || '/level-' || ${text('event.1.gameLevel')}`,
    ]),
  },
];

const common: Partial<Layout> = {
  derived,
  roles: {user: ['user'], event: ['action']},
  leading: ['user', 'game', 'action', 'problem', 'correct', 'seconds', 'event.2.userAnswer', 'event.3.correctAnswer'],
};

/** Every app on a tablet writes these keys. */
const tabletKeys = [['appName'], ['timeStamp']];

export const game: Profile = {
  name: 'game',
  description: 'Kitkit School learning-game logs',
  layouts: [
    {
      ...common,
      id: 'processed',
      needs: [['action'], ['target'], ['device.full_id']],
      time: {fields: ['info.time.network.UTC']},
    },
    {
      ...common,
      id: 'tablet',
      needs: tabletKeys,
      values: {appName: String.raw`^com\.enuma\.(xprize|[Kk]it[Kk]it)`},
      time: {fields: ['event._localTimestamp', 'timeStamp']},
    },
    {id: 'other-app', needs: tabletKeys, values: {appName: 'enuma'}, bystander: true},
  ],
  report: {sections: [{analysis: 'problems', limit: 0}, {analysis: 'attempts'}, {analysis: 'attempts-model'}]},
};
