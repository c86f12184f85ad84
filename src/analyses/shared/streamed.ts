import type {Result} from '../../query/result.ts';
import type {Row} from '../../query/value.ts';

/** So many rows of a streamed result are held at once. */
export const previewRows = 1000;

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

/** Holds the rows up to a finite limit. Without one, a long result is only previewed, and `read` again when printed. */
export async function heldOrStreamed(
  read: () => AsyncIterable<Row[]>,
  limit: number,
): Promise<Pick<Result, 'rows' | 'total' | 'stream'>> {
  const held = Number.isFinite(limit) ? limit : previewRows;
  const rows = await firstRows(read(), held + 1);
  if (rows.length <= held) return {rows, total: rows.length};
  return {rows: rows.slice(0, held), total: undefined, stream: Number.isFinite(limit) ? undefined : read};
}
