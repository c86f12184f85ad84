// The fields that are computed from others: which a log has, and from what. The engine does the computing, and only
// for a statement that names one. They are kept apart from `Log.fields`, so no listing or word search meets them.

import {statSync} from 'node:fs';
import {crc32} from 'node:zlib';
import {computedPrefix, withComputedColumns} from '../../query/computed.ts';
import type {ComputedGroup} from '../../query/computed.ts';
import type {Field, FieldKind} from '../../query/dataset.ts';
import {DataError, reasonOf, UsageError} from '../../query/errors.ts';
import {answeringTo} from '../../query/fields.ts';
import {absolutePath} from '../../query/paths.ts';
import {allParts} from '../../query/sql.ts';
import type {View} from '../../query/view.ts';
import {fieldsMatching} from '../log/derive.ts';
import type {Log} from '../log/log.ts';
import {computations, slotNames} from './computations.ts';
import type {Computation} from './computations.ts';

type BaseLog = Pick<Log, 'from' | 'fields' | 'roles' | 'clock' | 'converted'>;

function kindOf(name: string): FieldKind {
  return name === 'bot' ? 'boolean' : slotNames.includes(name) ? 'mixed' : 'text';
}

function checksum(value: unknown): string {
  return crc32(JSON.stringify(value, (_, each: unknown) => (typeof each === 'bigint' ? String(each) : each))).toString(
    36,
  );
}

function inputOf(computation: Computation, {fields}: Pick<Log, 'fields'>): Field | undefined {
  const texts = fields.filter(({kind}) => kind === 'text' || kind === 'mixed');
  return computations[computation].reads.split(' ').flatMap(name => fieldsMatching([name], texts))[0];
}

/** How a field follows from its own stored row; undefined if it comes from a lookup or from other rows. */
function definitionOf(field: Field, log: BaseLog): unknown[] | undefined {
  if (!field.formula) return field.column.startsWith('_') ? undefined : [field.column, field.kind];
  const parts = allParts(field.formula).map(part => {
    if (typeof part === 'string') return /\bOVER\b/.test(part) ? undefined : part;
    const used = 'name' in part && log.fields.find(({column}) => column === part.name);
    return used ? definitionOf(used, log) : part;
  });
  return parts.includes(undefined) ? undefined : parts;
}

function patternDetails(input: Field, log: BaseLog): Pick<ComputedGroup, 'level' | 'definition'> {
  const {level} = log.roles;
  const definitions = [input, ...(level ? [level] : [])].map(field => definitionOf(field, log));
  const zone = log.converted ? log.clock.sourceZone?.name : undefined;
  return {
    level: level?.column,
    definition: definitions.includes(undefined) ? undefined : checksum([definitions, zone]),
  };
}

/** Changes when a database does, so that no cached result outlives it. */
function stampOf(file: string): unknown {
  try {
    const {size, mtimeMs} = statSync(file);
    return [file, size, mtimeMs];
  } catch (error) {
    throw new DataError(`--geo ${file}: ${reasonOf(error)}.`);
  }
}

/** The log with its computed fields. One that has the name of a field of the log is left out. */
export function withComputedFields<Base extends BaseLog>(
  log: Base,
  geo: readonly string[] = [],
): Base & Pick<Log, 'computed' | 'patternGroup'> {
  const computed: Field[] = [];
  const groups: ComputedGroup[] = [];
  const files = geo.map(file => absolutePath(file));
  for (const computation of Object.keys(computations) as Computation[]) {
    if (computation === 'geo' && files.length === 0) continue;
    const input = inputOf(computation, log);
    if (!input && computation === 'geo' && log.fields.length > 0) {
      const names = computations.geo.reads.split(' ').slice(0, 4).join(', ');
      throw new UsageError(`--geo needs a field of IP addresses, with a name such as ${names}, and the log has none.`);
    }
    if (!input) continue;
    const suffix = checksum([input.column, computation === 'geo' ? files.map(stampOf) : []]);
    const fields = computations[computation].gives.map(name => ({
      // The log's own field keeps the name, and this one can still be asked for.
      name: answeringTo(name, log.fields).length > 0 ? `computed.${name}` : name,
      column: `${computedPrefix}${name}_${suffix}`,
      kind: kindOf(name),
      hidden: true,
    }));
    computed.push(...fields);
    groups.push({
      computation,
      input: input.column,
      columns: Object.fromEntries(fields.map(({column, name}) => [column, name.replace('computed.', '')])),
      ...(computation === 'pattern' && patternDetails(input, log)),
      ...(computation === 'geo' && {files}),
    });
  }
  const from = groups.length > 0 ? withComputedColumns(log.from, groups) : log.from;
  return {...log, from, computed, patternGroup: groups.find(({computation}) => computation === 'pattern')};
}

/** A field such as `route` or `bot`: the log's own if it has one, else the computed one, if it has the input. */
export function computedField(log: Pick<Log, 'fields' | 'computed'>, name: string): Field | undefined {
  return log.computed.find(field => field.name === name) ?? answeringTo(name, log.fields)[0];
}

/** The patterns of the log's messages, even if it has a `pattern` of its own. */
export function patternField({computed}: Pick<Log, 'computed'>): Field | undefined {
  return computed.find(({name}) => name === 'pattern' || name === 'computed.pattern');
}

/** The computed fields worth offering in a menu. Slots mean something only among the rows of one pattern. */
export function offeredFields({computed}: Pick<Log, 'computed'>, slots = 0): Field[] {
  return computed.filter(({name}) => !name.startsWith('computed.') && slotNames.indexOf(name) < slots);
}

/** The computed fields whose names are words of a text, such as a user's SQL. */
export function computedFieldsIn(text: string, {computed}: Pick<Log, 'computed'>): Field[] {
  const words = new Set(text.toLowerCase().match(/computed\.\w+|\w+/g));
  return computed.filter(({name}) => words.has(name));
}

/** How many slots to offer: some once a view has drilled into patterns or filters by one, else none. */
export function slotsInView({steps}: View): number {
  const isOnePattern = steps.some(
    ({analysis, drill, where}) =>
      (analysis === 'patterns' && drill !== undefined) || where.some(text => /\bpattern\s*=/.test(text)),
  );
  return isOnePattern ? 6 : 0;
}

/**
 * The computed fields that may set some rows apart, and the fields that cannot. A field and those computed from it say
 * the same, so where one of them defines the rows, the others are left out.
 */
export function computedToContrast(log: Log, focusFields: readonly Field[]): {fields: Field[]; inputsOfFocus: Field[]} {
  const [fields, inputsOfFocus]: [Field[], Field[]] = [[], []];
  for (const computation of ['pattern', 'route'] as const) {
    const field = log.computed.find(({name}) => name === computation);
    const inputs = fieldsMatching(computations[computation].reads.split(' '), log.fields);
    if (field && focusFields.includes(field)) inputsOfFocus.push(...inputs);
    else if (field && !inputs.some(input => focusFields.includes(input))) fields.push(field);
  }
  return {fields, inputsOfFocus};
}
