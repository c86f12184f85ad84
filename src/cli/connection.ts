import type {Request, DatasetInfo} from '../runner/answer.ts';
import {Session} from '../runner/session.ts';
import {chooseProfile, knownProfiles} from '../config/profiles.ts';
import {openEngine} from '../engines/open.ts';
import type {Engine} from '../query/engine.ts';
import {DataError} from '../query/errors.ts';
import {shortPath} from '../query/paths.ts';
import type {Sql} from '../query/sql.ts';
import {step} from '../query/view.ts';
import type {View} from '../query/view.ts';
import {counted} from '../query/words.ts';
import type {Flags} from './arguments.ts';
import {Progress} from './progress.ts';
import {printMessage} from './terminal.ts';

export type Connection = {
  session: Session;
  /** Asks the session something that may load files, showing progress meanwhile and minding `--strict` after. */
  withProgress<T extends {datasetInfo: DatasetInfo}>(ask: (request: Request) => Promise<T>): Promise<T>;
};

function withSqlLogging(engine: Engine): Engine {
  const show = async (query: Sql): Promise<void> =>
    printMessage(`${(await engine.show(query)).replaceAll(/\s*\n\s*/g, ' ').trim()};`);
  return {
    load: request => engine.load(request),
    show: query => engine.show(query),
    close: () => engine.close(),
    originals: (orders, options) => engine.originals(orders, options),
    async query(query, options) {
      await show(query);
      return engine.query(query, options);
    },
    async *stream(query, options) {
      await show(query);
      yield* engine.stream(query, options);
    },
    async userQuery(statement, tables, options) {
      for (const {query} of tables) await show(query);
      printMessage(statement);
      return engine.userQuery(statement, tables, options);
    },
  };
}

async function checkStrict(session: Session, view: View, info: DatasetInfo): Promise<void> {
  const {dataset} = info;
  const damaged = dataset.files.find(({damage}) => damage !== undefined);
  if (damaged) throw new DataError(`--strict: ${shortPath(damaged.path)} could not be read whole: ${damaged.damage}`);
  if (dataset.rejects.rows === 0) return;
  const {result} = await session.answer(
    {...view, date: undefined, from: undefined, to: undefined, compare: undefined, steps: [step('rejects')]},
    {limit: 1},
  );
  const [file, line, reason] = result.rows[0] ?? [];
  const first = `${file}${line === null ? '' : `, line ${line}`}: ${reason}`;
  throw new DataError(`--strict: ${counted(dataset.rejects.rows, 'line')} could not be read. The first is ${first}.`);
}

/** A cluster would keep our tables until the session expires, so it is told before a signal ends the process. */
function closeOnSignal(engine: Engine): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.once(signal, () => void engine.close().then(() => process.kill(process.pid, signal)));
  }
}

/** Opens a view's dataset for some work, and closes it whatever happens. */
export async function withConnection<T>(
  view: View,
  flags: Flags,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const known = await knownProfiles();
  const chosen = await chooseProfile(view.source.profile, known);
  const profiles = chosen && !known.includes(chosen) ? [chosen, ...known] : known;
  const engine = await openEngine({source: view.source, profiles, chosen});
  // Following ends by itself at a signal.
  if (view.source.engine === 'spark' && !flags.has('follow')) closeOnSignal(engine);
  const session = new Session(flags.has('show-sql') ? withSqlLogging(engine) : engine, profiles);
  const withProgress: Connection['withProgress'] = async ask => {
    const progress = new Progress(view.source);
    const answer = await ask({refresh: true, onProgress: progress.show}).finally(() => progress.clear());
    if (flags.has('strict')) await checkStrict(session, view, answer.datasetInfo);
    return answer;
  };
  try {
    return await work({session, withProgress});
  } finally {
    await engine.close();
  }
}
