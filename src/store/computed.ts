// Computed columns in SQLite. Each is a call of one JavaScript function for each row that a statement reaches, so a
// day of a long log costs no more than its own rows. A pattern is looked up by the row's `_order`.

import {setImmediate} from 'node:timers/promises';
import type {Database} from 'better-sqlite3';
import {functionFor, memoized} from '../computed/functions.ts';
import {RowPatternsCache} from '../computed/row-patterns.ts';
import type {RowRun, RowSource} from '../computed/row-patterns.ts';
import {idRange, maxOrdinal} from '../ingest/catalog/schema.ts';
import {datasetVersion} from '../ingest/dataset/describe.ts';
import {expandComputed} from '../query/computed.ts';
import type {ComputedGroup} from '../query/computed.ts';
import {quote} from '../query/quote.ts';
import {call, integer, list, name, sql} from '../query/sql.ts';
import type {Sql} from '../query/sql.ts';
import type {Value} from '../query/value.ts';
import type {StoredTable} from '../ingest/dataset/describe.ts';
import type {LoadedDataset} from '../ingest/dataset/loaded.ts';
import {toSqlValue} from './statements.ts';
import type {Reader} from './statements.ts';
import {idsAreInOrder} from './views.ts';

/** What is needed of a snapshot. */
type Host = {
  db: Database;
  loaded: LoadedDataset;
  tables: readonly [StoredTable, ...StoredTable[]];
  prepare(query: Sql): Reader;
  /** What `computed(N, input)` calls, and what `each_row(...)` calls. */
  callbacks: Callbacks;
};

export type Callbacks = {
  computed: ((input: string | number) => unknown)[];
  eachRow?: (order: number, time: Value, level: Value, message: Value) => void;
};

function runsOf({db, loaded, tables: [{files, table}]}: Host): RowRun[] {
  const isInOrder = idsAreInOrder(files);
  return files.flatMap(({id, signature, reading}, rank) => {
    if (!reading?.tally.rows) return [];
    const range = idRange(id);
    const ordinal = (end: string) =>
      Number(
        db
          .prepare(`SELECT ${end}(_id) - ? FROM main.${quote(table)} WHERE _id BETWEEN ? AND ?`)
          .pluck()
          .get(range[0], ...range),
      );
    const first = ordinal('MIN');
    const length = ordinal('MAX') - first + 1;
    // A followed pipe drops its old rows, and numbers the rest anew.
    const isStable =
      reading.id !== undefined && first === 1 && (length === reading.tally.rows || reading.gaps !== undefined);
    return {
      id: JSON.stringify(isStable ? [reading.id, signature] : [datasetVersion(loaded), id]),
      firstOrder: (isInOrder ? id : rank) * (Number(maxOrdinal) + 1) + first,
      length,
      settled: isStable ? length - (reading.tally.rows - (reading.resume?.tally ?? reading.tally).rows) : length,
    };
  });
}

/** The computed columns of one snapshot. */
export class SqliteComputed {
  readonly #host: Host;
  readonly #patterns = new RowPatternsCache();
  /** The index of each column's function among the callbacks. */
  readonly #indexes = new Map<string, number>();

  constructor(host: Host) {
    this.#host = host;
  }

  expand(query: Sql, signal: AbortSignal | undefined): Promise<Sql> {
    return expandComputed(query, {
      addColumns: async (rows, groups) => {
        const selected: Sql[] = [];
        for (const group of groups) {
          for (const [column, field] of Object.entries(group.columns)) {
            const index = await this.#register(column, field, group, () => this.#patternsOf(rows, group, signal));
            const input = field === 'pattern' ? sql`_order` : call('text', name(group.input));
            selected.push(sql`computed(${integer(index)}, ${input}) AS ${name(column)}`);
          }
        }
        return sql`(SELECT *, ${list(selected)} FROM ${rows})`;
      },
      totals: async (rows, totals) => {
        const json = JSON.stringify((await this.#patternsOf(rows, totals.group, signal)).totals(totals));
        const columns = ['_pattern', '_level', '_bucket', '_rows', '_first', '_last'];
        const selected = columns.map((column, at) => sql`value ->> ${integer(at)} AS ${name(column)}`);
        return sql`(SELECT ${list(selected)} FROM json_each(${json}))`;
      },
    });
  }

  async #register(
    column: string,
    field: string,
    group: ComputedGroup,
    open: () => ReturnType<RowPatternsCache['get']>,
  ) {
    const key = `${column} ${group.definition}`;
    const known = this.#indexes.get(key);
    if (known !== undefined) return known;
    let compute: Callbacks['computed'][number];
    if (group.computation === 'pattern') {
      const found = await open();
      compute =
        field === 'pattern'
          ? order => found.of(Number(order))
          : text => toSqlValue(found.patterns.field(field, String(text)));
    } else {
      const ofText = memoized(await functionFor(group), field);
      compute = text => ofText(String(text));
    }
    const index = this.#host.callbacks.computed.push(compute) - 1;
    this.#indexes.set(key, index);
    return index;
  }

  #patternsOf(rows: Sql, group: ComputedGroup, signal: AbortSignal | undefined) {
    const host = this.#host;
    const source = (): RowSource => ({
      folder: host.loaded.main.location.folder,
      version: datasetVersion(host.loaded),
      runs: runsOf(host),
      // A call from SQLite for each row takes half the time of stepping through a result.
      async forEachRow(query, take) {
        signal?.throwIfAborted();
        host.callbacks.eachRow = take;
        try {
          host.prepare(sql`SELECT COUNT(each_row(_order, _time, _level, _message)) FROM (${query})`).get();
        } finally {
          host.callbacks.eachRow = undefined;
        }
        await setImmediate();
      },
    });
    return this.#patterns.get(source, rows, group);
  }
}
