import type {Row} from '../query/value.ts';
import type {Engine, KeptKey, LoadProgress, LoadRequest, NamedQuery} from '../query/engine.ts';
import {DataError, messageOf, NotLoadedError, UsageError} from '../query/errors.ts';
import type {Sql} from '../query/sql.ts';
import type {EngineRequest} from '../ingest/request.ts';

/** What a parent asks of the engine in its child. A cursor is the id of the call that opened a stream. */
export type Call =
  | {method: 'open'; request: EngineRequest}
  | {method: 'load'; request: Omit<LoadRequest, 'signal' | 'onProgress'>}
  | {method: Extract<keyof Engine, 'query' | 'stream' | 'originals' | 'show'>; query: Sql; pagedBy?: string}
  | {method: 'keep'; key: KeptKey; rows: Row[]}
  | {method: 'recall'; key: KeptKey}
  | {method: 'userQuery'; statement: string; tables: NamedQuery[]}
  | {method: 'next' | 'end'; cursor: number}
  | {method: 'close'};

/** A call, or the word that nobody waits for it any more. */
export type Message = {id: number; call: Call} | {abort: number};

export type SerializedError = {name: string; message: string; stack?: string};

export type Reply = {id: number} & ({value: unknown} | {error: SerializedError} | {progress: LoadProgress});

export function serializeError(error: unknown): SerializedError {
  return error instanceof Error
    ? {name: error.name, message: error.message, stack: error.stack}
    : {name: 'Error', message: messageOf(error)};
}

/** The class of an error decides the exit status, and does not survive the crossing by itself. */
export function deserializeError({name, message, stack}: SerializedError): Error {
  const Kind = {UsageError, DataError, NotLoadedError}[name] ?? Error;
  return Object.assign(new Kind(message), stack === undefined ? {} : {stack});
}
