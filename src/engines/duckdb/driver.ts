import {availableParallelism} from 'node:os';
import {isSea} from 'node:sea';
import type * as Api from '@duckdb/node-api';
import type {DuckDBConnection, DuckDBInstance, DuckDBResult} from '@duckdb/node-api';
import {codeOf} from '../../loaders/errors.ts';
import {DataError, messageOf, UsageError} from '../../query/errors.ts';
import type {Statement} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import {sizeFromEnv} from '../../cache/eviction.ts';
import {toValue} from './values.ts';

export const memoryVariable = 'LOGDRILL_MEMORY_LIMIT';
const usualMemory = '1.25G';
/** With less than this for each thread, DuckDB runs out of memory before it can spill. */
const bytesPerThread = 256 * 2 ** 20;

/** What DuckDB refused or failed to do, in its own words. */
export class DuckdbError extends Error {}

async function importApi(): Promise<typeof Api> {
  if (isSea()) {
    throw new UsageError(
      'DuckDB is not part of the single executable. Leave --engine out to get the same answers from SQLite, ' +
        'or install logdrill with npm, which includes DuckDB.',
    );
  }
  try {
    return await import('@duckdb/node-api');
  } catch (error) {
    const isAbsent = codeOf(error)?.endsWith('MODULE_NOT_FOUND');
    const failure = isAbsent ? 'is not installed' : `cannot be loaded (${messageOf(error).split('\n')[0]})`;
    throw new UsageError(
      `--engine duckdb needs the package @duckdb/node-api, which ${failure}. ` +
        'Install logdrill again with npm install --include=optional, or leave --engine out.',
    );
  }
}

/** A database in memory that spills into a folder, and fetches no extension. */
export async function openInstance(spillFolder: string): Promise<DuckDBInstance> {
  const memory = Math.round(sizeFromEnv(memoryVariable, usualMemory));
  const {DuckDBInstance} = await importApi();
  return DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    allow_community_extensions: 'false',
    memory_limit: `${memory}B`,
    threads: String(Math.max(1, Math.min(availableParallelism(), Math.floor(memory / bytesPerThread)))),
    temp_directory: spillFolder,
    // The system's own cache has the same bytes, and does not count against the limit.
    enable_external_file_cache: 'false',
  });
}

/** An interrupt that comes between two steps of a statement is lost, so it is repeated. */
const interruptEveryMs = 20;

/** Runs statements one after another, and stops at a signal. */
export class Connection {
  readonly #connection: DuckDBConnection;
  readonly #signal: AbortSignal | undefined;

  private constructor(connection: DuckDBConnection, signal: AbortSignal | undefined) {
    this.#connection = connection;
    this.#signal = signal;
  }

  static async to(instance: DuckDBInstance, signal?: AbortSignal): Promise<Connection> {
    return new Connection(await instance.connect(), signal);
  }

  get signal(): AbortSignal | undefined {
    return this.#signal;
  }

  async rows(text: string, values: Statement['values'] = []): Promise<Row[]> {
    const result = await this.#step(() => this.#connection.runAndReadAll(text, orNone(values)));
    return result.getRows().map(row => row.map(toValue));
  }

  async columns(text: string): Promise<string[]> {
    const prepared = await this.#step(() => this.#connection.prepare(text));
    return Array.from({length: prepared.columnCount}, (_, at) => prepared.columnName(at));
  }

  async *batches(text: string, values: Statement['values'] = []): AsyncGenerator<Row[]> {
    const result = await this.#step(() => this.#connection.stream(text, orNone(values)));
    for (let chunk; (chunk = await this.#step(() => result.fetchChunk()))?.rowCount;) {
      yield chunk.getRows().map(row => row.map(toValue));
    }
    if (!(await hasFailed(result))) return;
    // A stream that fails just ends. Only running the statement to its end gives the reason.
    await this.rows(`CREATE TEMP TABLE _again AS ${text}`, values);
    throw new DataError('DuckDB stopped before the last row, and gave no reason. Try again.');
  }

  close(): void {
    this.#connection.closeSync();
  }

  async #step<Result>(work: () => Promise<Result>): Promise<Result> {
    let interrupting: NodeJS.Timeout | undefined;
    const stop = () => (interrupting = setInterval(() => this.#connection.interrupt(), interruptEveryMs));
    this.#signal?.throwIfAborted();
    this.#signal?.addEventListener('abort', stop);
    try {
      return await work();
    } catch (error) {
      this.#signal?.throwIfAborted();
      throw new DuckdbError(messageOf(error));
    } finally {
      clearInterval(interrupting);
      this.#signal?.removeEventListener('abort', stop);
    }
  }
}

/** Only a text without values may hold several statements. */
function orNone(values: Statement['values']): Statement['values'] | undefined {
  return values.length > 0 ? values : undefined;
}

async function hasFailed(result: DuckDBResult): Promise<boolean> {
  return result.returnType === (await importApi()).ResultReturnType.INVALID;
}
