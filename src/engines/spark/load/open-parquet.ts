import type {Field} from '@uwdata/flechette';
import type {Sample} from '../../../loaders/records.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {identityOf} from '../../../ingest/identify/identify-file.ts';
import type {EngineRequest} from '../../../ingest/request.ts';
import {SparkError} from '../connect/errors.ts';
import {fieldNames, parquetCells} from '../formats/parquet.ts';
import {valueOfToken} from '../formats/tokens.ts';
import {exactPath} from './listing.ts';
import type {OpenedFile} from './opened-file.ts';
import {orderOf} from './order.ts';
import type {IndexedFile} from './order.ts';
import {constant} from './constant.ts';
import {unsupportedError} from './errors.ts';
import type {LoadContext} from './context.ts';

const maxSampleRecords = 200;

type ParquetSource = {files: readonly IndexedFile[]; from: Sql; columns: Field[]};

async function sourceOf(context: LoadContext, files: readonly IndexedFile[]): Promise<ParquetSource> {
  const from = await context.read({format: 'parquet', options: {mergeSchema: 'true'}, paths: files.map(exactPath)});
  let columns: Field[] = [];
  for await (const batch of context.batches(sql`SELECT * EXCEPT (_source) FROM ${from} LIMIT 0`)) ({columns} = batch);
  return {files, from, columns};
}

/** Halves the files until those of each part have no column that its first lacks, so that one profile fits them. */
async function groupBySchema(context: LoadContext, files: readonly IndexedFile[]): Promise<ParquetSource[]> {
  const [first] = files;
  if (!first) return [];
  const source = await sourceOf(context, files).catch(error => {
    if (!(error instanceof SparkError) || error.isSessionLost) throw error;
    if (files.length === 1) throw unsupportedError(first.name, `this Parquet file (${error.summary})`);
  });
  const [firstSource] = files.length === 1 ? [source] : await groupBySchema(context, [first]);
  if (source && JSON.stringify(source.columns) === JSON.stringify(firstSource?.columns)) return [source];
  const middle = files.length >> 1;
  return [
    ...(await groupBySchema(context, files.slice(0, middle))),
    ...(await groupBySchema(context, files.slice(middle))),
  ];
}

async function sampleOf(context: LoadContext, {from, columns}: ParquetSource): Promise<Sample> {
  const rows = await context.rows(sql`
    SELECT to_json(map_entries(${parquetCells(columns)})) FROM (SELECT * FROM ${from} LIMIT ${integer(maxSampleRecords)})`);
  const records = rows.map(([json]) => {
    const entries: {key: string; value?: string}[] = JSON.parse(String(json));
    return new Map(entries.map(({key, value = null}) => [key, valueOfToken(value)]));
  });
  const names = records.length > 0 ? records.flatMap(record => [...record.keys()]) : columns.flatMap(fieldNames);
  const fields = [...new Set(names)];
  return {fields, records: records.map(record => fields.map(field => record.get(field) ?? null))};
}

function recordsOf({from, columns}: ParquetSource, files: readonly IndexedFile[]): Sql {
  const starts = files.map(({uri, fileIndex}) => ({uri, start: orderOf(fileIndex, 1)}));
  return sql`
    SELECT /*+ BROADCAST(starts) */ start + source.row_index AS _order, start + source.row_index AS _last, _cells, NULL AS _text,
      CAST(NULL AS struct<status: string, reason: string>) AS _outcome
    FROM (SELECT _source AS source, ${parquetCells(columns)} AS _cells FROM ${from})
    JOIN (SELECT inline(${constant(starts, 'array<struct<uri: string, start: bigint>>')})) AS starts
      ON uri = source.file_path`;
}

export async function openParquet(
  context: LoadContext,
  files: readonly IndexedFile[],
  request: EngineRequest,
): Promise<OpenedFile[]> {
  const opened: OpenedFile[][] = [];
  for (const source of await groupBySchema(context, files)) {
    const sample = await sampleOf(context, source);
    const preview = {format: 'parquet', fields: sample.fields, firstRecord: sample.records[0]};
    const identity = identityOf({preview, sample}, request);
    const records = (chosen: readonly IndexedFile[]) => recordsOf(source, chosen);
    const reader = async () => ({sample, notes: [], groupKey: source.from, records});
    opened.push(source.files.map(file => ({file, identity, reader})));
  }
  return opened.flat();
}
