import {columnOf, plainNumberOf, textOf} from '../../query/fields.ts';
import {hasRank, levels, rankSql} from '../../query/levels.ts';
import {anyOf, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Log} from './log.ts';

type HasRoles = Pick<Log, 'roles'>;

/** The condition for a row that is an error; undefined if no row of the log has an HTTP status or a level. */
export function isError({roles: {status, level}}: HasRoles): Sql | undefined {
  const conditions = [
    ...(status ? [sql`${plainNumberOf(status)} BETWEEN 500 AND 999`] : []),
    ...(level ? [hasRank(textOf(level), rank => rank >= levels.indexOf('error'))] : []),
  ];
  return conditions.length > 0 ? anyOf(conditions) : undefined;
}

/** The condition for a row that has a level or an HTTP status; undefined if no row of the log has. It is never NULL. */
export function hasLevelOrStatus({roles: {status, level}}: HasRoles): Sql | undefined {
  const conditions = [status, level].flatMap(field => (field ? [sql`${columnOf(field)} IS NOT NULL`] : []));
  return conditions.length > 0 ? anyOf(conditions) : undefined;
}

/** A row's index in `levels`, or NULL; undefined if no row of the log has a level. */
export function levelRank({roles: {level}}: HasRoles): Sql | undefined {
  return level && rankSql(textOf(level));
}
