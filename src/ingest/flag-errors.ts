import {OptionError, ReadError} from '../loaders/errors.ts';
import {spelledAs} from '../profiles/spellings.ts';
import {DataError, UsageError, whatWouldWork} from '../query/errors.ts';

/** A loader's error as the one that an engine throws for it. Any other error is returned as it is. */
export function asEngineError(error: unknown): unknown {
  if (error instanceof OptionError) return new UsageError(error.message, {cause: error});
  return error instanceof ReadError ? new DataError(error.message, {cause: error}) : error;
}

export function checkTimeFlag(time: string | undefined, fields: readonly string[]): void {
  if (time === undefined || fields.length === 0 || spelledAs([time], fields).length > 0) return;
  throw new UsageError(`--time: there is no field named ${time}. ${whatWouldWork(time, fields)}`);
}
