import type {Engine} from '../query/engine.ts';
import type {EngineRequest} from '../ingest/request.ts';
import {ChildEngine} from './child-engine.ts';
import {openNamedEngine} from './open-named.ts';
import {spoolPipes} from './pipes.ts';
import {connectToServers, withServers} from './servers.ts';

export type {EngineRequest};

/** Opens an engine in this process. Nothing is read until its `load` is called. */
export async function openEngine(request: EngineRequest): Promise<Engine> {
  await connectToServers(request.source);
  const pipes = spoolPipes(request);
  const engine = pipes ? pipes.feed(await openNamedEngine(pipes.request)) : await openNamedEngine(request);
  return withServers(engine, request.source);
}

/** Opens an engine in a child process, so that a signal can stop any load or query at once. */
export function openEngineInChild(request: EngineRequest): Engine {
  // Pipes are read here and not in the child, so that killing it loses none of their bytes.
  const pipes = spoolPipes(request);
  return withServers(pipes ? pipes.feed(new ChildEngine(pipes.request)) : new ChildEngine(request), request.source);
}
