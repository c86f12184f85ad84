// Servers and the journal are read in this process and not in an engine's child: only this one has a terminal for ssh to
// prompt on, and killing the child then costs no connection.
import type {Engine} from '../query/engine.ts';
import {UsageError} from '../query/errors.ts';
import {remotePathsOf} from '../query/remote-paths.ts';
import type {Source} from '../query/view.ts';
import type {Mirrors} from '../ingest/servers/mirror-updater.ts';

/** Connects to a source's servers, and lets ssh ask for a passphrase. Later connections never prompt. */
export async function connectToServers(source: Source): Promise<void> {
  const remotes = remotePathsOf(source);
  if (remotes[0] && source.engine === 'spark') {
    throw new UsageError(
      `${remotes[0].given}: Spark cannot read over ssh or from the journal. Use --engine duckdb or sqlite.`,
    );
  }
  const destinations = remotes.flatMap(({server}) => server?.destination ?? []);
  if (destinations.length > 0) await (await import('../ingest/servers/connections.ts')).connectAll(destinations);
}

/** The same engine, whose loads first fetch what is new on the source's servers and in the journal. */
export function withServers(engine: Engine, source: Source): Engine {
  const remotes = remotePathsOf(source);
  if (remotes.length === 0) return engine;
  let mirrors: Promise<Mirrors> | undefined;
  const changed: Pick<Engine, 'load' | 'close'> = {
    async load(request = {}) {
      mirrors ??= import('../ingest/servers/mirror-updater.ts').then(module => new module.Mirrors(remotes));
      await (await mirrors).update(request);
      return engine.load(request);
    },
    async close() {
      (await mirrors)?.stop();
      await engine.close();
    },
  };
  return new Proxy(engine, {
    get(target, name) {
      if (name === 'load' || name === 'close') return changed[name];
      const member: unknown = Reflect.get(target, name);
      return typeof member === 'function' ? member.bind(target) : member;
    },
  });
}
