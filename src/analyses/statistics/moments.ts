import type {Database} from '../../query/database.ts';
import {call, list, name, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';

export type Variable = {name: string; value: Sql};

export type VariableSummary = Variable & {mean: number; varies: boolean};

/** Values that differ by less than this share differ only by rounding. */
const roundingTolerance = 1e-14;

/** Each variable's mean over some rows, and whether it varies. */
export async function summarise(db: Database, from: Sql, variables: readonly Variable[]): Promise<VariableSummary[]> {
  const wanted = variables.map(({value}) => sql`AVG(${value}), MIN(${value}), MAX(${value})`);
  const found = (await db.row(sql`SELECT ${list(wanted)} FROM ${from}`)).map(Number);
  return variables.map((variable, at) => {
    const [mean = 0, min = 0, max = 0] = found.slice(3 * at);
    return {...variable, mean, varies: max - min > roundingTolerance * Math.abs(max)};
  });
}

const deviation = (at: number): Sql => name(`_deviation_${at}`);

/** Subtracts the means. Raw sums of products lose precision by cancellation, above all for Unix times. */
function centred(from: Sql, variables: readonly VariableSummary[]): Sql {
  const deviations = variables.map(({value, mean}, at) => sql`${value} - ${call('real', mean)} AS ${deviation(at)}`);
  return sql`(SELECT ${list(deviations)} FROM ${from})`;
}

/** For each pair of variables, the sum of the products of their distances from their means. */
export async function sumsOfProducts(
  db: Database,
  from: Sql,
  variables: readonly VariableSummary[],
): Promise<number[][]> {
  const indexes = [...variables.keys()];
  const lowerHalf = indexes.flatMap(row =>
    indexes.slice(0, row + 1).map(column => sql`SUM(${deviation(row)} * ${deviation(column)})`),
  );
  const sums = await db.row(sql`SELECT ${list(lowerHalf)} FROM ${centred(from, variables)}`);
  const sumAt = (row: number, column: number): number => Number(sums[(row * (row + 1)) / 2 + column] ?? Infinity);
  return indexes.map(one => indexes.map(other => sumAt(Math.max(one, other), Math.min(one, other))));
}

/** The sum of squared residuals of the last variable, given a slope for each of the others. */
export function residualSquares(db: Database, from: Sql, variables: readonly VariableSummary[], slopes: number[]) {
  const explained = slopes.map((slope, at) => sql`${call('real', slope)} * ${deviation(at)}`);
  return db.count(sql`
    SELECT SUM(_residual * _residual) FROM (
      SELECT ${list([deviation(slopes.length), ...explained], ' - ')} AS _residual FROM ${centred(from, variables)})`);
}
