import type {Result} from '../../query/result.ts';
import type {Row} from '../../query/value.ts';

/** How many rows of a streamed result are kept in memory. */
export const maxPreviewRows = 1000;

export async function* mapBatches(batches: AsyncIterable<Row[]>, convert: (row: Row) => Row): AsyncIterable<Row[]> {
  for await (const batch of batches) yield batch.map(convert);
}

/** The first rows of some batches; reading stops there. */
export async function firstRows(batches: AsyncIterable<Row[]>, count: number): Promise<Row[]> {
  const taken: Row[][] = [];
  let size = 0;
  for await (const batch of batches) {
    taken.push(batch);
    size += batch.length;
    if (size >= count) break;
  }
  return taken.flat().slice(0, count);
}

/** Buffers the rows up to a finite limit. With no limit, a long result gets a preview and `read` as its stream. */
export async function bufferOrStream(
  read: () => AsyncIterable<Row[]>,
  limit: number,
): Promise<Pick<Result, 'rows' | 'total' | 'stream'>> {
  const maxBuffered = Number.isFinite(limit) ? limit : maxPreviewRows;
  const rows = await firstRows(read(), maxBuffered + 1);
  if (rows.length <= maxBuffered) return {rows, total: rows.length};
  return {rows: rows.slice(0, maxBuffered), total: undefined, stream: Number.isFinite(limit) ? undefined : read};
}
