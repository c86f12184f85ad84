import type {Layout, Profile} from '../../profiles/profile.ts';
import type {ComputedGroup} from '../../query/computed.ts';
import type {Dataset, Field, Table} from '../../query/dataset.ts';
import {UsageError} from '../../query/errors.ts';
import {answeringTo, fileField, findNamed, lineField, timeField} from '../../query/fields.ts';
import type {FilterContext} from '../../query/filter/compile.ts';
import {allParts} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Clock} from '../../query/time/clock.ts';
import type {Span} from '../../query/time/time-sql.ts';
import {whyNotComputed} from '../computed/computations.ts';

/** Some rows and their fields. `from` also has the engine's `_time`, `_order`, `_file` and `_line`. */
export type Relation = {from: Sql; fields: Field[]};

export type Roles = Record<string, Field | undefined>;

/** A table as analyses see it: times on one scale, derived and joined fields added, and roles assigned. */
export type Log = Relation &
  FilterContext & {
    dataset: Dataset;
    /** The engine's own table, before any of that. */
    table: Table;
    profile: Profile;
    layouts: Layout[];
    roles: Roles;
    /** Fields such as `pattern` and `route`, which `from` has for any statement that names them. */
    computed: Field[];
    /** How `pattern` is computed, if the log has messages. */
    patternGroup?: ComputedGroup;
    /** The roles that were guessed. */
    guessed: string[];
    /** The names of the fields that `--extract` or the profile's patterns made. */
    extracted: string[];
    /** Each file's `_source`, by its path. */
    sources: ReadonlyMap<string, string>;
    /** How its values were interpreted, as whole sentences. */
    notes: string[];
    /** Whether `_time` differs from the engine's, which is then in `_written`. */
    converted: boolean;
    /** No time is outside this. It is exact unless times are converted. */
    bounds: Span;
    /** The profile's other tables, such as `clicks`. */
    others: Record<string, Log | undefined>;
    clock: Clock;
  };

/** The stored field that holds a row's kind, where that differs from its file's. */
export const kindFieldName = '_kind';

/** A log with no rows and no header accepts any field name, so that scripts do not fail on empty input. */
export function isBlank({table}: Pick<Log, 'table'>): boolean {
  return table.rows === 0 && table.fields.length === 0;
}

function blankField(name: string): Field {
  return {name, column: lineField.column, kind: 'empty'};
}

export function hasTimes({table}: Log): boolean {
  return table.span !== undefined;
}

export function noTimesError(what: string): UsageError {
  return new UsageError(`${what} needs times, and none were found in the log. Name their field with --time FIELD.`);
}

export function visibleFields({fields}: Relation): Field[] {
  return fields.filter(field => !field.hidden);
}

/** The fields whose columns some SQL names. */
export function fieldsUsedBy(source: Sql, {fields, computed = []}: Relation & {computed?: Field[]}): Field[] {
  const names = new Set(
    allParts(source).flatMap(part => (typeof part !== 'string' && 'name' in part ? part.name : [])),
  );
  return [fileField, lineField, ...fields, ...computed].filter(({column}) => names.has(column));
}

/** Finds a field by its name, or else by its role, so that `carrier` works however a file spells it. */
export function fieldFinder(
  log: Pick<Log, 'fields' | 'roles' | 'table' | 'dataset'> & {computed?: Field[]},
): FilterContext['field'] {
  const fields = [timeField, fileField, lineField, ...log.fields];
  const roles = Object.keys(log.roles).map(name => ({name}));
  return (name, toError) => {
    const byRole = log.roles[answeringTo(name, roles)[0]?.name ?? ''];
    // One file's own `carrier` would miss the rows of another that calls it `AIRLINE`.
    const isSpelling = byRole?.merges?.some(merged => merged.toLowerCase() === name.toLowerCase());
    if (byRole && isSpelling && log.dataset.files.length > 1) return {...byRole, name};
    if (answeringTo(name, fields).length > 0) return findNamed(name, fields, toError);
    const found = byRole ?? answeringTo(name, log.computed ?? [])[0] ?? (isBlank(log) ? blankField(name) : undefined);
    return found ?? findNamed(name, fields, message => toError([message, whyNotComputed(name) ?? []].flat().join(' ')));
  };
}

/** The field that a flag's value names. */
export function fieldFor(log: Pick<Log, 'field'>, name: string, flag: string): Field {
  return log.field(name, message => new UsageError(`${flag} ${name}: ${message}`));
}

const flagsForRoles = ['user', 'session', 'event'];

/** The field in a role that an analysis cannot do without. */
export function roleOf(log: Log, role: string, neededBy = 'This'): Field {
  const field = log.roles[role] ?? (isBlank(log) ? blankField(role) : undefined);
  if (field) return field;
  const names = visibleFields(log).map(({name}) => name);
  const advice = flagsForRoles.includes(role) ? ` Name one with --${role} FIELD.` : '';
  throw new UsageError(
    `${neededBy} needs a field for the ${role}, and the log has none.${advice} Its fields: ${names.slice(0, 30).join(', ')}.`,
  );
}
