import {integer, sql} from './sql.ts';
import type {Sql} from './sql.ts';

/** An expression that holds for numbers from `from` until the next piece's. The first also holds for all below it. */
export type Piece = {from: number; value: Sql};

/** A CASE that does a binary search, so twenty years of daylight saving changes cost six comparisons per row. */
export function piecewise(number: Sql, pieces: readonly Piece[]): Sql {
  const middle = pieces.length >> 1;
  const pivot = pieces[middle];
  if (!pivot || middle === 0) return pivot?.value ?? sql`NULL`;
  const edge = Number.isInteger(pivot.from) && Math.abs(pivot.from) < 2 ** 63 ? integer(pivot.from) : pivot.from;
  const [below, above] = [piecewise(number, pieces.slice(0, middle)), piecewise(number, pieces.slice(middle))];
  return sql`CASE WHEN ${number} < ${edge} THEN ${below} ELSE ${above} END`;
}
