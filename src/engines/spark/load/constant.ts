import {sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';

/** Data of ours as a constant of an SQL type. It travels as one bound value. */
export function constant(value: unknown, type: string): Sql {
  return sql`from_json(${JSON.stringify(value)}, ${type})`;
}
