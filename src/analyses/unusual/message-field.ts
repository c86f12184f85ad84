import type {Field} from '../../query/dataset.ts';
import {patternField} from '../computed/fields.ts';
import type {Log} from '../log/log.ts';

/** The pattern field that findings use. Only a program's log has one, since in a chat every message is new. */
export function messageField(log: Log): Field | undefined {
  const isProgramLog = log.fields.some(field => field.name === 'body') || log.roles.level !== undefined;
  return isProgramLog ? patternField(log) : undefined;
}
