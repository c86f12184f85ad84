import {appendFileSync, rmSync} from 'node:fs';
import {join} from 'node:path';
import {maxRecordBytes} from '../../loaders/limits.ts';
import type {BadLine} from '../../ingest/read/bad-lines.ts';
import {quote, quoteText} from '../../query/quote.ts';
import {missingMarkers} from '../../ingest/read/value-types.ts';
import {cellUnpacker} from '../../ingest/read/packing.ts';
import type {SqlValue} from '../../ingest/read/packing.ts';
import {ownColumns} from '../../ingest/read/rows.ts';
import type {PackedRows} from '../../ingest/read/rows.ts';
import {typedColumn, valueTypes} from './typed-columns.ts';
import type {ValueType} from './typed-columns.ts';
import {pathLiteral, uniqueName} from './parts.ts';
import type {Part} from './parts.ts';
import {writePart} from './write-part.ts';
import type {PartContext} from './write-part.ts';

/** JSON spells a control character in six. */
const maxEscapedBytes = 6 * maxRecordBytes + 2 ** 20;

function valueTypeOf(cell: Exclude<SqlValue, null>): ValueType {
  if (typeof cell === 'string') return cell.length <= 4 && missingMarkers.includes(cell) ? 'marker' : 'text';
  return typeof cell === 'bigint' ? 'integer' : 'fraction';
}

/** DuckDB refuses half a surrogate pair. */
function inJson(cell: Exclude<SqlValue, null>): string {
  if (typeof cell !== 'string') return String(cell);
  const text = JSON.stringify(cell);
  return text.includes('\\ud') ? JSON.stringify(Buffer.from(cell).toString()) : text;
}

/** Rows from the loaders on their way into a part. As JSON lines they cross far faster than by a call for each cell. */
export class Staging {
  bytes = 0;
  readonly #context: PartContext;
  readonly #path: string;
  readonly #columns: {name: string; type: string}[] = [];
  readonly #keyPrefixes = new Map<string, string>();
  #maxLineLength = 0;

  constructor(context: PartContext) {
    this.#context = context;
    this.#path = join(context.scratch, uniqueName());
  }

  addRows({count, own: ownNames, fields, cells}: PackedRows, columnOf: (field: string) => string): void {
    // Every part has all of these columns, also those that no row has a value for.
    for (const name of ownColumns) this.#keyPrefix(name, 'BIGINT');
    const own = ownNames.map(name => this.#keyPrefix(name, 'BIGINT'));
    const columns = fields.map(field => ({column: columnOf(field), openers: {} as Partial<Record<ValueType, string>>}));
    const unpack = cellUnpacker(cells);
    const row = Array.from<SqlValue>({length: own.length + fields.length});
    const lineOf = (): string => {
      let members = '';
      unpack(row).forEach((cell, at) => {
        if (cell === null) return;
        const field = at < own.length ? undefined : columns[at - own.length];
        const valueType = valueTypeOf(cell);
        const keyPrefix = field
          ? (field.openers[valueType] ??= this.#keyPrefix(
              typedColumn(field.column, valueType),
              valueTypes[valueType].type,
            ))
          : own[at];
        members += keyPrefix + inJson(cell);
      });
      return members;
    };
    this.#append(Array.from({length: count}, lineOf));
  }

  addBadLines(badLines: readonly BadLine[]): void {
    const member = (name: string, type: string, value: SqlValue | undefined) =>
      this.#keyPrefix(name, type) + (value === undefined || value === null ? 'null' : inJson(value));
    const lineOf = ({line, reason, text, cause, at}: BadLine) =>
      member('line', 'BIGINT', line) +
      member('reason', 'VARCHAR', reason) +
      member('text', 'VARCHAR', text) +
      member('cause', 'VARCHAR', cause) +
      member('_time', 'BIGINT', at?.time) +
      member('_local', 'BIGINT', at?.isLocal ? 1 : null);
    this.#append(badLines.map(lineOf));
  }

  /** The part that holds all that was added, if anything was. */
  async finish(): Promise<Part[]> {
    if (this.bytes === 0) return [];
    const types = this.#columns.map(({type}, at) => `'${at}': ${quoteText(type)}`);
    const selected = this.#columns.map(({name}, at) => `"${at}" AS ${quote(name)}`);
    const size = Math.min(6 * this.#maxLineLength + 2 ** 20, maxEscapedBytes);
    const part = await writePart(
      this.#context,
      `SELECT ${selected.join(', ')} FROM read_json(${pathLiteral(this.#path)}, format = 'newline_delimited',
        columns = {${types.join(', ')}}, maximum_object_size = ${size}, hive_partitioning = false)`,
    );
    rmSync(this.#path);
    return [part];
  }

  /** What stands before a column's value in a line. Columns go by number, since names may be long. */
  #keyPrefix(name: string, type: string): string {
    const keyPrefix = this.#keyPrefixes.get(name) ?? `,"${this.#columns.push({name, type}) - 1}":`;
    this.#keyPrefixes.set(name, keyPrefix);
    return keyPrefix;
  }

  #append(members: readonly string[]): void {
    let text = '';
    for (const line of members) {
      text += `{"":0${line}}\n`;
      this.#maxLineLength = Math.max(this.#maxLineLength, line.length);
    }
    if (text !== '') appendFileSync(this.#path, text);
    this.bytes += text.length;
  }
}
