import {parquetMetadataAsync, parquetSchema} from 'hyparquet';
import type {RowGroup, SchemaTree} from 'hyparquet';
import {BatchBuilder} from '../../batch-builder.ts';
import type {Content, OpenFile} from '../../content.ts';
import {ReadError, reasonOf} from '../../errors.ts';
import type {Batch, Cell, ReadOptions} from '../../records.ts';
import {Flattener} from '../flatten.ts';
import {absentValue, fieldReader} from './assemble.ts';
import type {ValueReader} from './assemble.ts';
import {ColumnReader, prepareZstd} from './leaf.ts';
import {randomAccess} from './random-access.ts';
import type {RandomAccess} from './random-access.ts';

const maxBatchRows = 1000;

/** The way from the root to each leaf, in the order in which a row group has its columns. */
function leafPaths(tree: SchemaTree): SchemaTree[][] {
  return tree.children.length === 0 ? [[tree]] : tree.children.flatMap(leafPaths).map(path => [tree, ...path]);
}

function fieldReadersOf(bytes: RandomAccess, root: SchemaTree, group: RowGroup): {name: string; read: ValueReader}[] {
  const columnReaders = new Map<SchemaTree, ColumnReader>();
  for (const [at, path] of leafPaths(root).entries()) {
    const chunk = group.columns[at]?.meta_data;
    if (chunk === undefined) throw new Error('a column is missing or encrypted');
    columnReaders.set(path.at(-1)!, new ColumnReader(bytes, chunk, path));
  }
  return root.children.map(tree => ({
    name: tree.element.name,
    read: fieldReader(tree, leaf => columnReaders.get(leaf)!),
  }));
}

async function* readRows(bytes: RandomAccess, file: OpenFile, options: ReadOptions): AsyncIterable<Batch> {
  const metadata = await parquetMetadataAsync(bytes);
  const root = parquetSchema(metadata);
  const groups = metadata.row_groups.filter(group => group.num_rows > 0);
  if (groups.some(({columns}) => columns.some(column => column.meta_data?.codec === 'ZSTD'))) await prepareZstd();
  const builder = new BatchBuilder(options);
  const flattener = new Flattener(builder);
  // A file without rows still has its fields.
  if (groups.length === 0) for (const tree of root.children) flattener.add([], tree.element.name, absentValue(tree));

  let line = 0;
  for (const group of groups) {
    const fieldReaders = fieldReadersOf(bytes, root, group);
    for (const lastLine = line + Number(group.num_rows); line < lastLine;) {
      const record: Cell[] = [];
      for (const {name, read} of fieldReaders) flattener.add(record, name, read());
      builder.add(record, {line: ++line, offset: 0, length: 0});
      if (line % maxBatchRows !== 0) continue;
      file.bytesRead = Math.round((file.size * line) / Math.max(line, Number(metadata.num_rows)));
      yield builder.take({offset: 0, line: line + 1});
    }
  }
  file.bytesRead = file.size;
  yield builder.take({offset: bytes.byteLength, line: line + 1});
}

/** A record's line is its row number, and it has no text of its own. */
export async function* readParquet(file: OpenFile, content: Content, options: ReadOptions): AsyncIterable<Batch> {
  const bytes = await randomAccess(file, content);
  try {
    yield* readRows(bytes, file, options);
  } catch (error) {
    const reason = `the Parquet file is damaged, or of a kind that cannot be read (${reasonOf(error)})`;
    throw new ReadError(reason, {cause: error});
  } finally {
    bytes.close();
  }
}
