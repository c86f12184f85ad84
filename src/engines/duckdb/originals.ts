import {contentOf} from '../../loaders/content.ts';
import {ReadError} from '../../loaders/errors.ts';
import type {Position} from '../../loaders/records.ts';
import type {Row} from '../../query/value.ts';
import type {StoredFile} from '../../ingest/catalog/catalog.ts';
import {quote} from '../../query/quote.ts';
import {storedTables} from '../../ingest/dataset/describe.ts';
import type {LoadedDataset} from '../../ingest/dataset/loaded.ts';
import {fetchLimits, recordAsJson, textReader} from '../../ingest/dataset/record-text.ts';
import type {ByteRange} from '../../ingest/dataset/record-text.ts';
import {rowsView} from '../../ingest/dataset/view-names.ts';
import type {Connection} from './driver.ts';
import {scanOf} from './parts.ts';
import {placedParts} from './views.ts';
import type {PlacedPart} from './views.ts';

type RecordRange = ByteRange & {order: number};

const [lineFeed, carriageReturn] = [10, 13];

const isAmong = (column: string) => `${column} IN (SELECT unnest($1::VARCHAR::BIGINT[]))`;
const asList = (numbers: readonly number[]) => [`[${numbers}]`];

/** Rows that DuckDB read by itself are one to a line, so they are found by counting lines. */
async function countedSpans(part: PlacedPart, start: Position, orders: readonly number[]): Promise<RecordRange[]> {
  const ranges: RecordRange[] = [];
  let [order, offset, chunkOffset, lastByte] = [part.order, start.offset, start.offset, 0];
  try {
    for await (const chunk of contentOf(part.file.copy ?? part.file.path, start.offset)) {
      for (let at = chunk.indexOf(lineFeed); at >= 0; at = chunk.indexOf(lineFeed, at + 1)) {
        const length = chunkOffset + at - offset - Number((chunk[at - 1] ?? lastByte) === carriageReturn);
        if (order === orders[ranges.length] && ranges.push({order, offset, length}) === orders.length) return ranges;
        [order, offset] = [order + 1, chunkOffset + at + 1];
      }
      [chunkOffset, lastByte] = [chunkOffset + chunk.length, chunk.at(-1) ?? lastByte];
    }
  } catch (error) {
    if (!(error instanceof ReadError)) throw error;
  }
  return ranges;
}

export async function* originalsOf(loaded: LoadedDataset, connection: Connection, batches: AsyncIterable<Row[]>) {
  const [log] = storedTables(loaded);
  const parts = placedParts(log.files, 'parts');
  const textsFrom = textReader();

  async function spansIn(part: PlacedPart, orders: readonly number[]): Promise<RecordRange[]> {
    if (part.file.reading?.plan?.format === 'parquet') return [];
    if (part.start) return countedSpans(part, part.start, orders);
    const rows = await connection.rows(
      `SELECT file_row_number, _offset, _length FROM ${scanOf(loaded.main.location, [part])} WHERE ${isAmong('file_row_number')}`,
      asList(orders.map(order => order - part.order)),
    );
    return rows.map(([at, offset, length]) => ({
      order: part.order + Number(at),
      offset: Number(offset),
      length: Number(length),
    }));
  }

  async function spansByFile(orders: readonly number[]): Promise<Map<StoredFile, RecordRange[]>> {
    const sorted = [...new Set(orders)].sort((a, b) => a - b);
    const byFile = new Map<StoredFile, RecordRange[]>();
    let next = 0;
    for (const part of parts) {
      const first = next;
      while ((sorted[next] ?? Infinity) < part.order + part.rows) next++;
      const ranges = next > first ? await spansIn(part, sorted.slice(first, next)) : [];
      byFile.set(part.file, (byFile.get(part.file) ?? []).concat(ranges));
    }
    return byFile;
  }

  async function fetch(orders: readonly number[]): Promise<string[]> {
    const texts = new Map<number, string | undefined>();
    for (const [file, ranges] of await spansByFile(orders)) {
      for (const [{order}, text] of await textsFrom(file, ranges)) texts.set(order, text);
    }
    const textless = orders.filter(order => texts.get(order) === undefined);
    const columns = ['_order', ...log.fields.map(({column}) => quote(column))];
    const query = `SELECT ${columns.join(', ')} FROM ${rowsView('log')} WHERE ${isAmong('_order')}`;
    for (const [order, ...cells] of textless.length > 0 ? await connection.rows(query, asList(textless)) : []) {
      texts.set(Number(order), recordAsJson(log.fields, cells));
    }
    return orders.flatMap(order => texts.get(order) ?? []);
  }

  const rowBytes =
    log.files.reduce((bytes, file) => bytes + (file.reading?.fingerprint.whole.length ?? 0), 0) / log.tally.rows;
  const limits = fetchLimits(log.files);
  const maxRows = Math.min(limits.rows, limits.bytes / Math.max(rowBytes, 16 * log.fields.length));
  let waiting: number[] = [];
  for await (const batch of batches) {
    waiting.push(...batch.map(([order]) => Number(order)));
    if (waiting.length < maxRows) continue;
    yield await fetch(waiting);
    waiting = [];
  }
  if (waiting.length > 0) yield await fetch(waiting);
}
