// Guesses which fields are the user, session and event. Each role has a list of usual names, best first. If no name
// suggests an event, the first text field with a few repeating values is taken.

import type {Database} from '../../query/database.ts';
import type {Field} from '../../query/dataset.ts';
import {columnOf} from '../../query/fields.ts';
import {list, sql} from '../../query/sql.ts';
import type {Value} from '../../query/value.ts';
import {visibleFields} from './log.ts';
import type {Relation, Roles} from './log.ts';

/** Without case or punctuation, best first. */
const roleNames: Record<string, string> = {
  user: `userid user uid username customerid customer custid accountid visitorid visitor memberid playerid distinctid
    useremail email account actor clientid anonymousid deviceid clientip remoteip remoteaddr ip ipaddress srcip`,
  session: 'sessionid session usersession sessid sid visitid',
  event: 'eventtype eventname event action activity operation type path requestpath urlpath uri endpoint route url',
};

const startsWithDate = /^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}/;

const sampleRows = 300;
const maxEventCandidates = 30;
const maxDistinctEvents = 20;

function letters(name: string): string {
  return name.toLowerCase().replaceAll(/[^a-z\d]/g, '');
}

/** The fields with any of some names. Whole names come before the last parts of dotted ones, such as `req.user_id`. */
export function namedLike(names: string, fields: readonly Field[]): Field[] {
  const wholeAndLast = [letters, (name: string) => letters(name.slice(name.lastIndexOf('.')))];
  return wholeAndLast.flatMap(form => {
    const forms = fields.map(field => form(field.name));
    return names.split(/\s+/).flatMap(name => fields.filter((_, at) => forms[at] === name));
  });
}

async function firstValues(db: Database, {from}: Relation, fields: Field[]): Promise<(field: Field) => Value[]> {
  const query = sql`SELECT ${list(fields.map(columnOf))} FROM ${from} LIMIT ${sampleRows}`;
  const rows = fields.length === 0 ? [] : await db.query(query);
  return field => rows.map(row => row[fields.indexOf(field)] ?? null).filter(value => value !== null);
}

async function fieldOfFewValues(db: Database, log: Relation, fields: Field[]): Promise<Field | undefined> {
  const valuesOf = await firstValues(db, log, fields);
  return fields.find(field => {
    const values = valuesOf(field);
    if (startsWithDate.test(String(values[0]))) return false;
    const kinds = new Set(values).size;
    return kinds > 1 && kinds <= Math.min(maxDistinctEvents, values.length / 2);
  });
}

/** Guesses the unassigned roles from the fields' names and their first values. */
export async function guessRoles(db: Database, log: Relation, known: Roles): Promise<Roles> {
  const usable = visibleFields(log).filter(({kind}) => kind !== 'empty' && kind !== 'boolean');
  const roles: Roles = {};
  for (const [role, names] of Object.entries(roleNames)) if (!known[role]) roles[role] = namedLike(names, usable)[0];
  const [anonymous] = namedLike('anonymousid', usable);
  if (roles.user && anonymous) {
    // Where the user's id comes only at sign-in, the anonymous one follows a visitor from the start.
    const valuesOf = await firstValues(db, log, [roles.user, anonymous]);
    if (valuesOf(anonymous).length > valuesOf(roles.user).length) roles.user = anonymous;
  }
  if (!known.event && !roles.event) {
    const taken = new Set([known, roles].flatMap(({user, session}) => [user, session]));
    const texts = usable.filter(field => field.kind === 'text' && !taken.has(field));
    roles.event = await fieldOfFewValues(db, log, texts.slice(0, maxEventCandidates));
  }
  return Object.fromEntries(Object.entries(roles).filter(([, field]) => field));
}
