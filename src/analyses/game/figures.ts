import {textOf} from '../../query/fields.ts';
import {allOf, countIf, sql} from '../../query/sql.ts';
import {percent} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import {fieldFor} from '../log/log.ts';
import {keyFigure, usersAs} from '../shared/key-figures.ts';
import type {KeyFigures} from '../shared/key-figures.ts';
import {problemRows, selectProblems} from './runs.ts';

export const gameFigures: KeyFigures = async (context, general) => {
  const {db, log, scope} = context;
  if (!log.roles.user) return [];
  const text = (name: string) => textOf(fieldFor(log, name, 'The field'));
  const isJudged = sql`${text('action')} = 'Answer' AND ${text('correct')} IS NOT NULL`;
  const [answers, correct] = await db.row(sql`
    SELECT COUNT(*), ${countIf(sql`${text('correct')} = 'true'`)} FROM ${scope.from} WHERE ${isJudged}`);
  const problems = await db.count(sql`SELECT COUNT(*) FROM (SELECT DISTINCT _user, _run FROM ${problemRows(scope)})`);
  return [
    usersAs('learner', general),
    keyFigure('problems', 'count', problems, selectProblems(scope, counted(problems, 'problem'), allOf([]))),
    keyFigure('correct_percent', 'percent', percent(Number(correct), Number(answers)), {
      label: counted(Number(answers), 'answer'),
      where: isJudged,
    }),
  ];
};
