import type {Result} from '../query/result.ts';
import type {Row, Value} from '../query/value.ts';

const maxPerBatch = 2000;

/** The same items in batches that are never empty, and small enough to become one chunk of text each. */
export async function* smallBatches<Item>(batches: AsyncIterable<Item[]> | Item[][]): AsyncIterable<Item[]> {
  for await (const items of batches) {
    for (let at = 0; at < items.length; at += maxPerBatch) yield items.slice(at, at + maxPerBatch);
  }
}

/** All of a result's rows, whether it holds them or streams them. */
export function rowBatches(result: Result): AsyncIterable<Row[]> {
  return smallBatches(result.stream?.() ?? [result.rows]);
}

/** Names that can be keys: a repeated one, as SQL can give, gains `_2`, `_3` and so on. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const seen = new Set<string>();
  return names.map(name => {
    let distinct = name;
    if (seen.has(name)) for (let count = 2; taken.has(distinct); count++) distinct = `${name}_${count}`;
    seen.add(name);
    taken.add(distinct);
    return distinct;
  });
}

/** A result as one flat table, in which a comparison becomes the columns `previous` and `change`. */
export function flatTable(result: Result): {names: string[]; batches: AsyncIterable<Row[]>} {
  const names = result.columns.map(column => column.name);
  const {column, cells = []} = result.comparison ?? {};
  if (column === undefined) return {names: distinctNames(names), batches: rowBatches(result)};
  async function* batches() {
    let index = 0;
    for await (const rows of rowBatches(result)) {
      yield rows.map(row => {
        const {previous = null, change = null} = cells[index++] ?? {};
        return [...row, previous, change];
      });
    }
  }
  return {names: distinctNames([...names, 'previous', 'change']), batches: batches()};
}

function jsonValue(value: Value | undefined): string {
  return typeof value === 'bigint' ? `"${value}"` : JSON.stringify(value ?? null);
}

/** Writes rows as JSON objects. Built as text: a real object would reorder keys such as `2019` and lose `__proto__`. */
export function jsonObjectWriter(names: readonly string[]): (row: Row) => string {
  const keys = names.map((name, at) => `${at === 0 ? '' : ','}${JSON.stringify(name)}:`);
  return row => `{${keys.reduce((text, key, at) => text + key + jsonValue(row[at]), '')}}`;
}
