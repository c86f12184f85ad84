import {unescape} from 'node:querystring';
import {DataError} from '../../../query/errors.ts';
import {displayPath} from '../../../query/paths.ts';
import {SparkError} from '../connect/errors.ts';

const failedFile = /\[FAILED_READ_FILE\.NO_HINT\] Encountered error while reading file (\S+)\./;

/** Spark says which file a job failed on, but not why. */
export function withFileError(error: unknown): unknown {
  const [, uri] = (error instanceof SparkError && failedFile.exec(error.summary)) || [];
  if (uri === undefined) return error;
  return unsupportedError(
    displayPath(pathOfUri(uri)),
    'this file, which is damaged or compressed in a way that the cluster lacks',
  );
}

export function pathOfUri(uri: string): string {
  return unescape(uri).replace(/^file:\/+/, '/');
}

/** For input that the other engines read and Spark would get wrong. `what` is a phrase such as `a zip file`. */
export function unsupportedError(where: string, what: string): DataError {
  return new DataError(`${where}: Spark cannot read ${what}. Use --engine duckdb or --engine sqlite.`);
}
