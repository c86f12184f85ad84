import {DataError, NotLoadedError} from '../../query/errors.ts';
import {isCorrupt, sqliteCode} from '../../ingest/catalog/database.ts';
import {explainError as explainedByStore} from '../../ingest/errors.ts';
import {diskSpaceAdvice} from '../../ingest/write/disk-space.ts';
import type {Location} from '../../ingest/location.ts';
import {DuckdbError, memoryVariable} from './driver.ts';

/** What a query fails with on a field that was left out of the load. */
export const notLoadedMessage = 'the field was left out of the load';

const outOfMemory = /^Out of Memory Error/;
const outOfDisk = /No space left on device|Disk quota exceeded|File too large|max_temp_directory_size/;
const brokenPart =
  /parts[\\/][\da-f]{16}\.parquet|TProtocolException|decompression fail|Out of buffer|Parquet file is likely corrupted/i;

export function isOutOfDisk(error: DuckdbError): boolean {
  return outOfDisk.test(error.message);
}

/** Whether the catalog or a part is damaged, or has been cleared away. */
export function isCorruptCache(error: unknown): boolean {
  if (!(error instanceof DuckdbError)) return isCorrupt(error) || sqliteCode(error) === 'SQLITE_CANTOPEN';
  return brokenPart.test(error.message) && !isOutOfDisk(error);
}

/** Whether a statement failed for another reason than what it says or what it reads. */
export function isSystemError(error: DuckdbError): boolean {
  return outOfMemory.test(error.message) || isOutOfDisk(error) || isCorruptCache(error);
}

/** Says in plain words what a failure of DuckDB or the disk means. */
export function explainDuckdbError(error: unknown, location: Location): unknown {
  if (!(error instanceof DuckdbError)) return explainedByStore(error, location);
  const failure = (message: string) => new DataError(message, {cause: error});
  if (error.message.includes(notLoadedMessage)) return new NotLoadedError(error.message);
  if (isOutOfDisk(error))
    return failure(`The disk is full at ${location.folder}. ${diskSpaceAdvice(location)} Nothing was lost.`);
  if (outOfMemory.test(error.message)) {
    return failure(
      `DuckDB needs more memory for this. Choose fewer dates, or allow it more, as with ${memoryVariable}=4G.`,
    );
  }
  return failure(`DuckDB failed: ${error.message.split('\n')[0]}`);
}
