import {quoteText} from '../../query/quote.ts';
import type {Location} from '../../ingest/location.ts';
import type {Connection} from './driver.ts';
import {partPath, uniqueName} from './parts.ts';
import type {Part} from './parts.ts';

/** What making parts takes. */
export type PartContext = {location: Location; scratch: string; connection: Connection};

/** Large dictionaries and Bloom filters would double the time that writing takes, and save next to nothing. */
const format = 'FORMAT parquet, COMPRESSION lz4_raw, DICTIONARY_SIZE_LIMIT 2000, WRITE_BLOOM_FILTER false';

/** Writes the rows of a query, in its order. */
export async function writePart({location, connection}: PartContext, query: string): Promise<Part> {
  const name = `${uniqueName()}.parquet`;
  const [[rows] = []] = await connection.rows(
    `COPY (${query}) TO ${quoteText(partPath(location, {name}))} (${format})`,
  );
  return {name, rows: Number(rows)};
}
