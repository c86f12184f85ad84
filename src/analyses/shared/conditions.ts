import {conditionFor} from '../../query/filter/compile.ts';
import type {Sql} from '../../query/sql.ts';
import type {Step} from '../../query/view.ts';
import type {Log} from '../log/log.ts';

export function stepConditions({where}: Step, log: Log): Sql[] {
  return where.map(text => conditionFor(text, '--where', log));
}
