import {spelledAs} from '../../../profiles/spellings.ts';
import {typeBits} from '../../../ingest/read/value-types.ts';
import type {TypeMask} from '../../../ingest/read/value-types.ts';
import type {ReadJob, ReadState} from '../../../ingest/read/read-state.ts';
import {severityFields, typeMasksByName} from '../../../ingest/read/tally.ts';
import type {Tally} from '../../../ingest/read/tally.ts';
import {DuckdbError} from '../driver.ts';
import {isOutOfDisk} from '../errors.ts';
import {valueTypeNames, valueTypes, valueTypesOf} from '../typed-columns.ts';
import type {ValueType} from '../typed-columns.ts';
import {partPath, pathLiteral} from '../parts.ts';
import type {Part} from '../parts.ts';
import {writePart} from '../write-part.ts';
import type {PartContext} from '../write-part.ts';
import {constantField, noColumnForType, partQuery} from './query.ts';
import type {Conversion, TypedField} from './query.ts';
import type {NativeTable} from './reader.ts';

export type Converted = {part: Part; tally: Tally};

/** A file as far as it has been read. */
export type FileState = {context: PartContext; job: ReadJob; reading: ReadState; columns: ReadonlyMap<string, string>};

type ColumnStats = {filled: number; min: number; max: number};

/** What Parquet's statistics say of each column of a part, which spares a scan of it. */
async function columnStatsOf({location, connection}: PartContext, part: Part): Promise<ColumnStats[]> {
  const rows = await connection.rows(`
    SELECT sum(num_values - stats_null_count), min(TRY_CAST(stats_min_value AS BIGINT)), max(TRY_CAST(stats_max_value AS BIGINT))
    FROM parquet_metadata(${pathLiteral(partPath(location, part))}) GROUP BY column_id ORDER BY column_id`);
  return rows.map(([filled, min, max]) => ({
    filled: Number(filled),
    min: Number(min),
    max: Number(max),
  }));
}

function typeMasksIn(field: TypedField, valueType: ValueType, stats: ColumnStats | undefined): TypeMask {
  if (!stats?.filled) return 0;
  if (valueType === 'text') return field.staysText ? typeBits.texts : (field.textTypes ?? typeBits.texts);
  const isLong = valueType === 'integer' && ![stats.min, stats.max].every(Number.isSafeInteger);
  return valueTypes[valueType].typeMask | (isLong ? typeBits.longs : 0);
}

function tallyOf({rows}: Part, fields: readonly TypedField[], [time, local, ...columnStats]: ColumnStats[]): Tally {
  const filled = columnStats.map(stats => stats.filled);
  const alwaysFilled = fields
    .filter(({types}) => filled.splice(0, types.length).reduce((sum, count) => sum + count, 0) === rows)
    .map(({name}) => name)
    .filter(name => severityFields.includes(name));
  return {
    rows,
    rejected: 0,
    alwaysFilled,
    untimed: rows - (time?.filled ?? 0),
    local: local?.filled ?? 0,
    span: time?.filled ? {first: time.min, last: time.max} : undefined,
    fields: fields.map(field => [
      field.name,
      field.types.reduce((typeMask, valueType) => typeMask | typeMasksIn(field, valueType, columnStats.shift()), 0),
    ]),
    oddities: {},
  };
}

/** Fields that are new or come twice are the loaders' to name and order. */
function conversionOf(table: NativeTable, {job, reading, columns}: FileState): Conversion | undefined {
  const typeMask = typeMasksByName(reading.tally);
  const names = new Set(table.fields.map(({name}) => name));
  const constants = Object.entries(job.partition).filter(([name]) => !names.has(name));
  const isKnown = (name: string) => typeMask.has(name) && columns.has(name);
  if (names.size < table.fields.length || ![...names, ...constants.map(([name]) => name)].every(isKnown))
    return undefined;
  const fields = [...table.fields, ...constants.map(([name, cell]) => constantField(name, cell))].map(field => ({
    ...field,
    column: columns.get(field.name) ?? field.name,
    types: valueTypesOf(typeMask.get(field.name) ?? 0),
    isStored: reading.storedFields?.includes(field.name) ?? true,
    staysText: names.has(field.name) && textFieldsOf(job, reading).includes(field.name),
  }));
  return {
    table,
    fields,
    constants: constants.map(([name]) => name),
    timeRule: reading.timeRule,
    missing: job.layout.missing ?? [],
  };
}

export function textFieldsOf({layout}: ReadJob, {tally}: ReadState): string[] {
  return spelledAs(
    layout.text ?? [],
    tally.fields.map(([name]) => name),
  );
}

async function write(context: PartContext, conversion: Conversion | undefined): Promise<Converted | undefined> {
  const query = conversion && partQuery(conversion);
  if (!conversion || query === undefined) return undefined;
  const stored = conversion.fields.filter(({isStored}) => isStored);
  const part = {
    ...(await writePart(context, query)),
    lacksFields: stored.length < conversion.fields.length || undefined,
  };
  return {part, tally: tallyOf(part, stored, await columnStatsOf(context, part))};
}

/** Most segments hold no other types of value than those before them, so only those are looked for at first. */
async function writeWithKnownTypes(table: NativeTable, state: FileState): Promise<Converted | undefined> {
  const conversion = conversionOf(table, state);
  try {
    return await write(state.context, conversion);
  } catch (error) {
    if (!conversion || !(error instanceof DuckdbError) || !error.message.includes(noColumnForType)) throw error;
    return write(state.context, {
      ...conversion,
      fields: conversion.fields.map(field => ({...field, types: valueTypeNames})),
    });
  }
}

/**
 * Has DuckDB read some rows into a part. Gives nothing unless it has proved that they are as many as expected and
 * just what the loaders would give.
 */
export async function convert(
  state: FileState,
  open: () => Promise<{table: NativeTable | undefined; rows: number} | undefined>,
): Promise<Converted | undefined> {
  try {
    const {table, rows} = (await open()) ?? {};
    const converted = table && (await writeWithKnownTypes(table, state));
    return converted?.part.rows === rows ? converted : undefined;
  } catch (error) {
    if (error instanceof DuckdbError && !isOutOfDisk(error)) return undefined;
    throw error;
  }
}
