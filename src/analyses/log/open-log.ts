// Builds the `Log` that analyses query from an engine's raw table. Nested subqueries convert times, then add extracted
// fields, the level, the message, the profile's derived fields, the status, fields that merge a role's spellings,
// `_source` and lookups. The stored rows are never changed, so another zone or role needs no reload. A role comes from
// its flag, else from the profile's layout, else from a guess if the profile allows it.

import type {Layout, Profile} from '../../profiles/profile.ts';
import type {Database} from '../../query/database.ts';
import type {Dataset, Field, Table} from '../../query/dataset.ts';
import {UsageError} from '../../query/errors.ts';
import {clockFor} from '../../query/time/clock.ts';
import type {Clock} from '../../query/time/clock.ts';
import {machineZone, parseZone} from '../../query/time/zone.ts';
import type {View} from '../../query/view.ts';
import {withArchivedFields} from './archived-fields.ts';
import {withComputedFields} from '../computed/fields.ts';
import {fieldsMatching, firstValueOf, withDerived, withField} from './derive.ts';
import {withExtracted} from './extract.ts';
import {guessRoles} from './guess-roles.ts';
import {stemOf, withLookup} from './join.ts';
import {fieldFinder, fieldFor, kindFieldName} from './log.ts';
import type {Log, Relation, Roles} from './log.ts';
import {withMessages} from './messages.ts';
import {isServerLog, withLevel, withStatus} from './severity.ts';
import type {WithRole} from './severity.ts';
import {sourcesOf, withSource} from './source-field.ts';
import {withTimes} from './times.ts';

/** The parts of a view that decide what a log's fields and times are. */
export function logOptionsOf({tz, sourceTz, user, session, event, extract, on, geo, source}: View) {
  return {tz, sourceTz, user, session, event, extract, on, geo, join: source.join};
}
type LogOptions = ReturnType<typeof logOptionsOf>;

function clockOf({tz, sourceTz}: LogOptions, profile: Profile, table: Table): Clock {
  const zone = tz ?? profile.zone;
  const sourceZone = sourceTz ?? profile.sourceZone;
  return clockFor(
    table.clock,
    zone === undefined ? machineZone() : parseZone(zone, '--tz'),
    sourceZone === undefined ? undefined : parseZone(sourceZone, '--source-tz'),
  );
}

/** Where files spell a role in several ways, a field is added that takes whichever each row has. */
function withRoles(start: Relation, layouts: readonly Layout[]): Relation & {roles: Roles} {
  let relation = start;
  const roles: Roles = {};
  for (const [role, spellings] of layouts.flatMap(layout => Object.entries(layout.roles ?? {}))) {
    if (roles[role] || role === 'level' || role === 'status') continue;
    const spelled = fieldsMatching(spellings, start.fields);
    const derived = spelled.filter(field => field.column.startsWith('_'));
    if (spelled.length > 1 && derived.length === 0) {
      const {value, kind} = firstValueOf(spelled);
      const merges = spelled.map(({name}) => name);
      relation = withField(relation, {name: merges.join('|'), kind, hidden: true, merges}, value);
      roles[role] = relation.fields.at(-1);
    } else {
      roles[role] = derived[0] ?? spelled[0];
    }
  }
  return {...relation, roles};
}

/** A row's kind is kept for `sources`, and is no part of the record. */
function withKindHidden(fields: readonly Field[]): Field[] {
  return fields.map(field => (field.name === kindFieldName ? {...field, hidden: true} : field));
}

type Common = Pick<Log, 'dataset' | 'profile' | 'clock' | 'sources'>;

async function baseLog(
  db: Database,
  name: string,
  table: Table,
  common: Common,
  patterns: string[] = [],
): Promise<Log> {
  const ofTable = common.profile.layouts.filter(layout => (layout.table ?? 'log') === name);
  const found = common.dataset.layouts.flatMap(id => ofTable.filter(layout => layout.id === id));
  const layouts = found.length > 0 ? found : ofTable.slice(0, 1);
  const timed = withTimes(table, common.clock);
  const extracted = await withExtracted(db, {from: timed.from, fields: withKindHidden(timed.fields)}, patterns);
  const stored = {...common, ...timed, from: extracted.from, fields: extracted.fields, table, layouts};
  const isMain = name === 'log';
  const level: WithRole = isMain ? await withLevel(db, stored) : stored;
  const hasCommonFields = isMain && isServerLog(stored);
  const completed = hasCommonFields ? withMessages(await withArchivedFields(db, level, common.dataset.files)) : level;
  const derived = withDerived(completed, layouts);
  const status: WithRole = isMain ? await withStatus(db, {...stored, ...derived}) : derived;
  const {roles, ...relation} = withRoles(status, layouts);
  const guessed = [];
  for (const [role, {field, guessed: isGuess}] of Object.entries({status, level})) {
    if (field) roles[role] = field;
    if (field && isGuess) guessed.push(role);
  }
  const {from, fields} = isMain ? withSource(relation, common.sources) : relation;
  const log = {...stored, from, fields, roles};
  const notes = [...extracted.notes, ...(level.notes ?? [])];
  return {...log, guessed, extracted: extracted.names, computed: [], notes, others: {}, field: fieldFinder(log)};
}

async function withLookups(db: Database, log: Log, {join, on}: LogOptions): Promise<Relation> {
  let relation: Relation = log;
  for (const lookup of log.profile.lookups ?? []) {
    const rows = log.others[lookup.table];
    const [field] = fieldsMatching([lookup.field], log.fields);
    const [key] = fieldsMatching([lookup.key], rows?.fields ?? []);
    if (rows && field && key) relation = await withLookup(db, relation, {rows, key, field, stem: lookup.table});
  }
  const rows = log.others.lookup;
  if (join === undefined && on === undefined) return relation;
  if (join === undefined || on === undefined || !rows) {
    throw new UsageError('--join FILE and --on F=G go together: F is a field of the log, and G of the lookup file.');
  }
  const [logField = on, lookupField = logField] = on.split('=').map(name => name.trim());
  const field = fieldFor(log, logField, '--on');
  const key = rows.field(lookupField, message => new UsageError(`--on ${on}, in ${join}: ${message}`));
  return withLookup(db, relation, {rows, key, field, stem: stemOf(join)});
}

export async function openLog(db: Database, dataset: Dataset, profile: Profile, options: LogOptions): Promise<Log> {
  const clock = clockOf(options, profile, dataset.tables.log);
  const common = {dataset, profile, clock, sources: sourcesOf(dataset, options.join)};
  const others: Log['others'] = {};
  for (const [name, table] of Object.entries(dataset.tables)) {
    if (table && name !== 'log') others[name] = await baseLog(db, name, table, common);
  }
  const patterns = [...(options.extract ?? []), ...(profile.extract ?? [])];
  const base = {...(await baseLog(db, 'log', dataset.tables.log, common, patterns)), others};
  const joined = withComputedFields({...base, ...(await withLookups(db, base, options))}, options.geo);
  const field = fieldFinder(joined);

  const known = {...base.roles};
  for (const role of ['user', 'session', 'event'] as const) {
    const name = options[role];
    if (name !== undefined) known[role] = fieldFor({field}, name, `--${role}`);
  }
  const guessed = profile.guessRoles ? await guessRoles(db, base, known) : {};
  const log = {
    ...joined,
    roles: {...known, ...guessed},
    guessed: [...Object.keys(guessed), ...base.guessed],
  };
  return {...log, field: fieldFinder(log)};
}
