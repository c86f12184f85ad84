import {codeOf} from '../../loaders/errors.ts';
import type {Engine} from '../../query/engine.ts';
import {UsageError} from '../../query/errors.ts';
import {withoutToken} from '../../query/paths.ts';
import type {EngineRequest} from '../../ingest/request.ts';
import {parseRemote} from './connect/remote.ts';

async function importEngine() {
  try {
    return await import('./engine.ts');
  } catch (error) {
    if (!codeOf(error)?.endsWith('MODULE_NOT_FOUND')) throw error;
    throw new UsageError(
      '--engine spark needs the optional packages @grpc/grpc-js, @uwdata/flechette and protobufjs. ' +
        'Install logdrill again with --include=optional.',
    );
  }
}

/** A saved view has lost its token, and gets it back if the environment names the same server. */
function connectionString(given: string | undefined): string | undefined {
  const fromEnvironment = process.env.SPARK_REMOTE;
  return given === undefined || (fromEnvironment !== undefined && withoutToken(fromEnvironment) === given)
    ? fromEnvironment
    : given;
}

export async function openSpark(request: EngineRequest): Promise<Engine> {
  const {source, spools} = request;
  const remote = parseRemote(connectionString(source.remote));
  if (spools)
    throw new UsageError('--engine spark cannot read stdin or a pipe. Give a path that the cluster can open.');
  if (source.db !== undefined)
    throw new UsageError('--db is an SQLite archive, so it does not go with --engine spark.');
  const {SparkEngine} = await importEngine();
  return new SparkEngine(request, remote);
}
