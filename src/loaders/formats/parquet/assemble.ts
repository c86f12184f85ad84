// Parquet stores each leaf of a nested record as a column, with two levels beside every value that say where in the
// record it belongs. hyparquet puts a whole row group together at once, which takes kilobytes a row; this does one row.
import type {SchemaTree} from 'hyparquet';
import {decodeVariantColumn} from 'hyparquet/src/variant.js';
import {isNested, jsonText} from '../flatten.ts';
import type {NestedObject} from '../flatten.ts';
import type {ColumnReader} from './leaf.ts';
import {plainValue} from './values.ts';

/** Gives the next value of a field, as it would be in JSON. */
export type ValueReader = () => unknown;

/** How many optional or repeated fields, and how many repeated ones, lie above. */
type Levels = {definition: number; repetition: number};

type ColumnLookup = (tree: SchemaTree) => ColumnReader;

function columnsUnder(tree: SchemaTree, columnOf: ColumnLookup): ColumnReader[] {
  return tree.children.length === 0 ? [columnOf(tree)] : tree.children.flatMap(child => columnsUnder(child, columnOf));
}

function kindOf({element, children}: SchemaTree): 'value' | 'list' | 'map' | 'variant' | 'struct' {
  const annotation = element.logical_type?.type ?? element.converted_type;
  const [only, ...others] = children;
  if (only === undefined) return 'value';
  if (annotation === 'VARIANT') return 'variant';
  if (others.length > 0 || only.element.repetition_type !== 'REPEATED') return 'struct';
  if (annotation === 'LIST') return 'list';
  return annotation?.startsWith('MAP') && only.children.length > 0 ? 'map' : 'struct';
}

/** As fields, a null struct is each of its members being null. */
export function absentValue(tree: SchemaTree): unknown {
  if (kindOf(tree) !== 'struct' || tree.element.repetition_type === 'REPEATED') return null;
  return Object.fromEntries(tree.children.map(child => [child.element.name, absentValue(child)]));
}

function structReader({children}: SchemaTree, columnOf: ColumnLookup, levels: Levels): () => NestedObject {
  const members = children.map(child => ({name: child.element.name, read: fieldReader(child, columnOf, levels)}));
  return () => {
    const struct: NestedObject = {};
    for (const {name, read} of members) struct[name] = read();
    return struct;
  };
}

/** Today's lists wrap each element in a group of one; those of old Avro and Thrift writers do not. */
function listReader(tree: SchemaTree, columnOf: ColumnLookup, levels: Levels): ValueReader {
  const repeated = tree.children[0]!;
  const read = fieldReader(repeated, columnOf, levels);
  const [only, ...others] = repeated.children;
  const isLegacy = ['array', `${tree.element.name}_tuple`].includes(repeated.element.name);
  if (only === undefined || others.length > 0 || isLegacy) return read;
  return () => (read() as NestedObject[]).map(wrapper => wrapper[only.element.name]);
}

function mapReader(tree: SchemaTree, columnOf: ColumnLookup, levels: Levels): ValueReader {
  const repeated = tree.children[0]!;
  const read = fieldReader(repeated, columnOf, levels);
  const [key = '', value = ''] = repeated.children.map(({element}) => element.name);
  const nameOf = (key: unknown) => (isNested(key) ? jsonText(key) : String(key));
  return () => Object.fromEntries((read() as NestedObject[]).map(entry => [nameOf(entry[key]), entry[value] ?? null]));
}

/** Reads a field that is known to be there. */
function presentReader(tree: SchemaTree, columnOf: ColumnLookup, levels: Levels): ValueReader {
  const kind = kindOf(tree);
  if (kind === 'list') return listReader(tree, columnOf, levels);
  if (kind === 'map') return mapReader(tree, columnOf, levels);
  if (kind === 'value') {
    const column = columnOf(tree);
    return () => column.take();
  }
  const read = structReader(tree, columnOf, levels);
  return kind === 'variant' ? () => plainValue(decodeVariantColumn(read())) : read;
}

export function fieldReader(
  tree: SchemaTree,
  columnOf: ColumnLookup,
  above: Levels = {definition: 0, repetition: 0},
): ValueReader {
  const isRepeated = tree.element.repetition_type === 'REPEATED';
  const isRequired = tree.element.repetition_type === 'REQUIRED';
  const levels = {
    definition: above.definition + Number(!isRequired),
    repetition: above.repetition + Number(isRepeated),
  };
  const readPresent = presentReader(tree, columnOf, levels);
  // A leaf gives null by itself.
  if (isRequired || (!isRepeated && tree.children.length === 0)) return readPresent;

  const columns = columnsUnder(tree, columnOf);
  const first = columns[0]!;
  const absent = isRepeated ? [] : above.repetition === 0 ? absentValue(tree) : null;
  return () => {
    if (first.definitionLevel() < levels.definition) {
      for (const column of columns) column.take();
      return absent;
    }
    if (!isRepeated) return readPresent();
    const items = [readPresent()];
    while (first.repetitionLevel() === levels.repetition) items.push(readPresent());
    return items;
  };
}
