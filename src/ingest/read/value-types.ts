import type {Cell} from '../../loaders/records.ts';
import type {FieldKind} from '../../query/dataset.ts';

/** The types of value that a field has held, one bit each, so that those of many files merge with `|`. */
export type TypeMask = number;

/** `longs` goes with `integers` on those that a double would round. */
export const typeBits = {integers: 1, fractions: 2, texts: 4, booleans: 8, markers: 16, longs: 32};
const {integers, fractions, texts, booleans, markers, longs} = typeBits;

/** Texts that mean missing in a numeric field, and nothing special in any other. */
export const missingMarkers = ['NA', 'NULL', '\\N'];

export function fitsIn64Bits(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

/** An integer too long for 64 bits counts as text, which is how it keeps its digits. */
export function typeMaskOf(cell: Exclude<Cell, null>): TypeMask {
  if (typeof cell === 'string') return cell.length <= 4 && missingMarkers.includes(cell) ? markers : texts;
  if (typeof cell === 'number') return Number.isSafeInteger(cell) ? integers : fractions;
  if (typeof cell === 'bigint') return fitsIn64Bits(cell) ? integers | longs : texts;
  return booleans;
}

export function kindOf(typeMask: TypeMask): FieldKind {
  if (typeMask === 0) return 'empty';
  if (typeMask & (integers | fractions)) {
    if (typeMask & (texts | booleans)) return 'mixed';
    return typeMask & fractions ? 'number' : 'integer';
  }
  return typeMask === booleans ? 'boolean' : 'text';
}

/** Whether a field holds markers that are to be read as missing. */
export function hasMissingMarkers(typeMask: TypeMask): boolean {
  return (typeMask & markers) !== 0 && ['integer', 'number'].includes(kindOf(typeMask));
}
