import {randomBytes} from 'node:crypto';
import {statSync} from 'node:fs';
import {join} from 'node:path';
import type {Engine} from '../query/engine.ts';
import {cacheFolder, openDatasetFolder} from '../cache/folders.ts';
import {removeDeadSpools, removeFolder} from '../cache/eviction.ts';
import type {EngineRequest} from '../ingest/request.ts';
import {Spool} from './spool.ts';

const endingSignals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function isPipe(path: string): boolean {
  if (path === '-') return true;
  try {
    const found = statSync(path);
    return found.isFIFO() || found.isSocket() || (path === '/dev/stdin' && !found.isDirectory());
  } catch {
    return false;
  }
}

/** Runs `cleanUp` when the process ends, also by a signal. The function returned runs it sooner. */
function atExit(cleanUp: () => void): () => void {
  const onSignal = (signal: NodeJS.Signals) => {
    // Another listener will end the process in its own way, and the `exit` event then follows.
    if (process.listenerCount(signal) === 0) {
      finish();
      process.kill(process.pid, signal);
    }
  };
  const finish = () => {
    process.off('exit', finish);
    for (const signal of endingSignals) process.off(signal, onSignal);
    cleanUp();
  };
  process.on('exit', finish);
  for (const signal of endingSignals) process.prependOnceListener(signal, onSignal);
  return finish;
}

/** The same engine, whose loads first take in what the pipes have sent. */
function fed(engine: Engine, spools: readonly Spool[], finish: () => void): Engine {
  let turn: Promise<unknown> = Promise.resolve();
  return {
    load(request = {}) {
      const loading = turn.then(async () => {
        for (const spool of spools) await spool.fill(request);
        return engine.load(request).finally(() => spools.forEach(spool => spool.resume()));
      });
      turn = loading.catch(() => undefined);
      return loading;
    },
    query: engine.query.bind(engine),
    stream: engine.stream.bind(engine),
    userQuery: engine.userQuery.bind(engine),
    originals: engine.originals.bind(engine),
    show: engine.show.bind(engine),
    async close() {
      for (const spool of spools) spool.close();
      await engine.close().finally(finish);
    },
  };
}

/**
 * If a source has stdin or other pipes, makes a spool for each in a folder that goes at exit. Gives the request that
 * names those spools, and `feed` for the engine that is opened with it.
 */
export function spoolPipes(request: EngineRequest) {
  const {paths, join: lookup} = request.source;
  const pipes = [...new Set([...paths, lookup ?? []].flat())].filter(isPipe);
  if (pipes.length === 0) return undefined;
  removeDeadSpools();
  const folder = join(cacheFolder(), `pipe-${process.pid}-${randomBytes(4).toString('hex')}`);
  const finish = atExit(() => removeFolder(folder));
  openDatasetFolder(folder, pipes);
  const files = Object.fromEntries(pipes.map((pipe, at) => [pipe, join(folder, `spool-${at}`)]));
  const spools = Object.entries(files).map(([pipe, file]) => new Spool(pipe, file));
  return {request: {...request, spools: {folder, files}}, feed: (engine: Engine) => fed(engine, spools, finish)};
}
