import type {TypeMask} from '../../../ingest/read/value-types.ts';

/**
 * What a cell is to the loaders, in SQL. At most one of the three values is not NULL, and each only where it is
 * certain that the loaders would give the same. A cell that is present and has none of them is left to the loaders.
 */
export type NativeField = {
  name: string;
  isPresent: string;
  /** A BIGINT. */
  exact?: string;
  /** A finite DOUBLE, which may be whole. */
  real?: string;
  text?: string;
  /** What `text` may stand for, where that is not only text. */
  textTypes?: TypeMask;
};

/** How DuckDB reads one file by itself. */
export type NativeTable = {
  /** What follows FROM. */
  from: string;
  fields: NativeField[];
  /** A condition on rows that the loaders would not load as they are. */
  isIrregular?: string;
};

/** A number that JavaScript takes as an integer of any length. */
export const integerPattern = String.raw`-?[1-9]\d*`;

/** `whole` is the text cast leniently, as from `007` or `1.5`. It is exact only if it is spelled the same again. */
export function exactOf(text: string, whole: string): string {
  return `CASE WHEN ${whole}::VARCHAR = ${text} THEN ${whole} END`;
}

/** Whether a text is an integer past 64 bits, which is kept as its digits. */
export function isHuge(text: string, whole: string): string {
  return `(${whole} IS NULL AND regexp_full_match(${text}, '${integerPattern}'))`;
}
