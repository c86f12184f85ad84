import {overflowField} from '../../loaders/limits.ts';
import type {Dataset, Field, Table} from '../../query/dataset.ts';
import {DataError} from '../../query/errors.ts';
import {name, sql} from '../../query/sql.ts';
import {inSourceOrder} from '../catalog/catalog.ts';
import type {StoredFile} from '../catalog/catalog.ts';
import {knownSpanOf, totalBytesOf} from '../gaps/gap.ts';
import {gapsOf} from '../plan/needed-gaps.ts';
import {byMostBytes} from '../plan/choose.ts';
import {checkTimeFlag} from '../flag-errors.ts';
import {hasMissingMarkers, kindOf} from '../read/value-types.ts';
import {fileSummaries, skippedLogs} from './file-summaries.ts';
import {notesOn} from './notes.ts';
import type {Loaded, LoadedDataset} from './loaded.ts';
import {badLineCount, emptyTally, sumTallies, typeMasksByName} from '../read/tally.ts';
import type {Tally} from '../read/tally.ts';
import {badLinesView, groupedView, quartersView, rowsView} from './view-names.ts';

/** One table of a dataset, with all that its views are made from. */
export type StoredTable = {
  /** Its name in the dataset. */
  name: string;
  /** The database that holds it, and its name there. */
  schema: Schema;
  table: string;
  /** In source order. */
  files: StoredFile[];
  tally: Tally;
  fields: (Field & {hasMarkers: boolean})[];
};

export type Schema = 'main' | 'lookup';

const tallyOf = ({reading}: StoredFile) => reading?.tally ?? emptyTally;

function storedTable({catalog}: Loaded, schema: Schema, table: string): StoredTable {
  const files = inSourceOrder(catalog.files.filter(file => file.table === table));
  const tally = sumTallies(files.map(tallyOf));
  const columns = catalog.columns.get(table);
  const typeMask = typeMasksByName(tally);
  const fields = tally.fields.flatMap(([field, fieldTypes]): StoredTable['fields'] => {
    const column = columns?.get(field);
    return column ? [{name: field, column, kind: kindOf(fieldTypes), hasMarkers: hasMissingMarkers(fieldTypes)}] : [];
  });
  const overflow = columns?.get(overflowField);
  if (overflow && fields.length < typeMask.size && !typeMask.has(overflowField)) {
    fields.push({name: overflowField, column: overflow, kind: 'text', hasMarkers: false});
  }
  return {name: schema === 'lookup' ? 'lookup' : table, schema, table, files, tally, fields};
}

export function storedTables({main, lookup}: LoadedDataset): [log: StoredTable, ...others: StoredTable[]] {
  const others = new Set(main.catalog.files.map(({table}) => table).filter(table => table !== 'log'));
  return [
    storedTable(main, 'main', 'log'),
    ...[...others].map(table => storedTable(main, 'main', table)),
    ...(lookup ? [storedTable(lookup, 'lookup', 'log')] : []),
  ];
}

/** How many of a table's records were only counted. */
export function groupedRowsOf({files}: StoredTable): number {
  return files.flatMap(gapsOf).reduce((sum, {groupedRows = 0}) => sum + groupedRows, 0);
}

function describeTable(table: StoredTable): Table {
  const groupedRows = groupedRowsOf(table);
  const {rows, untimed, local} = table.tally;
  const {span} = sumTallies([table.tally, {...emptyTally, span: knownSpanOf(table.files.flatMap(gapsOf))}]);
  const timeFields = new Set(table.files.flatMap(({reading}) => (reading?.tally.span ? [reading.timeField] : [])));
  return {
    from: name(rowsView(table.name)),
    fields: table.fields.map(field => ({name: field.name, column: field.column, kind: field.kind})),
    rows: rows - groupedRows,
    grouped: groupedRows > 0 ? {from: name(groupedView(table.name)), rows, hasWeights: true} : undefined,
    untimed,
    span,
    clock: local === 0 ? 'zoned' : local === rows - untimed ? 'local' : 'mixed',
    timeField: timeFields.size > 1 ? undefined : ([...timeFields][0] ?? table.files[0]?.reading?.timeField),
    quarters: name(quartersView(table.name)),
  };
}

/** In bytes of decompressed text. */
function unreadOf(files: readonly StoredFile[]): Dataset['unread'] {
  const inPart = files.filter(({reading}) => reading?.isPaused ?? reading?.storedFields);
  const bytes = totalBytesOf(files.flatMap(gapsOf)) + inPart.reduce((sum, file) => sum + file.bytes, 0);
  const totalBytes = files.reduce((sum, {reading}) => sum + (reading?.fingerprint.whole.length ?? 0), 0);
  return bytes > 0 ? {bytes, totalBytes: Math.max(bytes, totalBytes)} : undefined;
}

export function datasetVersion({main, lookup}: LoadedDataset): string {
  return `${main.catalog.version}${lookup?.catalog.version ?? ''}`;
}

export function describeDataset(loaded: LoadedDataset): Dataset {
  const {main, lookup} = loaded;
  const tables = storedTables(loaded);
  const [log, ...others] = tables;
  if (!main.location.isReadOnly)
    checkTimeFlag(
      main.location.request.source.time,
      log.tally.fields.map(([field]) => field),
    );
  const lookupFailure = lookup?.choice?.failed[0];
  if (lookupFailure) throw new DataError(`--join ${lookupFailure.file.name}: ${lookupFailure.reason}`);
  return {
    version: datasetVersion(loaded),
    profile: main.choice?.profile ?? main.catalog.profile ?? 'generic',
    layouts: byMostBytes(main.catalog.files.map(({layout, bytes}) => ({name: layout, bytes}))),
    tables: {...Object.fromEntries(others.map(table => [table.name, describeTable(table)])), log: describeTable(log)},
    rejects: {
      from: sql`(SELECT * FROM ${name(badLinesView)} WHERE cause = 'rejected')`,
      rows: tables.reduce((rows, {tally}) => rows + tally.rejected, 0),
    },
    badLines: {from: name(badLinesView), rows: tables.reduce((rows, {tally}) => rows + badLineCount(tally), 0)},
    skippedLogs: skippedLogs(main),
    files: [
      ...fileSummaries(main),
      ...(lookup ? fileSummaries(lookup) : []).map(file => ({...file, unlistedUntimed: 0})),
    ],
    unreadDays: main.unreadDays,
    unread: unreadOf(main.catalog.files),
    notes: [main, lookup].flatMap(loaded => (loaded ? notesOn(loaded) : [])),
  };
}
