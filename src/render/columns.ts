export const columnGap = 2;

export type ColumnSize = {
  /** What its widest cell needs. */
  natural: number;
  /** The least that is still worth showing. */
  min: number;
};

/** The width of columns side by side, with their gaps. */
export function spanOf(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + width, 0) + columnGap * Math.max(0, widths.length - 1);
}

/**
 * Widths for as many of the first columns as fit in `room`. The widest give way first, down to their least;
 * after that, columns are left off the end.
 */
export function fitColumns(sizes: readonly ColumnSize[], room: number): number[] {
  let used = -columnGap;
  const shown = sizes.filter(({min}, at) => (used += columnGap + min) <= room || at === 0);
  const cappedAt = (cap: number) =>
    shown.map(({natural, min}) => Math.min(room, Math.max(min, Math.min(natural, cap))));
  let cap = room;
  while (cap > 0 && spanOf(cappedAt(cap)) > room) cap--;
  return cappedAt(cap);
}
