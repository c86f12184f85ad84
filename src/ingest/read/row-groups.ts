// Counts records by the values of a few fields while they are parsed. A ranking then stores and sorts one row for each
// combination of values, with its `_weight`, in place of one for each record.

import type {Batch, Cell} from '../../loaders/records.ts';
import {CellPacker} from './packing.ts';
import type {PackedRows} from './rows.ts';

/** A node for each combination of the first so many fields' values. Those with all the fields are the groups. */
type Node = {parent: Node | undefined; cell: Cell; children: Map<Cell, Node> | undefined; count: number};

const maxGroups = 20_000;
const maxGroupsPerRecord = 0.8;
const minJudgedRecords = 500;

const newNode = (parent: Node['parent'], cell: Cell): Node => ({parent, cell, children: undefined, count: 0});

function childOf(parent: Node, cell: Cell): Node {
  const known = parent.children?.get(cell);
  if (known) return known;
  // The text is copied: as a slice, it would keep a whole chunk of the file alive.
  const child = newNode(parent, typeof cell === 'string' ? ` ${cell}`.slice(1) : cell);
  (parent.children ??= new Map()).set(child.cell, child);
  return child;
}

function packCells(packer: CellPacker, {parent, cell}: Node): void {
  if (!parent) return;
  packCells(packer, parent);
  packer.add(cell);
}

export class RowGroups {
  readonly #fields: string[];
  readonly #partition: Record<string, Cell>;
  #root = newNode(undefined, null);
  #groups: Node[] = [];
  #firstLine: number | undefined;
  #records = 0;
  /** Once nearly all records have differed, each is a group, since looking for its equal would be wasted. */
  #allDiffer = false;

  constructor(fields: readonly string[], partition: Record<string, Cell>) {
    // A subset's last fields are the level and status. Their few values make few nodes if they come first.
    this.#fields = fields.toReversed();
    this.#partition = partition;
  }

  /** Whether it is time to `take`. */
  get isFull(): boolean {
    return this.#allDiffer || this.#groups.length >= maxGroups;
  }

  add({fields, records, lines}: Batch): void {
    const columns = this.#fields.map(field => fields.indexOf(field));
    const constants = this.#fields.map(field => this.#partition[field] ?? null);
    const cellOf = (record: Cell[], at: number) => (columns[at]! < 0 ? constants[at] : record[columns[at]!]) ?? null;
    this.#firstLine ??= lines[0];
    this.#records += records.length;
    const nodeOf = this.#allDiffer ? newNode : childOf;
    for (const record of records) {
      let node = this.#root;
      for (let at = 0; at < columns.length; at++) node = nodeOf(node, cellOf(record, at));
      if (node.count++ === 0) this.#groups.push(node);
    }
    this.#allDiffer ||= this.#records >= minJudgedRecords && this.#groups.length > maxGroupsPerRecord * this.#records;
  }

  /** The groups so far as rows, which have no time or line. */
  take(): PackedRows {
    const packer = new CellPacker(this.#groups.length * (1 + this.#fields.length));
    for (const group of this.#groups) {
      packer.addReal(group.count);
      packCells(packer, group);
    }
    const rows = {
      count: this.#groups.length,
      firstLine: this.#firstLine ?? 0,
      own: ['_weight'],
      fields: this.#fields,
      cells: packer.finish(),
      quarters: new Map(),
    };
    [this.#root, this.#groups, this.#firstLine, this.#records] = [newNode(undefined, null), [], undefined, 0];
    return rows;
  }
}
