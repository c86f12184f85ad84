import type {Row} from '../../../query/value.ts';
import {typeBits} from '../../../ingest/read/value-types.ts';
import type {Connection} from '../driver.ts';
import {pathLiteral} from '../parts.ts';
import type {NativeField, NativeTable} from './reader.ts';

/** A column that holds no others. `notes` are its physical, converted and logical types, as one text. */
type Leaf = {name: string; value: string; notes: string};

/** Walks the schema, which lists each struct before its members. */
function leavesOf(elements: Iterator<Row>, count: number, valueAt: (at: number) => string, prefix = ''): Leaf[] {
  return Array.from({length: count}, (_, at) => at).flatMap(at => {
    const [own, members, notes]: Row = elements.next().value;
    const [name, value] = [`${prefix}${own}`, valueAt(at)];
    if (!members) return [{name, value, notes: String(notes)}];
    return leavesOf(elements, Number(members), member => `struct_extract_at(${value}, ${member + 1})`, `${name}.`);
  });
}

function inFourDigitYears(value: string, text: string): string {
  return `CASE WHEN year(${value}) BETWEEN 1000 AND 9999 THEN ${text} END`;
}

/** A fraction of a second has three, six or nine digits, or none. */
function timestampText({value, notes}: Leaf, type: string): string | undefined {
  const isZoned = !notes.includes('isAdjustedToUTC=0');
  const hasNanos = /NANOS=Nano/.test(notes);
  if (hasNanos && type !== 'TIMESTAMP_NS') return undefined;
  const clock = hasNanos ? value : `make_timestamp(epoch_us(${value}))`;
  const full = `strftime(${clock}, '%Y-%m-%dT%H:%M:%S.%${hasNanos ? 'n' : 'f'}')`;
  const short = String.raw`CASE WHEN epoch_ns(${clock}) % 1000000000 = 0 THEN strftime(${clock}, '%Y-%m-%dT%H:%M:%S')
    ELSE regexp_replace(${full}, '(\.\d{3}(?:\d{3})??)(?:000)+$', '\1') END`;
  return inFourDigitYears(clock, isZoned ? `${short} || 'Z'` : short);
}

/** A column of a type that is not known here has no values, so that any cell in it leaves the file to the loaders. */
function fieldOf(leaf: Leaf, type: string): NativeField {
  const {name, value, notes} = leaf;
  const field = {name, isPresent: `${value} IS NOT NULL`};
  if (type === 'VARCHAR') return {...field, text: value};
  if (type === 'BLOB' && notes === 'BYTE_ARRAY') return {...field, text: `decode(${value})`};
  if (type === 'BOOLEAN') return {...field, text: `${value}::VARCHAR`, textTypes: typeBits.booleans};
  if (/^U?(TINYINT|SMALLINT|INTEGER|BIGINT)$/.test(type)) return {...field, exact: `TRY_CAST(${value} AS BIGINT)`};
  if (type === 'DATE') return {...field, text: inFourDigitYears(value, `${value}::VARCHAR`)};
  if (type.startsWith('TIMESTAMP')) return {...field, text: timestampText(leaf, type)};
  // By way of its text, a number becomes the double that is written the same.
  const asWritten = `${value}::VARCHAR::DOUBLE`;
  if (type.startsWith('DECIMAL')) {
    const isWhole = `${value} = trunc(${value})`;
    const exact = `CASE WHEN ${isWhole} THEN TRY_CAST(${value} AS BIGINT) END`;
    return {...field, exact, real: `CASE WHEN NOT ${isWhole} THEN ${asWritten} END`};
  }
  if (!/^(FLOAT|DOUBLE)$/.test(type) || notes !== type) return field;
  const real = `CASE WHEN isfinite(${value}) THEN ${type === 'FLOAT' ? asWritten : value} END`;
  return {name, isPresent: `NOT isnan(${value})`, real};
}

/** How DuckDB reads a Parquet file of plain columns and structs, and how many rows it has. Lists and maps are the loaders'. */
export async function parquetTable(
  path: string,
  connection: Connection,
): Promise<{table: NativeTable; rows: number} | undefined> {
  const file = pathLiteral(path);
  const [[, count] = [], ...elements] = await connection.rows(
    `SELECT name, num_children, concat_ws(' ', type, converted_type, logical_type), repetition_type FROM parquet_schema(${file})`,
  );
  if (elements.some(([, members, notes, repetition]) => repetition === 'REPEATED' || (members && notes)))
    return undefined;
  const columns = Array.from({length: Number(count)}, (_, at) => `column_${at}`);
  const from = `read_parquet(${file}, hive_partitioning = false) AS _file(${columns.join(', ')})`;
  const leaves = leavesOf(elements.values(), columns.length, at => `column_${at}`);
  const types = await connection.rows(`DESCRIBE SELECT ${leaves.map(({value}) => value).join(', ')} FROM ${from}`);
  const [[rows] = []] = await connection.rows(`SELECT count(*) FROM ${from}`);
  return {table: {from, fields: leaves.map((leaf, at) => fieldOf(leaf, String(types[at]?.[1])))}, rows: Number(rows)};
}
