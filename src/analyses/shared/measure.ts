import type {Field} from '../../query/dataset.ts';
import {UsageError, whatWouldWork} from '../../query/errors.ts';
import {columnOf, numberOf, timeField} from '../../query/fields.ts';
import type {Column, Kind} from '../../query/result.ts';
import {allOf, call, countIf, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Value} from '../../query/value.ts';
import type {Selection} from '../analysis.ts';
import {isError} from '../log/errors.ts';
import {fieldFor, isBlank} from '../log/log.ts';
import type {Option} from '../option.ts';
import type {Scope} from '../scope.ts';
import {timeCell} from './columns.ts';
import {sessions, users} from './units.ts';
import type {Unit} from './units.ts';

/** An aggregate that can be computed for any group of rows. */
export type Measure = {
  name: string;
  kind: Kind;
  aggregate: Sql;
  /** Its value for a group without rows. */
  empty: 0 | null;
  /** The rows that it uses, where those are not all, and what the others lack. */
  uses?: {where: Sql; lacking?: string};
  unit?: Unit;
  /** Turns the aggregate into a result's cell, where they differ. */
  cell?(value: Value): Value;
};

type MeasureDefinition = Omit<Measure, 'name'>;

function errorCount({log}: Scope): {where: Sql; count: Sql} {
  const where = isError(log) ?? (isBlank(log) ? sql`1 = 0` : undefined);
  if (where) return {where, count: countIf(where)};
  throw new UsageError('--measure cannot count errors: the log has neither an HTTP status nor a level field.');
}

function membersOf(unit: Unit): MeasureDefinition {
  const member = unit.field ? columnOf(unit.field) : sql`_unit`;
  const uses = {where: unit.hasMember, lacking: unit.noun};
  return {kind: 'count', aggregate: sql`COUNT(DISTINCT ${member})`, empty: 0, uses, unit};
}

const plain: Record<string, (scope: Scope) => MeasureDefinition> = {
  count: () => ({kind: 'count', aggregate: sql`COUNT(*)`, empty: 0}),
  users: scope => membersOf(users(scope)),
  sessions: scope => membersOf(sessions(scope)),
  errors: scope => ({
    kind: 'count',
    aggregate: errorCount(scope).count,
    empty: 0,
    uses: {where: errorCount(scope).where},
  }),
  error_percent: scope => ({
    kind: 'percent',
    aggregate: sql`100 * ${call('real', errorCount(scope).count)} / COUNT(*)`,
    empty: null,
  }),
};

function ofNumbers(aggregate: (number: Sql) => Sql, empty: 0 | null = null): (field: Field) => MeasureDefinition {
  return field => ({
    kind: 'number',
    aggregate: aggregate(numberOf(field)),
    empty,
    uses: {where: sql`${numberOf(field)} IS NOT NULL`, lacking: `number in ${field.name}`},
  });
}

function percentile(percent: number): (field: Field) => MeasureDefinition {
  return ofNumbers(number => call('percentile', call('real', number), percent / 100));
}

/** The least or greatest of a field. That of `_time`, or of the text that it was read from, is a time. */
function extreme(aggregate: (value: Sql) => Sql): (field: Field, scope: Scope) => MeasureDefinition {
  return (field, {log}) => {
    const isTime = field === timeField || (field.name === log.table.timeField && field.kind === 'text');
    if (!isTime) return ofNumbers(aggregate)(field);
    return {
      kind: 'time',
      aggregate: aggregate(sql`_time`),
      empty: null,
      uses: {where: sql`_time IS NOT NULL`},
      cell: value => timeCell(value, log.clock),
    };
  };
}

const ofField: Record<string, (field: Field, scope: Scope) => MeasureDefinition> = {
  sum: ofNumbers(number => sql`COALESCE(SUM(${call('real', number)}), 0)`, 0),
  avg: ofNumbers(number => sql`AVG(${call('real', number)})`),
  min: extreme(value => sql`MIN(${value})`),
  max: extreme(value => sql`MAX(${value})`),
  p50: percentile(50),
  p95: percentile(95),
  p99: percentile(99),
  distinct: field => ({kind: 'count', aggregate: sql`COUNT(DISTINCT ${columnOf(field)})`, empty: 0}),
};

const measureNames = [...Object.keys(plain), ...Object.keys(ofField).map(name => `${name}:F`)];

export const measureOption: Option = {
  name: 'measure',
  placeholder: 'M',
  help: `what to work out: ${measureNames.join(', ')}`,
  takes: {type: 'measure', plain: Object.keys(plain), ofField: Object.keys(ofField)},
};

export function measureNamed(name: string, scope: Scope): Measure {
  const [, operation = name, fieldName] = /^(\w+):(.+)$/s.exec(name) ?? [];
  const [withoutField, withField] = [
    new Map(Object.entries(plain)).get(name),
    new Map(Object.entries(ofField)).get(operation),
  ];
  if (withoutField) return {name, ...withoutField(scope)};
  if (withField && fieldName) return {name, ...withField(fieldFor(scope.log, fieldName, '--measure'), scope)};
  const advice = withField ? `Name a field after it, like ${name}:bytes.` : whatWouldWork(name, measureNames);
  throw new UsageError(`--measure ${name} is not a measure. ${advice}`);
}

/** A `from` on which the measure's aggregate can run, with `_time` and the fields to group by. */
export function measureSource({unit}: Measure, scope: Scope, groupedBy: readonly Field[]): Sql {
  return unit && !unit.field ? unit.rows({carry: groupedBy}) : scope.from;
}

/** The rows behind a group's measure. */
export function measureSelection({uses, unit}: Measure, group: Selection): Selection {
  return {...group, where: allOf([group.where, ...(uses ? [uses.where] : [])]), unit};
}

/** A value of the measure's aggregate as results hold it. */
export function measureCell(measure: Measure, value: Value | undefined): Value {
  return measure.cell ? measure.cell(value ?? null) : (value ?? null);
}

export function measureColumn(name: string, measure: Measure): Column {
  return {name, kind: measure.kind, label: measureTitle(measure)};
}

/** `rows`, `error rate`, `p95 of bytes`. */
export function measureTitle({name, kind}: Measure): string {
  if (kind === 'time') return name.startsWith('min') ? 'first time' : 'last time';
  if (name === 'count') return 'rows';
  return name === 'error_percent' ? 'error rate' : name.replace(':', name.startsWith('distinct') ? ' ' : ' of ');
}
