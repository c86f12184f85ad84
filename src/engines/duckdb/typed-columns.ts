import type {FieldKind} from '../../query/dataset.ts';
import {quote} from '../../query/quote.ts';
import {kindOf, typeBits} from '../../ingest/read/value-types.ts';
import type {TypeMask} from '../../ingest/read/value-types.ts';
import {mixedText, mixedType} from './dialect.ts';

const {integers, fractions, texts, booleans, markers, longs} = typeBits;

/**
 * A field's kind is known only when every file has been read, and a Parquet column has one type. So each type of
 * value goes into a column of its own, and a view joins them.
 */
export const valueTypes = {
  integer: {type: 'BIGINT', typeMask: integers},
  fraction: {type: 'DOUBLE', typeMask: fractions},
  text: {type: 'VARCHAR', typeMask: texts | booleans},
  marker: {type: 'VARCHAR', typeMask: markers},
};

export type ValueType = keyof typeof valueTypes;

export const valueTypeNames = Object.keys(valueTypes) as ValueType[];

export function valueTypesOf(typeMask: TypeMask): ValueType[] {
  return valueTypeNames.filter(valueType => valueTypes[valueType].typeMask & typeMask);
}

export function typedColumn(column: string, valueType: ValueType): string {
  return `${valueType}:${column}`;
}

/** A column of doubles would round long integers, so beside fractions they make a field mixed. */
export function duckdbKindOf(typeMask: TypeMask): FieldKind {
  return typeMask & longs && typeMask & fractions ? 'mixed' : kindOf(typeMask);
}

function firstOf(values: readonly string[]): string {
  return values.length > 1 ? `coalesce(${values.join(', ')})` : (values[0] ?? 'NULL::VARCHAR');
}

/** The expression for a field's value. Markers such as NA are missing values where all else is a number. */
export function combinedColumns(column: string, typeMask: TypeMask): string {
  const stored = (valueType: ValueType) => quote(typedColumn(column, valueType));
  const isNumeric = ['integer', 'number'].includes(kindOf(typeMask));
  const filled = valueTypesOf(typeMask).filter(valueType => valueType !== 'marker' || !isNumeric);
  if (duckdbKindOf(typeMask) !== 'mixed') return firstOf(filled.map(stored));

  const mixed = (value: string) => `CAST(${value} AS ${mixedType})`;
  const cases = filled.flatMap(valueType => {
    const value = stored(valueType);
    if (valueType === 'text') return [`WHEN ${value} IS NOT NULL THEN ${mixedText(value)}`];
    if (valueType !== 'integer') return [`WHEN ${value} IS NOT NULL THEN ${mixed(value)}`];
    return [
      `WHEN ${value} BETWEEN ${Number.MIN_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER} THEN ${mixed(`${value}::DOUBLE`)}`,
      `WHEN ${value} IS NOT NULL THEN ${mixed(`${value}::VARCHAR`)}`,
    ];
  });
  return `CASE ${cases.join(' ')} END`;
}
