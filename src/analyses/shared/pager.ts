// Pages through a scope's raw rows by key; `key-ranges.ts` has the SQL. Keys give no positions, so a jump also counts
// rows to learn its index. It counts only those between the cursor and the row that it found, which keeps a short jump
// quick among millions of rows.

import {Database} from '../../query/database.ts';
import type {Engine} from '../../query/engine.ts';
import {cellOf, columnOf} from '../../query/fields.ts';
import {containsText} from '../../query/filter/compile.ts';
import type {IndexedRow, PageDirection, PagedRow, Pager} from '../../query/pager.ts';
import {allOf, integer, list, name, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import type {Row} from '../../query/value.ts';
import {isError} from '../log/errors.ts';
import {fieldFor} from '../log/log.ts';
import type {Scope} from '../scope.ts';
import {orderBy, rangesBeyond} from './key-ranges.ts';
import type {SortKey} from './key-ranges.ts';
import {aroundLatest} from './latest-rows.ts';
import {isWarning, lineColumns, toLine} from './log-lines.ts';
import {volumeOver} from './row-volume.ts';

export type PagedQuery = {
  scope: Scope;
  /** The last key is `_order`, so no two rows tie. */
  keys: readonly SortKey[];
  /** The key that sorts by time, oldest first. */
  timeKey: SortKey;
  selected: readonly Sql[];
  toCells(selected: Row): Row;
  hasLines: boolean;
};

class KeysetPager implements Pager {
  readonly hasLines: boolean;
  readonly hasErrors: boolean;
  readonly timeOrder: Pager['timeOrder'];
  readonly #engine: Engine;
  readonly #query: PagedQuery;
  readonly #error: Sql;

  constructor(engine: Engine, query: PagedQuery) {
    const [first] = query.keys;
    const error = isError(query.scope.log);
    this.#engine = engine;
    this.#query = query;
    this.#error = error ?? sql`1 = 0`;
    this.hasLines = query.hasLines;
    this.hasErrors = error !== undefined;
    if (first?.column === query.timeKey.column) this.timeOrder = first.descending ? 'descending' : 'ascending';
  }

  after(row: PagedRow | undefined, count: number, signal?: AbortSignal) {
    return this.#read(this.#query.scope, 'after', row, count, signal);
  }

  async before(row: PagedRow | undefined, count: number, signal?: AbortSignal) {
    return (await this.#read(this.#query.scope, 'before', row, count, signal)).reverse();
  }

  async find(text: string, from: IndexedRow, direction: PageDirection, signal?: AbortSignal) {
    const {scope} = this.#query;
    const matching = scope.narrowed(containsText(scope.log.fields, text));
    const [next] = await this.#read(matching, direction, from.row, 1, signal);
    const [row] = next ? [next] : await this.#read(matching, direction, undefined, 1, signal);
    return row && this.#indexed(row, from, signal);
  }

  async findError(from: IndexedRow, direction: PageDirection, signal?: AbortSignal) {
    const [row] = await this.#read(this.#query.scope.narrowed(this.#error), direction, from.row, 1, signal);
    return row && this.#indexed(row, from, signal);
  }

  async findWarning(from: IndexedRow, direction: PageDirection, signal?: AbortSignal) {
    const {scope} = this.#query;
    const [row] = await this.#read(scope.narrowed(isWarning(scope.log)), direction, from.row, 1, signal);
    return row && this.#indexed(row, from, signal);
  }

  async findTime(time: number, from: IndexedRow, signal?: AbortSignal) {
    const {scope} = this.#query;
    const range = this.timeOrder === 'descending' ? {from: -Infinity, to: time + 1} : {from: time, to: Infinity};
    const [past] = await this.#read(scope.narrowed(scope.during(range)), 'after', undefined, 1, signal);
    const timed = scope.narrowed(sql`_time IS NOT NULL`);
    const [row] = past ? [past] : await this.#read(timed, 'before', undefined, 1, signal);
    return row && this.#indexed(row, from, signal);
  }

  async findRow(other: PagedRow, signal?: AbortSignal) {
    const [row] = await this.#read(this.#only(other), 'after', undefined, 1, signal);
    return row && {row, index: await this.indexOf(row, signal)};
  }

  indexOf(row: PagedRow, signal?: AbortSignal) {
    return this.#countBefore(this.#query.scope, row, signal);
  }

  async valuesOf(row: PagedRow, names: readonly string[], signal?: AbortSignal) {
    const fields = names.map(each => fieldFor(this.#query.scope.log, each, 'The field'));
    const values = await this.#database(signal).row(
      sql`SELECT ${list(fields.map(columnOf))} FROM ${this.#only(row).from}`,
    );
    return fields.map((field, at) => cellOf(field, values[at]));
  }

  async *volume(request: Parameters<Pager['volume']>[0]) {
    const {scope, timeKey} = this.#query;
    const db = new Database(this.#engine, {signal: request.signal});
    const timeAtEnd = async (direction: PageDirection) => {
      const order = orderBy([{...timeKey, nullable: false}], direction);
      const {from} = direction === 'before' ? await aroundLatest(db, scope, 1) : scope;
      return (await db.row(sql`SELECT _time FROM ${from} WHERE _time IS NOT NULL ${order} LIMIT 1`))[0];
    };
    const [first, last] = [await timeAtEnd('after'), await timeAtEnd('before')];
    if (first === undefined) return;
    // The hour that a clock repeats can put converted times slightly out of order.
    const span = {first: Math.min(Number(first), Number(last)), last: Math.max(Number(first), Number(last))};
    yield* volumeOver(db, scope, span, request);
  }

  async original({cursor}: PagedRow, signal?: AbortSignal) {
    const order = sql`SELECT ${cursor.at(-1) ?? null} AS _order`;
    for await (const [text] of this.#database(signal).originals(order)) if (text !== undefined) return text;
    return '';
  }

  #database(signal: AbortSignal | undefined): Database {
    return new Database(this.#engine, {signal, pagedBy: this.#query.keys[0]?.storedColumn});
  }

  /** `_order` alone would do, but only the time may have an index. */
  #only({time, cursor}: PagedRow): Scope {
    const {scope} = this.#query;
    const sameTime = time === null ? [] : [scope.during({from: time, to: time + 1})];
    return scope.narrowed(...sameTime, sql`_order = ${cursor.at(-1) ?? null}`);
  }

  async #read(rows: Scope, direction: PageDirection, from: PagedRow | undefined, count: number, signal?: AbortSignal) {
    const {keys, selected, toCells, hasLines} = this.#query;
    const facts = [
      sql`_time`,
      sql`CASE WHEN ${this.#error} THEN 1 ELSE 0 END`,
      ...(hasLines ? lineColumns(rows.log) : []),
    ];
    const extras = facts.map((fact, at) => sql`${fact} AS ${name(`_fact${at}`)}`);
    const columns = list([...keys.map(({column}) => name(column)), ...selected, ...extras]);
    const db = this.#database(signal);
    const goesBack = keys[0]?.column === '_time' && keys[0].descending === (direction === 'after');
    const near = goesBack
      ? await aroundLatest(new Database(this.#engine, {signal}), rows, count, from?.time ?? undefined)
      : rows;
    let found: Row[] = [];
    for (const range of rangesBeyond(keys, direction, from?.cursor)) {
      if (found.length >= count) break;
      const query = sql`SELECT * FROM ${near.from} WHERE ${allOf(range.where)}`;
      const limit = integer(count - found.length);
      found = found.concat(
        await db.query(sql`SELECT ${columns} FROM (${query}) ${orderBy(range.keys, direction)} LIMIT ${limit}`),
      );
    }
    return found.map((row): PagedRow => {
      const [time = null, error, ...line] = row.slice(-facts.length);
      return {
        cursor: row.slice(0, keys.length),
        cells: toCells(row.slice(keys.length, -facts.length)),
        time: time === null ? null : Number(time),
        isError: Number(error) === 1,
        ...(hasLines && {line: toLine(line)}),
      };
    });
  }

  async #countBefore(rows: Scope, {cursor}: PagedRow, signal?: AbortSignal): Promise<number> {
    const db = this.#database(signal);
    let count = 0;
    for (const {where} of rangesBeyond(this.#query.keys, 'before', cursor)) {
      count += await rows.narrowed(...where).count(db);
    }
    return count;
  }

  async #indexed(row: PagedRow, from: IndexedRow, signal?: AbortSignal): Promise<IndexedRow> {
    const {scope, keys} = this.#query;
    const ends = [row, from.row].map(({cursor}) => cursor[0]).filter(key => typeof key === 'number');
    if (keys[0] === undefined || ends.length < 2) return {row, index: await this.indexOf(row, signal)};
    const key = name(keys[0].column);
    const between = scope.narrowed(sql`${key} >= ${Math.min(...ends)}`, sql`${key} <= ${Math.max(...ends)}`);
    const distance =
      (await this.#countBefore(between, row, signal)) - (await this.#countBefore(between, from.row, signal));
    return {row, index: from.index + distance};
  }
}

export function pagerOver(engine: Engine, query: PagedQuery): Pager {
  return new KeysetPager(engine, query);
}
