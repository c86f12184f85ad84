import {isNested} from '../../../loaders/formats/flatten.ts';
import {quote, quoteText} from '../../../query/quote.ts';
import {typeBits} from '../../../ingest/read/value-types.ts';
import type {Connection} from '../driver.ts';
import {pathLiteral} from '../parts.ts';
import {exactOf, isHuge} from './reader.ts';
import type {NativeField, NativeTable} from './reader.ts';
import type {Segment} from './segments.ts';

/** What the lines have under one key: objects with these members, or values of these types. */
type Shape = {members: Map<string, Shape>; types: Set<string>};

const maxStructures = 5000;
/** Well inside the loaders' own limit, which is then theirs to apply. */
const maxLevels = 32;

/** Arrays become text, and DuckDB writes these just as JavaScript does. */
const plainArray = String.raw`(?:[\[\]{},:]|"(?:[^"\\]|\\["\\bfnrt])*"|true|false|null|(?:0|-?[1-9]\d{0,14}|-?(?:0|[1-9]\d{0,14})\.\d*[1-9])[,\]}])*`;
/** JavaScript moves keys that are numbers to the front. */
const numberedKey = String.raw`"\d+":`;

const newShape = (): Shape => ({members: new Map(), types: new Set()});

function levelsOf(structure: unknown): number {
  if (typeof structure !== 'object' || structure === null) return 0;
  return 1 + Math.max(0, ...Object.values(structure).map(levelsOf));
}

function addStructure(shape: Shape, structure: unknown): void {
  if (!isNested(structure)) return void shape.types.add(Array.isArray(structure) ? 'ARRAY' : String(structure));
  for (const [key, member] of Object.entries(structure)) {
    const state = shape.members.get(key) ?? newShape();
    shape.members.set(key, state);
    addStructure(state, member);
  }
}

const isOnly = ({types}: Shape, ...allowed: string[]) => [...types].every(type => [...allowed, 'NULL'].includes(type));

function typeOf(shape: Shape): string {
  if (shape.members.size === 0) return isOnly(shape, 'VARCHAR') ? 'VARCHAR' : 'JSON';
  return `STRUCT(${[...shape.members].map(([key, member]) => `${quote(key)} ${typeOf(member)}`).join(', ')})`;
}

function fieldOf(name: string, value: string, shape: Shape): NativeField {
  const isPresent = `${value} IS NOT NULL`;
  if (isOnly(shape, 'VARCHAR')) return {name, isPresent, text: value};
  const json = `${value}::VARCHAR`;
  const whole = `TRY_CAST(${json} AS BIGINT)`;
  const {booleans, texts} = typeBits;
  return {
    name,
    isPresent,
    exact: exactOf(json, whole),
    real: String.raw`CASE WHEN regexp_full_match(${json}, '-?\d+(?:\.\d+|(?:\.\d+)?e[+-]?\d{1,2})') THEN ${json}::DOUBLE END`,
    text: `CASE WHEN starts_with(${json}, '"') THEN ${value} ->> '$'
      WHEN ${json} IN ('true', 'false') THEN ${json}
      WHEN NOT starts_with(${json}, '[') THEN CASE WHEN ${isHuge(json, whole)} THEN ${json} END
      WHEN regexp_full_match(${json}, '${plainArray}') AND NOT regexp_matches(${json}, '${numberedKey}') THEN ${json} END`,
    textTypes: (shape.types.has('BOOLEAN') ? booleans : 0) | (isOnly(shape, 'BOOLEAN') ? 0 : texts),
  };
}

/** A key that holds objects makes a field of its own only where it is null. Any other value there fails the read. */
function fieldsOf(shape: Shape, path: readonly string[]): NativeField[] {
  const name = path.join('.');
  if (shape.members.size === 0) return [fieldOf(name, ['_line_object', ...path].map(quote).join('.'), shape)];
  const members = [...shape.members].flatMap(([key, member]) => fieldsOf(member, [...path, key]));
  return shape.types.size > 0 ? [{name, isPresent: 'false'}, ...members] : members;
}

/** `JSON` is DuckDB's word for an empty object, or for a key that comes twice with values of two types. */
function isClear(shape: Shape): boolean {
  return !shape.types.has('JSON') && [...shape.members.values()].every(isClear);
}

async function tableOf({path}: Segment, connection: Connection): Promise<NativeTable | undefined> {
  const options = `format = 'newline_delimited', hive_partitioning = false`;
  const found = await connection.rows(
    `SELECT DISTINCT json_structure(json)::VARCHAR FROM read_json_objects(${pathLiteral(path)}, ${options}) LIMIT ${maxStructures}`,
  );
  const structures: unknown[] = found.map(([text]) => JSON.parse(String(text)));
  if (structures.length >= maxStructures || structures.some(each => levelsOf(each) > maxLevels)) return undefined;
  const shape = newShape();
  for (const structure of structures) addStructure(shape, structure);
  if (shape.types.size > 0 || !isClear(shape)) return undefined;

  const columns = [...shape.members].map(([key, member]) => `${quoteText(key)}: ${quoteText(typeOf(member))}`);
  return {
    from: `read_json(${pathLiteral(path)}, columns = {${columns.join(', ')}}, ${options}) AS _line_object`,
    fields: fieldsOf(shape, []),
  };
}

/** How DuckDB reads JSON lines. It would allow a comma before a closing bracket, which the loaders reject. */
export function jsonLines(connection: Connection) {
  return {
    isRegular: (block: Buffer) => !/,\s*[\]}]/.test(block.toString('latin1')),
    tableOf: (segment: Segment) => tableOf(segment, connection),
  };
}
