import type {Database} from '../../query/database.ts';
import {columnOf} from '../../query/fields.ts';
import {anyOf, countIf, sql} from '../../query/sql.ts';
import {patternField} from '../computed/fields.ts';
import {isError} from '../log/errors.ts';
import type {Scope} from '../scope.ts';

const minShareOfMessages = 0.1;

/** Whether a first page should list patterns. In a log of requests it takes errors, or many rows, that are no requests. */
export async function showsPatterns(db: Database, scope: Scope, rows: number): Promise<boolean> {
  const {log} = scope;
  const {status} = log.roles;
  if (patternField(log) === undefined) return false;
  if (log.profile.name !== 'access' || !status) return log.profile.name === 'app';
  const [others, errors] = await db.row(sql`
    SELECT COUNT(*), ${countIf(isError(log) ?? anyOf([]))} FROM ${scope.from} WHERE ${columnOf(status)} IS NULL`);
  return Number(errors) > 0 || Number(others) > minShareOfMessages * rows;
}
