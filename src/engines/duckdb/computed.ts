// Computed columns in DuckDB, as joins to tables that are sent to it. Patterns are joined by `_order`, from the
// shapes that are kept for each part, and other columns by their input.

import {RowPatternsCache} from '../../computed/row-patterns.ts';
import type {RowPatterns, RowSource} from '../../computed/row-patterns.ts';
import {ValueTables} from '../../computed/value-tables.ts';
import type {Pair, TableEngine} from '../../computed/value-tables.ts';
import {datasetVersion, storedTables} from '../../ingest/dataset/describe.ts';
import type {LoadedDataset} from '../../ingest/dataset/loaded.ts';
import {expandComputed} from '../../query/computed.ts';
import type {ComputedGroup} from '../../query/computed.ts';
import {integer, list, name, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import {mixedType} from './dialect.ts';
import type {Connection} from './driver.ts';
import {placedParts} from './views.ts';

/** A connection for writing, and a way to read meanwhile. */
export type Access = {connection: Connection; read(query: Sql): AsyncIterable<Row[]>};

const rowsPerInsert = 250_000;

function asMixed(text: Sql): Sql {
  const type = {parts: [mixedType]};
  const isNumber = sql`abs(as_number(${text})) <= ${integer(Number.MAX_SAFE_INTEGER)} AND NOT regexp_matches(${text}, '[eE]')`;
  return sql`CASE WHEN ${text} IS NULL THEN NULL WHEN ${isNumber} THEN CAST(as_number(${text}) AS ${type})
    ELSE CAST(${text} AS ${type}) END`;
}

/** The computed columns of one snapshot. */
export class DuckdbComputed {
  readonly #loaded: LoadedDataset;
  readonly #patterns = new RowPatternsCache();
  readonly #valueTables = new ValueTables();
  readonly #patternTables = new Map<RowPatterns, Sql>();
  #tableCount = 0;

  constructor(loaded: LoadedDataset) {
    this.#loaded = loaded;
  }

  expand(query: Sql, access: Access): Promise<Sql> {
    const patternsOf = (rows: Sql, group: ComputedGroup) => this.#patterns.get(() => this.#source(access), rows, group);
    const engine: TableEngine = {
      read: access.read,
      createTable: batches => this.#createTable(access.connection, batches),
      asMixed,
      async patternFunction(rows, group) {
        const {patterns} = await patternsOf(rows, group);
        return (field, message) => patterns.field(field, message);
      },
      patternLookup: async (rows, group) => ({
        key: sql`_order`,
        table: await this.#patternTable(access.connection, await patternsOf(rows, group)),
      }),
    };
    return expandComputed(query, {
      addColumns: (rows, groups) => this.#valueTables.addColumns(engine, rows, groups),
      async totals(rows, totals) {
        const json = JSON.stringify((await patternsOf(rows, totals.group)).totals(totals));
        const numbers = ['_bucket', '_rows', '_first', '_last'].map(
          (column, at) => sql`CAST(_total[${integer(at + 3)}] AS BIGINT) AS ${name(column)}`,
        );
        return sql`(SELECT _total[1] AS _pattern, _total[2] AS _level, ${list(numbers)}
          FROM (SELECT unnest(from_json(${json}, '[["VARCHAR"]]')) AS _total))`;
      },
    });
  }

  #source({read}: Access): RowSource {
    const parts = placedParts(storedTables(this.#loaded)[0].files, 'parts');
    return {
      folder: this.#loaded.main.location.folder,
      version: datasetVersion(this.#loaded),
      runs: parts.map(part => ({
        id: `${part.name} ${part.rows}`,
        firstOrder: part.order,
        length: part.rows,
        settled: part.rows,
      })),
      async forEachRow(query, take) {
        for await (const batch of read(query)) {
          for (const row of batch) take(Number(row[0]), row[1] ?? null, row[2] ?? null, row[3] ?? null);
        }
      },
    };
  }

  async #createTable(connection: Connection, batches: AsyncIterable<Pair[]> | Iterable<Pair[]>): Promise<Sql> {
    const table = `_values_${++this.#tableCount}`;
    await connection.rows(`CREATE TABLE ${table} (_key VARCHAR, _value VARCHAR)`);
    for await (const pairs of batches) {
      await connection.rows(
        `INSERT INTO ${table} SELECT pair[1], pair[2] FROM (SELECT unnest(from_json($1::VARCHAR, '[["VARCHAR"]]')) AS pair)`,
        [JSON.stringify(pairs)],
      );
    }
    return name(table);
  }

  /** Numbers are sent as one text, which is many times quicker than appending them one by one. */
  async #patternTable(connection: Connection, found: RowPatterns): Promise<Sql> {
    const known = this.#patternTables.get(found);
    if (known) return known;
    const texts = await this.#createTable(connection, [found.patterns.texts.map((text, at) => [String(at), text])]);
    const table = `_values_${++this.#tableCount}`;
    await connection.rows(`CREATE TABLE ${table} (_key BIGINT, _index INTEGER)`);
    for (const run of found.runs) {
      for (let start = 0; start < run.length; start += rowsPerInsert) {
        const indexes = Array.from({length: Math.min(rowsPerInsert, run.length - start)}, (_, at) =>
          found.indexAt(run, start + at),
        );
        await connection.rows(
          `INSERT INTO ${table} SELECT ${run.firstOrder + start} + unnest(range(${indexes.length})),
            unnest(string_split($1::VARCHAR, ','))::INTEGER`,
          [indexes.join(',')],
        );
      }
    }
    const joined = sql`(SELECT _rows._key, _value FROM ${name(table)} AS _rows JOIN ${texts} AS _texts ON _index = CAST(_texts._key AS INTEGER))`;
    this.#patternTables.set(found, joined);
    return joined;
  }
}
