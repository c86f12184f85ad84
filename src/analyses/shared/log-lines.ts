import type {Field} from '../../query/dataset.ts';
import {columnOf, textOf} from '../../query/fields.ts';
import {hasRank, levels} from '../../query/levels.ts';
import type {LogLine} from '../../query/pager.ts';
import {anyOf, coalesce} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import type {Log} from '../log/log.ts';
import {isClientError} from '../web/requests.ts';

const textProfiles = ['app', 'access'];

/** A table that happens to have a level or a status is still a table. */
export function isTextLog({profile, dataset}: Log): boolean {
  const isTable = dataset.files.every(({format}) => ['csv', 'tsv', 'parquet', 'xlsx'].includes(format));
  return textProfiles.includes(profile.name) && !isTable;
}

/** The condition for a row that is a warning, or a request that was answered with a 4xx. */
export function isWarning(log: Log): Sql {
  const {level} = log.roles;
  const conditions = [isClientError(log), level && hasRank(textOf(level), rank => levels[rank] === 'warn')];
  return anyOf(conditions.filter(condition => condition !== undefined));
}

function firstOf(fields: readonly (Field | undefined)[]): Sql {
  return coalesce(fields.flatMap(field => (field ? columnOf(field) : [])));
}

/** The columns that `toLine` reads. */
export function lineColumns(log: Log): Sql[] {
  const named = (wanted: string) => log.fields.find(({name}) => name === wanted);
  const texts = (...names: string[]) => firstOf(names.map(named).filter(field => field?.kind === 'text'));
  return [
    firstOf([log.roles.level]),
    texts('_source'),
    texts('program', 'service', 'logger'),
    texts('body', 'message'),
  ];
}

export function toLine([level = null, source = null, program = null, body = null]: Row): LogLine {
  return {level, source, program, body};
}
