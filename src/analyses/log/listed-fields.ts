// The order of a listing's columns in JSON and CSV. Scripts may pick a column by its position, so a format's own fields
// come first, then `_time`, `_file` and `_line`, and only then the fields that were worked out, such as `body`.

import type {Field} from '../../query/dataset.ts';
import {fileField, lineField, timeField} from '../../query/fields.ts';
import {levelFieldNames} from '../../query/levels.ts';
import {fieldsMatching} from './derive.ts';
import {visibleFields} from './log.ts';
import type {Log} from './log.ts';

/** The own fields of the formats whose lines do not name theirs. */
const ownFields: Record<string, RegExp | undefined> = {
  access: /^(?:time|ip|remote_user|method|path|query|protocol|status|bytes|referer|agent|vhost|extra\d+)$/,
  syslog: /^(?:time|host|program|pid|message|level|msgid|structured_data)$/,
  log4j: /^(?:time|level|message)$/,
  text: /^(?:time|level|message)$/,
};

const dockerFields = /^(?:log|stream|time|attrs\..*)$/;

/** The stored fields that are the log's own. Those of Hive folders are among them. */
function ownStoredFields({table, dataset}: Log): Field[] {
  const files = dataset.files.filter(({rows}) => rows > 0);
  const isDocker =
    table.fields
      .slice(0, 3)
      .map(({name}) => name)
      .join() === 'log,stream,time';
  const patterns = [
    ...new Set(files.map(({format}) => (isDocker && format === 'json' ? dockerFields : ownFields[format]))),
  ];
  const added = new Set(files.flatMap(({addedFields = []}) => addedFields));
  return table.fields.filter(
    ({name}) =>
      (!added.has(name) && patterns.some(pattern => pattern?.test(name) ?? true)) ||
      files.length === 0 ||
      files.some(({path}) => path.includes(`/${name}=`)),
  );
}

export function fieldsForScripts(log: Log): Field[] {
  const stored = ownStoredFields(log);
  const has = (names: string[]) => fieldsMatching(names, stored).length > 0;
  const own = new Set([
    ...stored.map(({name}) => name),
    ...log.layouts.flatMap(({derived = []}) => derived.map(({name}) => name)),
    ...(has([...levelFieldNames, 'PRIORITY']) && has(['message', 'msg']) ? ['level', 'message'] : []),
  ]);
  const isOfLookup = ({column, formula}: Field) => column.startsWith('_field_') && formula === undefined;
  const isOwn = (field: Field) => own.has(field.name) || isOfLookup(field);
  const fields = visibleFields(log);
  return [...fields.filter(isOwn), timeField, fileField, lineField, ...fields.filter(field => !isOwn(field))];
}
