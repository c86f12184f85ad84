import type {Cell} from '../../../loaders/records.ts';
import type {Spellings} from '../../../profiles/profile.ts';
import {quote, quoteText} from '../../../query/quote.ts';
import {fitsIn64Bits, missingMarkers, typeBits} from '../../../ingest/read/value-types.ts';
import {namesFor} from '../../../ingest/read/record-time.ts';
import type {TimeRule} from '../../../ingest/read/record-time.ts';
import {typedColumn, valueTypes} from '../typed-columns.ts';
import type {ValueType} from '../typed-columns.ts';
import type {NativeField, NativeTable} from './reader.ts';
import {nativeTime} from './times.ts';
import type {CellColumns} from './times.ts';

/** A field with the typed columns that are written for it. Only the tests that those need are run on its cells. */
export type TypedField = NativeField & {column: string; types: ValueType[]; staysText: boolean; isStored: boolean};

export type Conversion = {
  table: NativeTable;
  fields: TypedField[];
  /** The names of those fields that come from the file's folders. */
  constants: string[];
  timeRule: TimeRule | undefined;
  /** Texts that mean missing in the file's own fields. */
  missing: readonly string[];
};

/** What the query fails with at a cell that has no column for its type. */
export const noColumnForType = 'a cell has no column for its type';

export function constantField(name: string, cell: Cell): NativeField {
  const field = {name, isPresent: String(cell !== null)};
  if (cell === null) return field;
  if (typeof cell === 'number') return {...field, real: `'${cell}'::DOUBLE`};
  if (typeof cell === 'bigint' && fitsIn64Bits(cell)) return {...field, exact: `'${cell}'::BIGINT`};
  return {
    ...field,
    text: quoteText(String(cell)),
    textTypes: typeof cell === 'boolean' ? typeBits.booleans : undefined,
  };
}

const isIn = (text: string, texts: readonly string[]) =>
  `(${texts.map(each => `${text} = ${quoteText(each)}`).join(' OR ') || 'false'})`;

/** First step: what each cell is. */
function values(field: TypedField, at: number, missing: readonly string[]): string[] {
  const {isPresent, exact = 'NULL', real = 'NULL', text = 'NULL', staysText} = field;
  const takes = (valueType: ValueType) => !staysText && field.types.includes(valueType);
  const otherNumber = takes('integer')
    ? `CASE WHEN exact_${at} IS NULL THEN ${real} END`
    : takes('fraction')
      ? real
      : 'NULL';
  const takesText = missing.length > 0 || field.types.some(valueType => valueType === 'text' || valueType === 'marker');
  return [
    `${isPresent} AS present_${at}`,
    `(${takes('integer') ? exact : 'NULL'})::BIGINT AS exact_${at}`,
    `(${otherNumber})::DOUBLE AS real_${at}`,
    `(${!takesText ? 'NULL' : staysText ? `coalesce(${text}, (${exact})::VARCHAR)` : text})::VARCHAR AS string_${at}`,
  ];
}

/** Second step: the typed column that it goes into. */
function byType(field: TypedField, at: number, missing: readonly string[]): string[] {
  const [real, string] = [`real_${at}`, `string_${at}`];
  const isWhole = `${real} = trunc(${real}) AND abs(${real}) <= ${Number.MAX_SAFE_INTEGER}`;
  const markers = missingMarkers.filter(marker => !missing.includes(marker));
  const valueIn: Record<ValueType, string> = {
    integer: `coalesce(exact_${at}, CASE WHEN ${isWhole} THEN ${real}::BIGINT END)`,
    fraction: `CASE WHEN NOT (${isWhole}) THEN ${real} END`,
    text: `CASE WHEN ${isIn(string, [...markers, ...missing])} THEN NULL ELSE ${string} END`,
    marker: `CASE WHEN ${isIn(string, markers)} THEN ${string} END`,
  };
  const named = Object.entries(valueTypes).map(([valueType, {type}]) => {
    const own = field.types.find(each => each === valueType);
    return `${own ? valueIn[own] : `NULL::${type}`} AS ${valueType}_${at}`;
  });
  return [`present_${at} AND NOT coalesce(${isIn(string, missing)}, false) AS filled_${at}`, ...named];
}

function timeOf({fields, constants, timeRule}: Conversion) {
  const names = fields.map(({name}) => name);
  const own = names.filter(name => !constants.includes(name));
  return nativeTime(timeRule, (spellings: Spellings): CellColumns[] =>
    [...namesFor(spellings, own), ...namesFor(spellings, constants).slice(0, 1)].map(name => {
      const at = names.indexOf(name);
      return {isPresent: `filled_${at}`, integer: `integer_${at}`, fraction: `fraction_${at}`, text: `text_${at}`};
    }),
  );
}

/**
 * The query for a part: `_time`, `_local`, then each field's typed columns. It fails at the first row that DuckDB might read
 * otherwise than the loaders. The tests are in a column, since a filter would have every step worked out twice.
 */
export function partQuery(conversion: Conversion): string | undefined {
  const {table, fields, constants, missing} = conversion;
  const time = timeOf(conversion);
  if (!time) return undefined;
  const step = (make: typeof values) =>
    fields.flatMap((field, at) => make(field, at, constants.includes(field.name) ? [] : missing)).join(', ');
  const read = `SELECT ${table.isIrregular ?? 'false'} AS odd, ${step(values)} FROM ${table.from}`;
  const timed = `SELECT *, (${time.micros})::BIGINT AS micros FROM (SELECT odd, ${step(byType)} FROM (${read}))`;
  // DuckDB drops the steps of a field that is neither tested nor stored. A time that cannot be read is caught below.
  const tests = fields.map((field, at) => {
    if (!field.isStored) return '';
    const isLost = [`filled_${at}`, ...field.types.map(valueType => `${valueType}_${at} IS NULL`)].join(' AND ');
    return `WHEN ${isLost} THEN error('${noColumnForType}')`;
  });
  const local = `CASE ${tests.join(' ')} WHEN odd OR (micros IS NULL AND ${conversion.timeRule !== undefined}) THEN error('a row is odd')
    WHEN ${time.isLocal} THEN 1 END::BIGINT`;
  const stored = fields.flatMap(({column, types: own, isStored}, at) =>
    (isStored ? own : []).map(valueType => `, ${valueType}_${at} AS ${quote(typedColumn(column, valueType))}`),
  );
  return `SELECT micros AS _time, ${local} AS _local${stored.join('')} FROM (${timed})`;
}
