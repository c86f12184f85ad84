// Guesses which fields are the user, session, event, status and level. Each role has a list of usual names, best first.
// A status or level must also look like one in most sampled values. If no name suggests an event, the first text field
// with a few repeating values is taken.

import type {Database} from '../../query/database.ts';
import type {Field} from '../../query/dataset.ts';
import {columnOf} from '../../query/fields.ts';
import {list, sql} from '../../query/sql.ts';
import type {Value} from '../../query/value.ts';
import {errorLevels} from './errors.ts';
import {visibleFields} from './log.ts';
import type {Relation, Roles} from './log.ts';

type RoleRule = {
  /** Without case or punctuation, best first. */
  names: string;
  /** What most of its values must look like. */
  value?: RegExp;
};

const otherLevels = ['trace', 'debug', 'verbose', 'info', 'information', 'notice', 'warn', 'warning'];

const roleRules: Record<string, RoleRule> = {
  user: {
    names: `userid user uid username customerid customer custid accountid visitorid visitor memberid playerid distinctid
      useremail email account actor clientid anonymousid deviceid clientip remoteip remoteaddr ip ipaddress srcip`,
  },
  session: {names: 'sessionid session usersession sessid sid visitid'},
  event: {
    names: 'eventtype eventname event action activity operation type path requestpath urlpath uri endpoint route url',
  },
  status: {
    names: 'status statuscode httpstatus httpstatuscode responsestatus responsecode response scstatus',
    value: /^[1-5]\d\d$/,
  },
  level: {
    names: 'level loglevel severity levelname lvl',
    value: new RegExp(`^(${[...errorLevels, ...otherLevels].join('|')})$`, 'i'),
  },
};

const startsWithDate = /^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}/;

const sampleRows = 300;
const maxEventCandidates = 30;
const maxDistinctEvents = 20;

function letters(name: string): string {
  return name.toLowerCase().replaceAll(/[^a-z\d]/g, '');
}

/** Whole names come before the last parts of dotted ones, such as `req.user_id`. */
function namedLike({names}: RoleRule, fields: readonly Field[]): Field[] {
  const wholeAndLast = [letters, (name: string) => letters(name.slice(name.lastIndexOf('.')))];
  return wholeAndLast.flatMap(form => {
    const forms = fields.map(field => form(field.name));
    return names.split(/\s+/).flatMap(name => fields.filter((_, at) => forms[at] === name));
  });
}

async function sampleOf(db: Database, {from}: Relation, fields: Field[]): Promise<(field: Field) => Value[]> {
  const query = sql`SELECT ${list(fields.map(columnOf))} FROM ${from} LIMIT ${sampleRows}`;
  const rows = fields.length === 0 ? [] : await db.query(query);
  return field => rows.map(row => row[fields.indexOf(field)] ?? null).filter(value => value !== null);
}

/** Guesses the unassigned roles from the fields' names and their first values. */
export async function guessRoles(db: Database, log: Relation, known: Roles): Promise<Roles> {
  const usable = visibleFields(log).filter(({kind}) => kind !== 'empty' && kind !== 'boolean');
  const unassigned = Object.entries(roleRules)
    .filter(([role]) => !known[role])
    .map(([role, rule]) => ({role, value: rule.value, named: namedLike(rule, usable)}));
  const lacksEvent = unassigned.some(({role, named}) => role === 'event' && named.length === 0);
  const texts = lacksEvent ? usable.filter(({kind}) => kind === 'text').slice(0, maxEventCandidates) : [];
  const valuesOf = await sampleOf(db, log, [
    ...new Set([...unassigned.flatMap(({value, named}) => (value ? named : [])), ...texts]),
  ]);

  const roles: Roles = {};
  for (const {role, value, named} of unassigned) {
    const fits = (values: Value[]): boolean =>
      values.filter(each => value?.test(String(each))).length > values.length / 2;
    roles[role] = named.find(field => !value || fits(valuesOf(field)));
  }
  const taken = new Set([known, roles].flatMap(({user, session}) => [user, session]));
  roles.event ??= texts.find(field => {
    const values = valuesOf(field);
    if (taken.has(field) || startsWithDate.test(String(values[0]))) return false;
    const kinds = new Set(values).size;
    return kinds > 1 && kinds <= Math.min(maxDistinctEvents, values.length / 2);
  });
  return Object.fromEntries(Object.entries(roles).filter(([, field]) => field));
}
