import type {Database} from '../../query/database.ts';
import {call, list, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Option} from '../option.ts';

export function clipOption(defaultValue: 'iqr' | 'none'): Option {
  return {
    name: 'clip',
    placeholder: 'HOW',
    help: 'iqr holds each column within 1.5 interquartile ranges of its quartiles',
    default: defaultValue,
    takes: {type: 'choice', choices: ['iqr', 'none']},
  };
}

/** Clips numeric expressions over `from` to Tukey's fences. */
export async function clipped(db: Database, from: Sql, values: readonly Sql[]): Promise<Sql[]> {
  const wanted = values.flatMap(value => [call('percentile', value, 0.25), call('percentile', value, 0.75)]);
  const quartiles = (await db.row(sql`SELECT ${list(wanted)} FROM ${from}`)).map(Number);
  return values.map((value, at) => {
    const [lower = 0, upper = 0] = quartiles.slice(2 * at);
    const margin = 1.5 * (upper - lower);
    const [low, high] = [call('real', lower - margin), call('real', upper + margin)];
    return sql`CASE WHEN ${value} < ${low} THEN ${low} WHEN ${value} > ${high} THEN ${high} ELSE ${value} END`;
  });
}
