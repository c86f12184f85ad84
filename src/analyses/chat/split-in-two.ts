import type {Field} from '../../query/dataset.ts';
import {columnOf} from '../../query/fields.ts';
import {countIf, list, not, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {percent} from '../../query/value.ts';
import {counted} from '../../query/words.ts';
import type {Context} from '../analysis.ts';

export type SplitRule = {
  /** The field that `test` reads. */
  field: Field;
  /** The condition for the first group. All other rows are in the second. */
  test: Sql;
  names: [string, string];
  /** The field whose distinct values are counted in each group. */
  distinct: Field;
};

export type SplitGroup = {name: string; where: Sql; rows: number; percent: number | null; distinct: number};

export async function splitInTwo(context: Context, split: SplitRule): Promise<{groups: SplitGroup[]; notes: string[]}> {
  const {field, test, names, distinct} = split;
  const sides = [
    {name: names[0], where: test},
    {name: names[1], where: not(test)},
  ];
  const figures = sides.flatMap(({where}) => [
    countIf(where),
    sql`COUNT(DISTINCT CASE WHEN ${where} THEN ${columnOf(distinct)} END)`,
  ]);
  const found = await context.db.row(sql`
    SELECT ${countIf(sql`${columnOf(field)} IS NULL`)}, ${list(figures)} FROM ${context.scope.from}`);
  const [undecided = 0, ...counts] = found.map(Number);
  return {
    groups: sides.map((side, at) => {
      const [rows = 0, values = 0] = counts.slice(2 * at);
      return {...side, rows, percent: percent(rows, context.rows), distinct: values};
    }),
    notes: undecided > 0 ? [`Counted as ${names[1]}: ${counted(undecided, 'row')} with no ${field.name}.`] : [],
  };
}
