import type {Database, Statement as Prepared} from 'better-sqlite3';
import {render} from '../query/sql.ts';
import type {Sql, Statement} from '../query/sql.ts';
import type {Row, Value} from '../query/value.ts';
import {quoteText} from '../query/quote.ts';
import {sqliteDialect} from './dialect.ts';
import {fitsIn64Bits} from '../ingest/read/value-types.ts';
import type {SqlValue} from '../ingest/read/packing.ts';

const [minSafe, maxSafe] = [BigInt(Number.MIN_SAFE_INTEGER), BigInt(Number.MAX_SAFE_INTEGER)];

/** A batch ends at whichever of these comes first, so that wide rows and long texts do not swell it. */
const batchLimits = {rows: 1000, weight: 2 ** 20};

/** A value in the form in which the same cell of a log is stored. */
export function toSqlValue(value: Value): SqlValue {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value;
  if (typeof value === 'bigint') return fitsIn64Bits(value) ? value : String(value);
  return typeof value === 'boolean' ? String(value) : value;
}

/** Converts a row in place. Integers are read as `bigint`, or those past 2^53 would be rounded. */
function toRow(cells: (Value | Buffer)[]): Row {
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at];
    if (typeof cell === 'bigint' && cell >= minSafe && cell <= maxSafe) cells[at] = Number(cell);
    else if (typeof cell === 'object' && cell !== null) cells[at] = cell.toString('hex');
  }
  return cells as Row;
}

export type Reader = Prepared<[], (Value | Buffer)[]>;

export function prepare(db: Database, {text, values}: Statement): Reader {
  return db.prepare<[SqlValue[]], (Value | Buffer)[]>(text).bind(values.map(toSqlValue)) as unknown as Reader;
}

export function allRows(reader: Reader): Row[] {
  return reader.raw().safeIntegers().all().map(toRow);
}

export function* batchesOf(reader: Reader): Generator<Row[]> {
  let [batch, weight]: [Row[], number] = [[], 0];
  for (const cells of reader.raw().safeIntegers().iterate()) {
    batch.push(toRow(cells));
    for (const cell of cells) weight += typeof cell === 'string' ? cell.length + 8 : 8;
    if (batch.length >= batchLimits.rows || weight >= batchLimits.weight) {
      yield batch;
      [batch, weight] = [[], 0];
    }
  }
  if (batch.length > 0) yield batch;
}

function literal(value: Value): string {
  const bound = toSqlValue(value);
  if (typeof bound === 'string') return quoteText(bound);
  return Number(bound) < 0 ? `(${bound})` : String(bound);
}

/** A query with its values written in. It is only ever shown, never run. */
export function showQuery(query: Sql): string {
  return render(query, {...sqliteDialect, placeholder: (_, value) => literal(value)}).text;
}
