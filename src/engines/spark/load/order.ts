import {integer, list, sql} from '../../../query/sql.ts';
import type {Sql} from '../../../query/sql.ts';
import type {ClusterFile} from './listing.ts';
import {constant} from './constant.ts';

/** A file and its place in source order, from 0. A record's `_order` is made of that and its line. */
export type IndexedFile = ClusterFile & {fileIndex: number};

const maxLinesPerFile = 2 ** 32;

export function orderOf(fileIndex: number, line: number): number {
  return fileIndex * maxLinesPerFile + line;
}

export const fileIndexOfRow = sql`CAST(_order div ${integer(maxLinesPerFile)} AS INT)`;
export const lineOfRow = sql`(_order % ${integer(maxLinesPerFile)})`;

export function isInFiles(files: readonly IndexedFile[]): Sql {
  return sql`${fileIndexOfRow} IN (${list(files.map(({fileIndex}) => integer(fileIndex)))})`;
}

/** What `valueOf` gives for a row's file, as a value of an SQL type. */
export function perFile(files: readonly IndexedFile[], type: string, valueOf: (file: IndexedFile) => unknown): Sql {
  const values: unknown[] = [];
  for (const file of files) values[file.fileIndex] = valueOf(file);
  return sql`${constant(values, `array<${type}>`)}[${fileIndexOfRow}]`;
}
