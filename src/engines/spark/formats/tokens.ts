// Between a file and its typed table, a record is a map from field names to tokens. A token is a number as written,
// `true`, `false`, or an apostrophe and then text; so one SQL type holds any value until its field's kind is known.
import {exactInteger} from '../../../loaders/numbers.ts';
import type {Cell} from '../../../loaders/records.ts';
import type {FieldKind} from '../../../query/dataset.ts';
import {call, integer, list, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {missingMarkers, typeMaskOf} from '../../../ingest/read/value-types.ts';

export const textMark = "'";

/** What the loaders take for a number where nothing else says so: not `007`, `+1` or `12e45678`. */
export const numberPattern = String.raw`^-?(?:(?:0|[1-9]\d{0,299})(?:\.\d+)?|\.\d+|(?:\d\.\d+[eE][+-]?|(?:0|[1-9]\d*)(?:\.\d+)?[eE][+-])(?:[0-2]?\d)?\d)\z`;
const wholeNumber = String.raw`^-?\d+\z`;

export function tokenOf(cell: Cell): string | null {
  if (cell === null) return null;
  return typeof cell === 'string' ? textMark + cell : String(cell);
}

export function valueOfToken(token: string | null): Cell {
  if (token === null) return null;
  if (token.startsWith(textMark)) return token.slice(1);
  if (token === 'true' || token === 'false') return token === 'true';
  return /^-?\d+$/.test(token) ? exactInteger(BigInt(token)) : Number(token);
}

export function textToken(text: Sql): Sql {
  return sql`(${textMark} || ${text})`;
}

/** The token of text that may spell a number. */
export function numberOrTextToken(text: Sql): Sql {
  return sql`IF(${text} RLIKE ${numberPattern}, ${text}, ${textToken(sql`NULLIF(${text}, '')`)})`;
}

export function isText(token: Sql): Sql {
  return sql`startswith(${token}, ${textMark})`;
}

/** A token's value as it was written. */
export function textOfToken(token: Sql): Sql {
  return sql`IF(${isText(token)}, substring(${token}, 2), ${token})`;
}

/** What `sortOf` would say of a token's value. */
export function typeMaskOfToken(token: Sql): Sql {
  const maskOf = (cell: Exclude<Cell, null>) => integer(typeMaskOf(cell));
  const number = sql`CAST(${token} AS DOUBLE)`;
  return sql`CASE WHEN ${token} IS NULL THEN 0
    WHEN ${token} IN (${list(missingMarkers.map(tokenOf))}) THEN ${maskOf('NA')}
    WHEN ${isText(token)} THEN ${maskOf('text')}
    WHEN ${token} IN ('true', 'false') THEN ${maskOf(true)}
    WHEN ${token} RLIKE ${wholeNumber} THEN IF(CAST(${token} AS BIGINT) IS NULL, ${maskOf('text')}, ${maskOf(1)})
    WHEN ${number} = rint(${number}) AND abs(${number}) <= ${Number.MAX_SAFE_INTEGER} THEN ${maskOf(1)}
    ELSE ${maskOf(0.5)} END`;
}

/** A token's value in a field of some kind. Casting leaves nothing of a marker such as `NA`. */
export function typedValue(token: Sql, kind: FieldKind): Sql {
  const number = sql`CAST(${token} AS DOUBLE)`;
  if (kind === 'number') return number;
  if (kind === 'integer') return sql`COALESCE(CAST(${token} AS BIGINT), CAST(${number} AS BIGINT))`;
  if (kind !== 'mixed') return textOfToken(token);
  // Plain digits would cut off a tiny fraction, so that stays as it was written.
  const isFraction = sql`(${number} = 0 OR abs(${number}) >= 1e-7) AND NOT ${token} RLIKE ${wholeNumber}`;
  return sql`IF(${isFraction}, ${call('text', number)}, ${textOfToken(token)})`;
}
