import {call, name, sql} from '../../query/sql.ts';
import {truncatedList, counted} from '../../query/words.ts';
import type {Analysis, Context} from '../analysis.ts';
import {clipOption} from '../statistics/clip.ts';
import {leastSquares} from '../statistics/regression.ts';
import {problemTimes, timeNames, timesOption} from './problem-times.ts';
import {problemRows, selectProblems} from './runs.ts';

const isSolved = sql`_outcome = 'solve'`;

async function severalGamesNote({db, scope}: Context): Promise<string[]> {
  const games = await db.query(sql`
    SELECT _game FROM (SELECT DISTINCT _game, _user, _run FROM ${problemRows(scope)} WHERE ${isSolved})
    WHERE _game IS NOT NULL GROUP BY _game ORDER BY COUNT(*) DESC, _game`);
  if (games.length < 2) return [];
  return [
    `This mixes ${games.length} games, and tapping and tracing games log progress as answers. ` +
      `Pick one with --where 'game = NAME': ${truncatedList(games.flat())}.`,
  ];
}

export const attemptsModel: Analysis = {
  id: 'attempts-model',
  title: 'Attempts model',
  description: "a least-squares fit of a solved problem's attempts to its times",
  profile: 'game',
  options: [clipOption('iqr'), timesOption],
  async run(context) {
    const {db, scope, options} = context;
    const solved = sql`${problemTimes(context)} WHERE ${isSolved}`;
    const {count, notes, ...output} = await leastSquares(db, {
      from: sql`(SELECT * FROM ${solved} AND time_first IS NOT NULL)`,
      noun: 'solved problem',
      target: {name: 'attempts', value: call('real', sql`_attempts`)},
      features: timeNames.map(time => ({name: time, value: name(time)})),
      clip: options.text('clip') === 'iqr',
    });
    const untimed = (await db.count(sql`SELECT COUNT(*) FROM ${solved}`)) - count;
    return {
      ...output,
      title: 'Least squares of attempts on times',
      notes: [
        ...notes,
        ...(untimed > 0 ? [`Left out: ${counted(untimed, 'solved problem')} with no seconds.`] : []),
        ...(await severalGamesNote(context)),
      ],
      panels: [{analysis: 'attempts', options: {clip: options.text('clip')}}],
      select: () => selectProblems(scope, counted(count + untimed, 'solved problem'), isSolved),
    };
  },
};
