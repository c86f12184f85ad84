// Computed columns on Spark, as joins to tables that are sent to it. Only distinct inputs leave the cluster. Nearly
// every message is distinct, so the cluster first takes their first lines and simplifies the numbers in them.

import {hashOf} from '../../cache/hash.ts';
import {Patterns} from '../../computed/patterns.ts';
import {Shapes} from '../../computed/shapes.ts';
import {simplifications} from '../../computed/simplify.ts';
import {distinctValues, inputOf, ValueTables} from '../../computed/value-tables.ts';
import type {TableEngine} from '../../computed/value-tables.ts';
import {expandComputed} from '../../query/computed.ts';
import type {ComputedGroup} from '../../query/computed.ts';
import {list, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Session, TempTable} from './connect/session.ts';
import {constant} from './load/constant.ts';

function simplified(group: ComputedGroup): Sql {
  return simplifications.reduce((text, [from, to]) => sql`regexp_replace(${text}, ${from}, ${to})`, inputOf(group));
}

/** The computed columns of one snapshot. */
export class SparkComputed {
  readonly #session: Session;
  readonly #valueTables = new ValueTables();
  readonly #patterns = new Map<string, Patterns>();
  readonly #held: TempTable[] = [];

  constructor(session: Session) {
    this.#session = session;
  }

  expand(query: Sql, signal: AbortSignal | undefined): Promise<Sql> {
    const session = this.#session;
    const engine: TableEngine = {
      async *read(inputs) {
        for await (const {rows} of session.batches(inputs, signal)) yield rows;
      },
      createTable: async batches => {
        const selects: Sql[] = [];
        for await (const pairs of batches) {
          const rows = sql`(SELECT explode(${constant(pairs, 'array<array<string>>')}) AS _pair)`;
          const table = await session.checkpoint(sql`SELECT _pair[0] AS _key, _pair[1] AS _value FROM ${rows}`, signal);
          this.#held.push(table);
          selects.push(sql`SELECT * FROM ${table.from}`);
        }
        return sql`(${list(selects, ' UNION ALL ')})`;
      },
      asMixed: text => text,
      patternFunction: async (rows, group) => {
        const patterns = await this.#patternsOf(engine, distinctValues(rows, simplified(group)));
        return (field, message) => patterns.field(field, message);
      },
      patternLookup: async (_, group) => ({key: simplified(group)}),
    };
    return expandComputed(query, {addColumns: (rows, groups) => this.#valueTables.addColumns(engine, rows, groups)});
  }

  /** What fails to go now goes with the session. */
  release(): void {
    for (const table of this.#held.splice(0)) table.release().catch(() => {});
  }

  async #patternsOf({read}: TableEngine, messages: Sql): Promise<Patterns> {
    const key = hashOf(messages);
    let patterns = this.#patterns.get(key);
    if (!patterns) {
      const shapes = new Shapes();
      for await (const batch of read(messages)) for (const [message] of batch) shapes.add(String(message));
      this.#patterns.set(key, (patterns = new Patterns(shapes)));
    }
    return patterns;
  }
}
