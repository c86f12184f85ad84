import type {DerivedField, Layout, Spellings} from '../../profiles/profile.ts';
import {spelledAs} from '../../profiles/spellings.ts';
import type {Field} from '../../query/dataset.ts';
import {columnOf, textOf} from '../../query/fields.ts';
import {allParts, bindFields, call, coalesce, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Relation} from './log.ts';

export function fieldsMatching(spellings: Spellings, fields: readonly Field[]): Field[] {
  // Spellings ignore underscores, but `kind` and `source` do not mean our own `_kind` and `_source`.
  const names = fields.filter(({name, hidden}) => !hidden || !name.startsWith('_')).map(field => field.name);
  return spelledAs(spellings, names).flatMap(name => fields.filter(field => field.name === name));
}

/** Each row's first value among some fields. Engines with strict types need them to be of one kind. */
export function firstValueOf(fields: readonly Field[]): {value: Sql; kind: Field['kind']} {
  const filled = fields.filter(field => field.kind !== 'empty');
  const [kind = 'empty', ...otherKinds] = new Set(filled.map(field => field.kind));
  if (otherKinds.length > 0) return {value: coalesce(filled.map(textOf)), kind: 'text'};
  return {value: coalesce(filled.map(columnOf)), kind};
}

/** Adds a field. An existing field of that name is hidden and renamed `raw.NAME`. */
export function withField({from, fields}: Relation, added: Omit<Field, 'column'>, value: Sql): Relation {
  const field = {...added, column: `_field_${fields.length}`, formula: value};
  const shadowed = fields.find(({name}) => name === added.name);
  return {
    from: sql`(SELECT *, ${value} AS ${columnOf(field)} FROM ${from})`,
    fields: shadowed
      ? [
          ...fields.map(each => (each === shadowed ? field : each)),
          {...shadowed, name: `raw.${added.name}`, hidden: true},
        ]
      : [...fields, field],
  };
}

function usesWindow(derived: DerivedField): boolean {
  return allParts(derived.sql).some(part => typeof part === 'string' && /\bOVER\b/.test(part));
}

/** Adds the layouts' derived fields, each over those before it. */
export function withDerived(start: Relation, layouts: readonly Layout[]): Relation {
  const byName = new Map(layouts.flatMap(layout => layout.derived ?? []).map(derived => [derived.name, derived]));
  const applicable = [...byName.values()].filter(({needs}) => !needs || fieldsMatching(needs, start.fields).length > 0);
  const relation = applicable.reduce((current, {name, kind, hidden, sql: formula}) => {
    const value = bindFields(formula, input => {
      const matching = fieldsMatching([input], current.fields);
      const derived = matching.filter(field => !start.fields.includes(field));
      return firstValueOf(derived.length > 0 ? derived : matching).value;
    });
    return withField(current, {name, kind, hidden}, value);
  }, start);
  // Predicates cannot be pushed below a window function, so the engine may keep the rows rather than recompute them.
  return applicable.some(usesWindow) ? {...relation, from: call('kept', relation.from)} : relation;
}
