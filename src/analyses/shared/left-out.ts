import {not, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {isAllTime} from '../../query/time/period.ts';
import {counted} from '../../query/words.ts';
import type {Context} from '../analysis.ts';

/** The note for rows that an analysis excludes because they have no `lacking`; none if the count is 0. */
export function leftOutNote(count: number, lacking: string): string[] {
  return count > 0 ? [`Left out: ${counted(count, 'row')} with no ${lacking}.`] : [];
}

/** The same, for the rows of the scope that do not meet a condition. */
export async function leftOut({db, scope}: Context, used: Sql, lacking: string): Promise<string[]> {
  return leftOutNote(await db.count(sql`SELECT COUNT(*) FROM ${scope.from} WHERE ${not(used)}`), lacking);
}

/** The same, for rows without a time. Chosen dates have already left those out, with a note of their own. */
export async function untimedLeftOut(context: Context): Promise<string[]> {
  const {log, scope} = context;
  return log.table.untimed > 0 && isAllTime(scope.period) ? leftOut(context, sql`_time IS NOT NULL`, 'time') : [];
}
