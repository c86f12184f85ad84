import {integer, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';

export type ClassSizes = {positives: number; negatives: number};

const heldOutShare = 0.3;

/** 2^31 - 1: the product of two remainders still fits in 64 bits. */
const prime = 2_147_483_647;
/** Above 2^31, so that every engine multiplies in 64 bits. */
const multiplier = 2_654_435_761;

/** Adds `_mix`, a seeded hash of `_place`. It uses plain arithmetic, since engines' random functions differ. */
function withHash(from: Sql, seed: number): Sql {
  const start = sql`(SELECT *, (_place * ${integer(multiplier)} + ${integer(seed)}) % ${integer(prime)} AS _mix_0 FROM ${from})`;
  const squared = (value: Sql): Sql => sql`(${value} * ${value} + ${integer(seed)} + _place) % ${integer(prime)}`;
  const once = sql`(SELECT *, ${squared(sql`_mix_0`)} AS _mix_1 FROM ${start})`;
  return sql`(SELECT *, ${squared(sql`_mix_1`)} AS _mix FROM ${once})`;
}

/**
 * Shuffles rows that have a unique `_id` and a `_label` of 1 or 0. It adds `_draw`, a row's rank within its class,
 * and `_held`, which is true for the first 30% of each class.
 */
export function stratifiedSplit(from: Sql, {positives, negatives}: ClassSizes, seed: number): Sql {
  const heldPositives = Math.round(heldOutShare * positives);
  const heldNegatives = Math.round(heldOutShare * (positives + negatives)) - heldPositives;
  const numbered = sql`(SELECT *, ROW_NUMBER() OVER (ORDER BY _id) AS _place FROM ${from})`;
  return sql`(
    SELECT *, _draw <= CASE WHEN _label = 1 THEN ${integer(heldPositives)} ELSE ${integer(heldNegatives)} END AS _held
    FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY _label ORDER BY _mix, _place) AS _draw FROM ${withHash(numbered, seed)}))`;
}
