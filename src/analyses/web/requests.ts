// What makes a log one of requests, whichever server or application wrote it: the common fields.

import type {Field} from '../../query/dataset.ts';
import {plainNumberOf} from '../../query/fields.ts';
import {conditionFor} from '../../query/filter/compile.ts';
import {sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {computedField} from '../computed/fields.ts';
import type {Log} from '../log/log.ts';

const staticFiles = String.raw`"\.(css|js|mjs|map|ico|png|jpe?g|gif|svg|webp|avif|woff2?|ttf|otf|eot|PNG|JPE?G|GIF)$"`;

/** A common field, if any row has it. */
export function commonField({fields}: {fields: readonly Field[]}, name: string): Field | undefined {
  return fields.find(field => field.name === name && field.kind !== 'empty');
}

export function isRequestLog(log: Log): boolean {
  if (log.profile.name === 'access') return true;
  return log.roles.status !== undefined && commonField(log, 'path') !== undefined;
}

/** The condition for a 4xx response; undefined if the log has no HTTP statuses. */
export function isClientError(log: Log): Sql | undefined {
  const {status} = log.roles;
  return status && sql`${plainNumberOf(status)} BETWEEN 400 AND 499`;
}

/** The condition for a request for a style sheet, a script, an image or a font. */
export function isStaticFile(log: Log): Sql | undefined {
  return commonField(log, 'path') && conditionFor(`path ~ ${staticFiles}`, 'The static files', log);
}

/** The route, where a log's events are its requests. With `--event` they are something else. */
export function routeAsEvent(log: Log): Field | undefined {
  const name = log.roles.event?.name ?? 'path';
  return isRequestLog(log) && ['path', 'level', 'route'].includes(name) ? computedField(log, 'route') : undefined;
}

/** The filter that leaves out bots and static files, as far as the fields tell them; undefined if they do not. */
export function visitorsFilter(fields: readonly Field[]): string | undefined {
  const parts = [
    ...(commonField({fields}, 'agent') ? ['bot != true'] : []),
    ...(commonField({fields}, 'path') ? [`path !~ ${staticFiles}`] : []),
  ];
  return parts.length > 0 ? parts.join(' and ') : undefined;
}
