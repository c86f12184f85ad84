import type {Sql} from '../../../query/sql.ts';
import type {Row} from '../../../query/value.ts';
import type {RowBatch} from '../connect/arrow.ts';
import type {Files} from '../connect/protocol.ts';
import type {TempTable, Session} from '../connect/session.ts';

/** The session as one load uses it: every call stops at the load's signal, and all that it holds goes together. */
export class LoadContext {
  readonly #session: Session;
  readonly #signal: AbortSignal | undefined;
  readonly #tables = new Map<Sql, TempTable>();

  constructor(session: Session, signal: AbortSignal | undefined) {
    this.#session = session;
    this.#signal = signal;
  }

  rows(query: Sql): Promise<Row[]> {
    return this.#session.rows(query, this.#signal);
  }

  batches(query: Sql): AsyncIterable<RowBatch> {
    return this.#session.batches(query, this.#signal);
  }

  async read(files: Files): Promise<Sql> {
    // Otherwise Spark would make columns of Hive folders, by rules of its own.
    const options = {...files.options, recursiveFileLookup: 'true'};
    return this.#track(await this.#session.read({...files, options}, this.#signal));
  }

  async checkpoint(query: Sql): Promise<Sql> {
    return this.#track(await this.#session.checkpoint(query, this.#signal));
  }

  /** Lets go of one table that `read` or `keep` gave, or else of all. What fails to go now goes with the session. */
  release(only?: Sql): void {
    for (const [from, table] of this.#tables) {
      if (only !== undefined && from !== only) continue;
      this.#tables.delete(from);
      table.release().catch(() => {});
    }
  }

  #track(table: TempTable): Sql {
    this.#tables.set(table.from, table);
    return table.from;
  }
}
