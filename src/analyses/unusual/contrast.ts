// Contrasts some rows, the focus, with the rest. One query per field counts each value on both sides. A numeric field
// is also cut in two where the sides differ most. Each difference gets the chance that rows picked at random would
// show it, times the number of values tried, since among hundreds some always differ.

import type {Database} from '../../query/database.ts';
import type {Field} from '../../query/dataset.ts';
import {cellOf, columnOf, equalsCell, isNumericField} from '../../query/fields.ts';
import {call, countIf, list, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {compareValues} from '../../query/value.ts';
import type {Value} from '../../query/value.ts';
import {fisherP} from '../statistics/significance.ts';

export type Sides = {
  from: Sql;
  /** The condition for the focus. */
  where: Sql;
  focusRows: number;
  restRows: number;
  /** Where whole sessions or users were chosen, this many rows count as one observation. */
  rowsPerChoice?: number;
};

export type Difference = {
  field: Field;
  /** For a range, such as `> 800`. */
  value: Value;
  isRange: boolean;
  where: Sql;
  inFocus: number;
  inRest: number;
  /** The share of the focus less that of the rest, from 0 to 1. */
  gap: number;
  p: number;
  /** Neither chance nor too small to matter. */
  isNotable: boolean;
};

type Counted = Pick<Difference, 'field' | 'value' | 'isRange' | 'where' | 'inFocus' | 'inRest'>;
type Tried = {found: Counted[]; tried: number};

/** A field is skipped as an id if its distinct values exceed this share of its non-null rows. */
const maxDistinctShare = 0.5;
/** With few rows every field looks like an id, so one with at most this many values is kept. */
const maxValuesAlwaysKept = 10;
/** Neighbouring cuts give nearly the same test, so all of a field's cuts count as this many. */
const triesPerRange = 40;
const maxP = 0.01;
const minGap = 0.02;
const minOddsRatio = 1.5;

function sidesOf(field: Field, {from, where}: Sides): Sql {
  return sql`(SELECT ${columnOf(field)} AS _value, CASE WHEN ${where} THEN 1 END AS _in FROM ${from})`;
}

function countsOf(field: Field, sides: Sides): Sql {
  return sql`(SELECT _value, COUNT(_value) AS _present, COUNT(_in) AS _focus, ${countIf(sql`_in IS NULL`)} AS _rest
    FROM ${sidesOf(field, sides)} GROUP BY _value)`;
}

async function valuesIn(db: Database, field: Field, sides: Sides): Promise<Tried> {
  const rows = await db.query(sql`
    SELECT _value, _focus, _rest, _values FROM (
      SELECT *, COUNT(*) OVER () AS _values, COUNT(_value) OVER () AS _distinct, SUM(_present) OVER () AS _filled
      FROM ${countsOf(field, sides)})
    WHERE ${call('real', sql`_focus`)} * ${sides.restRows} > ${call('real', sql`_rest`)} * ${sides.focusRows}
      AND (_distinct <= ${maxValuesAlwaysKept} OR _distinct <= _filled * ${maxDistinctShare})`);
  if (rows.some(([value]) => typeof value === 'string' && /^\d{4}-\d\d-\d\d/.test(value))) return {found: [], tried: 0};
  const found = rows.map(([stored, inFocus, inRest]): Counted => {
    const value = cellOf(field, stored);
    const where = equalsCell(field, value);
    return {field, value, isRange: false, where, inFocus: Number(inFocus), inRest: Number(inRest)};
  });
  return {found, tried: Number(rows[0]?.[3] ?? 0)};
}

/** Numbers near two neighbouring values, those with fewest digits first. */
function roundCuts(below: number, above: number): number[] {
  const rounded = [1, 2, 3].flatMap(digits => [below, (below + above) / 2].map(cut => Number(cut.toPrecision(digits))));
  return [...new Set([...rounded, below])];
}

/** The range of a numeric field in which the focus has most excess, with as round a limit as does nearly as well. */
async function rangeIn(db: Database, field: Field, sides: Sides): Promise<Tried> {
  const shareUpTo = (side: Sql) =>
    sql`${call('real', sql`SUM(${side}) OVER (ORDER BY _value ROWS UNBOUNDED PRECEDING)`)} / NULLIF(SUM(${side}) OVER (), 0)`;
  const [below, above, lead, values = 0] = await db.row(sql`
    SELECT _value, _next, _lead, _values FROM (
      SELECT _value, LEAD(_value) OVER (ORDER BY _value) AS _next, COUNT(*) OVER () AS _values,
        ${shareUpTo(sql`_focus`)} - ${shareUpTo(sql`_rest`)} AS _lead
      FROM ${countsOf(field, sides)} WHERE _value IS NOT NULL)
    WHERE _next IS NOT NULL AND _lead IS NOT NULL ORDER BY ABS(_lead) DESC, _value LIMIT 1`);
  if (Number(values) <= maxValuesAlwaysKept) return {found: [], tried: 0};
  if (Math.abs(Number(lead)) < minGap) return {found: [], tried: triesPerRange};

  const [sign, operator] = Number(lead) < 0 ? ['>', sql`>`] : ['<=', sql`<=`];
  const cuts = roundCuts(Number(below), Number(above));
  const counts = await db.row(
    sql`SELECT ${list(
      cuts.flatMap(cut =>
        [sql`NOT NULL`, sql`NULL`].map(side => countIf(sql`_value ${operator} ${cut} AND _in IS ${side}`)),
      ),
    )} FROM ${sidesOf(field, sides)}`,
  );
  const ranges = cuts.map((cut, at): Counted => {
    const [inFocus, inRest] = [Number(counts[2 * at]), Number(counts[2 * at + 1])];
    const where = sql`${columnOf(field)} ${operator} ${cut}`;
    return {field, value: `${sign} ${cut}`, isRange: true, where, inFocus, inRest};
  });
  const widest = Math.max(...ranges.map(range => gapOf(range, sides)));
  return {found: ranges.filter(range => gapOf(range, sides) >= 0.97 * widest).slice(0, 1), tried: triesPerRange};
}

function gapOf({inFocus, inRest}: Counted, {focusRows, restRows}: Sides): number {
  // One division, so that equal gaps are exactly equal.
  return (inFocus * restRows - inRest * focusRows) / (focusRows * restRows);
}

function judged(counted: Counted, sides: Sides, tried: number): Difference {
  const {focusRows, restRows, rowsPerChoice = 1} = sides;
  const {inFocus, inRest} = counted;
  const choices = (rows: number) => Math.round(rows / rowsPerChoice);
  const p = Math.min(1, tried * fisherP(choices(inFocus), choices(focusRows), choices(inRest), choices(restRows)));
  const gap = gapOf(counted, sides);
  const isLarge = gap >= minGap && inFocus * (restRows - inRest) >= minOddsRatio * inRest * (focusRows - inFocus);
  return {...counted, gap, p, isNotable: p <= maxP && isLarge};
}

/**
 * The values that are more common in the focus, widest gap first, and the notable ranges of the `measured` fields.
 * Where a field has a notable range, its single values are not notable.
 */
export async function contrast(
  db: Database,
  sides: Sides,
  fields: readonly Field[],
  measured: readonly Field[] = [],
): Promise<Difference[]> {
  if (sides.focusRows === 0 || sides.restRows === 0) return [];
  const all: Tried[] = [];
  for (const field of fields) {
    all.push(await valuesIn(db, field, sides));
    if (measured.includes(field) && isNumericField(field)) all.push(await rangeIn(db, field, sides));
  }
  const tried = all.reduce((total, each) => total + each.tried, 0);
  const found = all.flatMap(each => each.found.map(counted => judged(counted, sides, tried)));
  const widestValue = (field: Field) =>
    found.reduce((widest, each) => (each.field === field && !each.isRange ? Math.max(widest, each.gap) : widest), 0);
  // A range that is hardly more than one of its values would only say the same less exactly.
  const ranges = found.filter(each => each.isRange && each.isNotable && each.gap > 1.2 * widestValue(each.field));
  const hasRange = new Set(ranges.map(({field}) => field));
  const values = found
    .filter(({isRange}) => !isRange)
    .map(each => (hasRange.has(each.field) && each.value !== null ? {...each, isNotable: false} : each));
  return [...values, ...ranges].sort(
    (a, b) => b.gap - a.gap || compareValues(a.field.name, b.field.name) || compareValues(a.value, b.value),
  );
}
