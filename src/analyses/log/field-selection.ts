import type {Field} from '../../query/dataset.ts';
import {fieldsMatching} from './derive.ts';
import {visibleFields} from './log.ts';
import type {Log} from './log.ts';
import {rankFieldName} from './severity.ts';

function words(name: string): string[] {
  return name
    .replaceAll(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\d]+/u);
}

export function isIdField({name}: Field): boolean {
  return /^(id|uuid|guid|uid|pid|userid|sessionid|requestid|traceid)$/.test(words(name).at(-1) ?? '');
}

/** Whether a field is the time of the row, a part of it, or another time. */
export function isTimeField(field: Field, {table, layouts}: Log): boolean {
  const spellings = layouts.flatMap(({time}) => {
    if (!time || time === 'none') return [];
    return 'fields' in time ? time.fields : Object.values(time).flat();
  });
  if (field.name === table.timeField || fieldsMatching(spellings, [field]).length > 0) return true;
  return /^(timestamp|datetime|date|ts|at|year|month|day)$/.test(words(field.name).at(-1) ?? '');
}

/** The profile's leading fields first, then the others, and the written time last. */
export function fieldsInDisplayOrder(log: Log): Field[] {
  // A body that is only a copy of the message would show the same text twice.
  const fields = visibleFields(log).filter(
    ({name, merges}) => name !== 'body' || !merges?.length || merges.includes('body'),
  );
  const leading = fieldsMatching([...log.extracted, ...log.layouts.flatMap(layout => layout.leading ?? [])], fields);
  const isWrittenTime = (field: Field): boolean => field.name === log.table.timeField;
  return [...new Set([...leading, ...fields.filter(field => !isWrittenTime(field)), ...fields])];
}

/** The field whose order is that of another: for a level, its rank on the scale. */
export function fieldToSortBy(field: Field, {fields, roles}: Log): Field {
  const isLevel = field === roles.level || field.name.toLowerCase() === 'level';
  return (isLevel && fields.find(({name}) => name === rankFieldName)) || field;
}

/** The fields worth ranking by value, best first: event, status, level, then other text fields. */
export function categoryFields(log: Log): Field[] {
  const {event, status, level, user, session} = log.roles;
  const texts = fieldsInDisplayOrder(log).filter(
    field =>
      field.kind === 'text' && field !== user && field !== session && !isIdField(field) && !isTimeField(field, log),
  );
  return [...new Set([event, status, level, ...texts].filter(field => field !== undefined))];
}

/** The numeric fields other than ids, times and roles such as status. The distance role comes first. */
export function metricFields(log: Log): Field[] {
  const roles = [log.roles.user, log.roles.session, log.roles.event, log.roles.status];
  const numbers = fieldsInDisplayOrder(log).filter(({kind}) => kind === 'number' || kind === 'integer');
  const preferred = log.roles.distance ? [log.roles.distance] : [];
  return [
    ...preferred,
    ...numbers.filter(field => !roles.includes(field) && !isIdField(field) && !isTimeField(field, log)),
  ];
}
