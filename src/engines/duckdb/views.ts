import {inSourceOrder} from '../../ingest/catalog/catalog.ts';
import type {StoredFile} from '../../ingest/catalog/catalog.ts';
import {quote, quoteText} from '../../query/quote.ts';
import {storedTables} from '../../ingest/dataset/describe.ts';
import type {StoredTable} from '../../ingest/dataset/describe.ts';
import type {LoadedDataset} from '../../ingest/dataset/loaded.ts';
import {typeMasksByName} from '../../ingest/read/tally.ts';
import {typeBits} from '../../ingest/read/value-types.ts';
import type {TypeMask} from '../../ingest/read/value-types.ts';
import type {Location} from '../../ingest/location.ts';
import {ordinalBits} from '../../ingest/catalog/schema.ts';
import {badLinesView, rowsView} from '../../ingest/dataset/view-names.ts';
import {notLoadedMessage} from './errors.ts';
import {combinedColumns} from './typed-columns.ts';
import {partsOf, scanOf} from './parts.ts';
import type {Part, Parts} from './parts.ts';

/** A part with its file, and the `_order` of its first row. */
export type PlacedPart = Part & {file: StoredFile; order: number};

const ordersPerFile = 2 ** Number(ordinalBits);

export function placedParts(files: readonly StoredFile[], which: keyof Parts, firstRank = 0): PlacedPart[] {
  return files.flatMap((file, rank) => {
    let next = (firstRank + rank) * ordersPerFile;
    return partsOf(file)[which].map(part => ({...part, file, order: (next += part.rows) - part.rows}));
  });
}

/** Gives each field's types. The one for fields past the limit may be in no tally, and is text. */
export function typeMasksIn({tally}: StoredTable): (field: string) => TypeMask {
  const typeMask = typeMasksByName(tally);
  return field => typeMask.get(field) ?? typeBits.texts;
}

/** The expression for what is the same on all rows of a part. */
function perPart(parts: readonly PlacedPart[], valueOf: (part: PlacedPart) => string | number): string {
  const values = parts.map(valueOf);
  return new Set(values).size === 1 ? String(values[0]) : `[${values.join(', ')}][_part.file_index::BIGINT + 1]`;
}

const orderOf = (parts: readonly PlacedPart[]) => `${perPart(parts, ({order}) => order)} + _part.file_row_number`;
const fileOf = (parts: readonly PlacedPart[]) => perPart(parts, ({file}) => quoteText(file.path));

function lineOf(parts: readonly PlacedPart[]): string {
  const counted = `${perPart(parts, ({start}) => start?.line ?? 0)} + _part.file_row_number`;
  return parts.every(({start}) => start) ? counted : `coalesce(_part._line, ${counted})`;
}

function rowsQuery(location: Location, table: StoredTable): string {
  const parts = placedParts(table.files, 'parts');
  const typeMaskFor = typeMasksIn(table);
  const values = table.fields.map(({name, column}) => {
    const value = combinedColumns(column, typeMaskFor(name));
    const lacksIt = ({file, lacksFields = false}: PlacedPart) =>
      lacksFields && !file.reading?.storedFields?.includes(name);
    const guard = `WHEN ${perPart(parts, part => String(lacksIt(part)))} THEN error('${notLoadedMessage}')`;
    return `, ${parts.some(lacksIt) ? `CASE ${guard} ELSE ${value} END` : value} AS ${quote(column)}`;
  });
  if (parts.length === 0) {
    const own = ['_time', '_local', '_order', '_line'].map(column => `NULL::BIGINT AS ${column}`);
    return `SELECT ${own.join(', ')}, NULL::VARCHAR AS _file${values.join('')} WHERE false`;
  }
  return `SELECT _time, _local, ${orderOf(parts)} AS _order, ${lineOf(parts)} AS _line, ${fileOf(parts)} AS _file
    ${values.join('')} FROM ${scanOf(location, parts)} AS _part`;
}

function badLinesQuery({main, lookup}: LoadedDataset): string {
  const none = `SELECT '' AS file, 0::BIGINT AS line, '' AS reason, '' AS text, 0::BIGINT AS _order,
    '' AS cause, 0::BIGINT AS _time, 0::BIGINT AS _local WHERE false`;
  const queries = [main, lookup].flatMap(store => {
    const firstRank = store === main ? 0 : main.catalog.files.length;
    const parts = placedParts(inSourceOrder(store?.catalog.files ?? []), 'badLineParts', firstRank);
    if (!store || parts.length === 0) return [];
    return [
      `SELECT ${fileOf(parts)}, line, reason, text, ${orderOf(parts)}, cause, _time, _local FROM ${scanOf(store.location, parts)} AS _part`,
    ];
  });
  return [none, ...queries].join(' UNION ALL ');
}

/** The statements that make the views which a `Dataset` names. */
export function viewDefinitions(loaded: LoadedDataset): string[] {
  const view = (name: string, query: string) => `CREATE VIEW ${quote(name)} AS ${query}`;
  const tables = storedTables(loaded).map(table => {
    const {location} = loaded[table.schema] ?? loaded.main;
    return view(rowsView(table.name), rowsQuery(location, table));
  });
  return [...tables, view(badLinesView, badLinesQuery(loaded))];
}
