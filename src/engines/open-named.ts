import type {Engine} from '../query/engine.ts';
import {UsageError} from '../query/errors.ts';
import type {EngineName} from '../query/view.ts';
import type {EngineRequest} from '../ingest/request.ts';

/** Each engine is imported only when it is asked for. */
const openers: Partial<Record<EngineName, (request: EngineRequest) => Promise<Engine>>> = {
  sqlite: async request => new (await import('../store/engine.ts')).SqliteEngine(request),
  duckdb: async request => new (await import('./duckdb/engine.ts')).DuckdbEngine(request),
  spark: async request => (await import('./spark/open.ts')).openSpark(request),
};

/** Opens the engine that a request names. Its pipes, if it has any, must be spooled already. */
export async function openNamedEngine(request: EngineRequest): Promise<Engine> {
  const {engine = 'sqlite'} = request.source;
  const open = openers[engine];
  if (!open) throw new UsageError(`--engine: ${engine} is not available. Choose from: ${Object.keys(openers)}.`);
  return open(request);
}
