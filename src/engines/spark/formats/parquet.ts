import {Type} from '@uwdata/flechette';
import type {DataType, Field} from '@uwdata/flechette';
import {list, name, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import {textToken} from './tokens.ts';

const timestampPattern = "yyyy-MM-dd'T'HH:mm:ss.SSSSSS";
const trailingZeros = String.raw`(?:\.000)?000\z`;

function tokenOf(value: Sql, type: DataType): Sql {
  const text = sql`CAST(${value} AS STRING)`;
  switch (type.typeId) {
    case Type.Int:
    case Type.Bool:
      return text;
    case Type.Decimal:
      return sql`regexp_replace(${text}, ${String.raw`\.0+\z`}, '')`;
    case Type.Float:
      return sql`CASE WHEN isnan(${value}) THEN NULL WHEN contains(${text}, 'Infinity') THEN ${textToken(text)} ELSE ${text} END`;
    case Type.Timestamp: {
      const clock = sql`regexp_replace(date_format(${value}, ${timestampPattern}), ${trailingZeros}, '')`;
      return textToken(sql`${clock} || ${type.timezone ? 'Z' : ''}`);
    }
    case Type.List:
      return textToken(sql`to_json(${value}, map('ignoreNullFields', 'false'))`);
    default:
      return textToken(sql`make_valid_utf8(${text})`);
  }
}

function entry(field: Sql, token: Sql): Sql {
  return sql`array(struct(${field} AS key, ${token} AS value))`;
}

/** An array of the fields and tokens under a value. Structs and maps give dotted names. */
function entriesOf(value: Sql, type: DataType, field: Sql, depth: number): Sql {
  if (type.typeId === Type.Struct) {
    const members = type.children.map(member =>
      entriesOf(sql`${value}.${name(member.name)}`, member.type, sql`${field} || ${`.${member.name}`}`, depth),
    );
    return sql`concat(${list(members)})`;
  }
  const pairType = type.typeId === Type.Map ? type.children[0].type : undefined;
  const valueType = pairType?.typeId === Type.Struct ? pairType.children[1]?.type : undefined;
  if (!valueType) return entry(field, tokenOf(value, type));
  const pair = name(`_pair_${depth}`);
  const inner = entriesOf(sql`${pair}.value`, valueType, sql`${field} || '.' || ${pair}.key`, depth + 1);
  return sql`IF(size(${value}) > 0, flatten(transform(map_entries(${value}), ${pair} -> ${inner})),
    ${entry(field, textToken(sql`IF(${value} IS NULL, NULL, '{}')`))})`;
}

/** The fields of a column, as far as its type tells them. */
export function fieldNames({name: column, type}: Field): string[] {
  if (type.typeId !== Type.Struct) return [column];
  return type.children.flatMap(fieldNames).map(member => `${column}.${member}`);
}

/** The map of tokens for a row with these columns. */
export function parquetCells(columns: readonly Field[]): Sql {
  const entries = columns.map(column => entriesOf(name(column.name), column.type, sql`${column.name}`, 0));
  return sql`map_from_entries(concat(${list(entries)}))`;
}
