import {overflowField} from '../../loaders/limits.ts';
import {CellPacker, cellUnpacker} from '../read/packing.ts';
import type {SqlValue} from '../read/packing.ts';
import type {PackedRows} from '../read/rows.ts';

/** A JSON object's members, without its braces. Long integers keep every digit. */
export function jsonMembers(pairs: readonly (readonly [string, unknown])[]): string[] {
  return pairs
    .filter(([, value]) => value !== null)
    .map(([name, value]) => `${JSON.stringify(name)}:${typeof value === 'bigint' ? value : JSON.stringify(value)}`);
}

/**
 * Moves the fields that have no column into the one JSON field. The loaders do so within a file, but several files
 * can pass the limit together.
 */
export function foldOverflow(rows: PackedRows, hasColumn: (field: string) => boolean): PackedRows {
  if (rows.fields.every(hasColumn)) return rows;
  const stays = (field: string) => hasColumn(field) && field !== overflowField;
  const fields = [...rows.fields.filter(stays), overflowField];
  const packer = new CellPacker(rows.count * (rows.own.length + fields.length));
  const unpack = cellUnpacker(rows.cells);
  const row = Array.from<SqlValue>({length: rows.own.length + rows.fields.length});

  for (let done = 0; done < rows.count; done++) {
    const members: string[] = [];
    for (const [at, cell] of unpack(row).entries()) {
      const field = rows.fields[at - rows.own.length];
      if (field === undefined || stays(field)) packer.add(cell);
      else if (field === overflowField && typeof cell === 'string') members.push(cell.slice(1, -1));
      else members.push(...jsonMembers([[field, cell]]));
    }
    packer.add(members.length > 0 ? `{${members.join()}}` : null);
  }
  return {...rows, fields, cells: packer.finish()};
}
