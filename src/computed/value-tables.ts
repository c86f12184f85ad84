// Computed columns for engines that cannot call JavaScript. The distinct inputs are read, their results are sent back
// as a table, and the rows are joined to it.

import {hashOf} from '../cache/hash.ts';
import type {ComputedGroup} from '../query/computed.ts';
import {call, list, name, sql} from '../query/sql.ts';
import type {Sql} from '../query/sql.ts';
import type {Row} from '../query/value.ts';
import {functionFor} from './functions.ts';
import type {FieldFunction} from './functions.ts';

/** An input and its result, as text. */
export type Pair = [key: string, value: string];

export type TableEngine = {
  read(query: Sql): AsyncIterable<Row[]>;
  /** Makes a table with the text columns `_key` and `_value`, and gives its name. */
  createTable(batches: AsyncIterable<Pair[]>): Promise<Sql>;
  /** A slot's text as a value of a field that has both numbers and text. */
  asMixed(text: Sql): Sql;
  /** The function for `pattern` and its slots. */
  patternFunction(rows: Sql, group: ComputedGroup): Promise<FieldFunction>;
  /** What a row's pattern is looked up by, and a table of those keys, if the engine has its own. */
  patternLookup(rows: Sql, group: ComputedGroup): Promise<{key: Sql; table?: Sql}>;
};

const pairsPerBatch = 50_000;

export function inputOf({input}: ComputedGroup): Sql {
  return call('text', name(input));
}

export function distinctValues(rows: Sql, key: Sql): Sql {
  return sql`SELECT DISTINCT _key FROM (SELECT ${key} AS _key FROM ${rows}) WHERE _key IS NOT NULL`;
}

async function* pairsOf(inputs: AsyncIterable<Row[]>, field: string, compute: FieldFunction): AsyncIterable<Pair[]> {
  let pairs: Pair[] = [];
  for await (const batch of inputs) {
    for (const [input] of batch) {
      const value = compute(field, String(input));
      if (value !== null) pairs.push([String(input), String(value)]);
    }
    if (pairs.length < pairsPerBatch) continue;
    yield pairs;
    pairs = [];
  }
  yield pairs;
}

/** The tables of one version of a dataset. Each is made when a statement first needs it. */
export class ValueTables {
  readonly #tables = new Map<string, Sql>();

  async addColumns(engine: TableEngine, rows: Sql, groups: readonly ComputedGroup[]): Promise<Sql> {
    const [selected, joins]: [Sql[], Sql[]] = [[], []];
    for (const group of groups) {
      for (const [column, field] of Object.entries(group.columns)) {
        const {key, table} = field === 'pattern' ? await engine.patternLookup(rows, group) : {key: inputOf(group)};
        const values = table ?? (await this.#tableFor(engine, rows, group, field, key));
        const alias = name(`_lookup_${joins.length}`);
        const value = field.startsWith('slot') ? engine.asMixed(sql`${alias}._value`) : sql`${alias}._value`;
        selected.push(sql`${value} AS ${name(column)}`);
        joins.push(sql`LEFT JOIN ${values} AS ${alias} ON ${key} = ${alias}._key`);
      }
    }
    return sql`(SELECT _rows.*, ${list(selected)} FROM ${rows} AS _rows ${list(joins, ' ')})`;
  }

  async #tableFor(engine: TableEngine, rows: Sql, group: ComputedGroup, field: string, key: Sql): Promise<Sql> {
    const inputs = distinctValues(rows, key);
    const id = hashOf([inputs, field, group.files]);
    let table = this.#tables.get(id);
    if (!table) {
      const compute = await (group.computation === 'pattern'
        ? engine.patternFunction(rows, group)
        : functionFor(group));
      this.#tables.set(id, (table = await engine.createTable(pairsOf(engine.read(inputs), field, compute))));
    }
    return table;
  }
}
