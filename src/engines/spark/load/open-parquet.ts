import type {Field} from '@uwdata/flechette';
import type {Sample} from '../../../loaders/records.ts';
import {integer, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {identityOf} from '../../../ingest/identify/identify-file.ts';
import type {EngineRequest} from '../../../ingest/request.ts';
import {SparkError} from '../connect/errors.ts';
import {fieldNames, parquetCells} from '../formats/parquet.ts';
import {cellOfToken} from '../formats/tokens.ts';
import {exactPath} from './listing.ts';
import type {Opened} from './opened.ts';
import {orderOf} from './order.ts';
import type {PlacedFile} from './order.ts';
import {constant, refusal} from './work.ts';
import type {Work} from './work.ts';

const sampleRecords = 200;

type Source = {files: readonly PlacedFile[]; from: Sql; columns: Field[]};

async function sourceOf(work: Work, files: readonly PlacedFile[]): Promise<Source> {
  const from = await work.read({format: 'parquet', options: {mergeSchema: 'true'}, paths: files.map(exactPath)});
  let columns: Field[] = [];
  for await (const batch of work.batches(sql`SELECT * EXCEPT (_source) FROM ${from} LIMIT 0`)) ({columns} = batch);
  return {files, from, columns};
}

/** Halves the files until those of each part have no column that its first lacks, so that one profile fits them. */
async function alikeSources(work: Work, files: readonly PlacedFile[]): Promise<Source[]> {
  const [first] = files;
  if (!first) return [];
  const source = await sourceOf(work, files).catch(error => {
    if (!(error instanceof SparkError) || error.isLoss) throw error;
    if (files.length === 1) throw refusal(first.name, `this Parquet file (${error.said})`);
  });
  const [alone] = files.length === 1 ? [source] : await alikeSources(work, [first]);
  if (source && JSON.stringify(source.columns) === JSON.stringify(alone?.columns)) return [source];
  const middle = files.length >> 1;
  return [...(await alikeSources(work, files.slice(0, middle))), ...(await alikeSources(work, files.slice(middle)))];
}

async function sampleOf(work: Work, {from, columns}: Source): Promise<Sample> {
  const rows = await work.rows(sql`
    SELECT to_json(map_entries(${parquetCells(columns)})) FROM (SELECT * FROM ${from} LIMIT ${integer(sampleRecords)})`);
  const records = rows.map(([json]) => {
    const entries: {key: string; value?: string}[] = JSON.parse(String(json));
    return new Map(entries.map(({key, value = null}) => [key, cellOfToken(value)]));
  });
  const names = records.length > 0 ? records.flatMap(record => [...record.keys()]) : columns.flatMap(fieldNames);
  const fields = [...new Set(names)];
  return {fields, records: records.map(record => fields.map(field => record.get(field) ?? null))};
}

function recordsOf({from, columns}: Source, files: readonly PlacedFile[]): Sql {
  const starts = files.map(({uri, place}) => ({uri, start: orderOf(place, 1)}));
  return sql`
    SELECT /*+ BROADCAST(starts) */ start + source.row_index AS _order, _cells, NULL AS _text,
      CAST(NULL AS struct<fate: string, reason: string>) AS _verdict
    FROM (SELECT _source AS source, ${parquetCells(columns)} AS _cells FROM ${from})
    JOIN (SELECT inline(${constant(starts, 'array<struct<uri: string, start: bigint>>')})) AS starts
      ON uri = source.file_path`;
}

export async function openParquet(work: Work, files: readonly PlacedFile[], request: EngineRequest): Promise<Opened[]> {
  const opened: Opened[][] = [];
  for (const source of await alikeSources(work, files)) {
    const sample = await sampleOf(work, source);
    const preview = {format: 'parquet', fields: sample.fields, firstRecord: sample.records[0]};
    const identity = identityOf({preview, sample}, request);
    const records = (chosen: readonly PlacedFile[]) => recordsOf(source, chosen);
    const reader = async () => ({sample, notes: [], method: source.from, records});
    opened.push(source.files.map(file => ({file, identity, reader})));
  }
  return opened.flat();
}
