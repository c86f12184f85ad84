/** One cell. An integer is a `bigint` only when a `number` cannot hold it exactly. */
export type Value = null | number | bigint | string | boolean;

export type Row = Value[];

export function isNumeric(value: Value | undefined): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** The order of keys in every engine: numbers, then text, then missing. */
export function compareValues(a: Value, b: Value): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (isNumeric(a) !== isNumeric(b)) return isNumeric(a) ? -1 : 1;
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

export function numberOrNull(value: Value | undefined): number | null {
  return value === null || value === undefined ? null : Number(value);
}

/** From 0 to 100, or null when the denominator is 0. */
export function percent(part: number, whole: number): number | null {
  return whole === 0 ? null : (100 * part) / whole;
}
