import type {Sql, SqlPart} from '../../query/sql.ts';
import {hashOf} from '../../cache/hash.ts';
import {usesComputedColumns} from '../../query/computed.ts';
import type {SparkComputed} from './computed.ts';
import type {TempTable, Session} from './connect/session.ts';

const maxTables = 16;

/** The rows of one snapshot's costly queries. Spark would plan and run each again wherever a statement repeats it. */
export class MaterializedTables {
  readonly #session: Session;
  /** The most recently used come last. */
  readonly #tables = new Map<string, TempTable>();

  #computed: SparkComputed | undefined;

  constructor(session: Session) {
    this.#session = session;
  }

  /** The same query, reading a table in place of each part that is marked `kept`. */
  async applyTo(query: Sql, signal: AbortSignal | undefined): Promise<Sql> {
    this.release(maxTables);
    if (!usesComputedColumns(query)) return this.#rewrite(query, signal);
    const {SparkComputed} = await import('./computed.ts');
    return this.#rewrite(await (this.#computed ??= new SparkComputed(this.#session)).expand(query, signal), signal);
  }

  /** What fails to go now goes with the session. */
  release(maxRemaining = 0): void {
    if (maxRemaining === 0) this.#computed?.release();
    for (const [key, table] of this.#tables) {
      if (this.#tables.size <= maxRemaining) return;
      this.#tables.delete(key);
      table.release().catch(() => {});
    }
  }

  async #rewrite(query: Sql, signal: AbortSignal | undefined): Promise<Sql> {
    const parts: SqlPart[] = [];
    for (const part of query.parts) {
      if (typeof part === 'string' || !('call' in part)) {
        parts.push(part);
        continue;
      }
      const args = [];
      for (const arg of part.args)
        args.push(await (part.call === 'kept' ? this.#materialize(arg, signal) : this.#rewrite(arg, signal)));
      parts.push({...part, args});
    }
    return {parts};
  }

  async #materialize(query: Sql, signal: AbortSignal | undefined): Promise<Sql> {
    const key = hashOf(query);
    const table = this.#tables.get(key) ?? (await this.#session.checkpoint(await this.#rewrite(query, signal), signal));
    this.#tables.delete(key);
    this.#tables.set(key, table);
    return table.from;
  }
}
