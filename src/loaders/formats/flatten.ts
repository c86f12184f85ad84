import {cellAsJson} from '../batch-builder.ts';
import type {BatchBuilder} from '../batch-builder.ts';
import {exactInteger} from '../numbers.ts';
import type {Cell} from '../records.ts';

export type NestedObject = Record<string, unknown>;

/** A key in its place. Keeping these spares joining and hashing a dotted name for every value. */
type KeyNode = {field: string; column?: number; children?: Map<string, KeyNode>};

/** Keys that are really ids never repeat, so only so many places are kept. */
const maxKeyNodes = 20_000;

export function isNested(value: unknown): value is NestedObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** As JSON.stringify, which refuses a bigint. */
export function jsonText(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(jsonText).join(',')}]`;
  if (!isNested(value)) return cellAsJson((value ?? null) as Cell);
  const members = Object.entries(value).map(([key, child]) => `${JSON.stringify(key)}:${jsonText(child)}`);
  return `{${members.join(',')}}`;
}

/** Turns nested objects into records with dotted fields. Arrays become JSON text. */
export class Flattener {
  readonly #builder: BatchBuilder;
  readonly #root: KeyNode = {field: ''};
  #nodeCount = 0;

  constructor(builder: BatchBuilder) {
    this.#builder = builder;
  }

  recordOf(object: NestedObject): Cell[] {
    const record: Cell[] = [];
    this.#addMembers(record, this.#root, object);
    return record;
  }

  /** Adds one top-level member to a record. */
  add(record: Cell[], key: string, value: unknown): void {
    this.#addMember(record, this.#root, key, value);
  }

  /** Returns whether there were any. */
  #addMembers(record: Cell[], parent: KeyNode, object: NestedObject): boolean {
    let hasMembers = false;
    for (const key in object) {
      hasMembers = true;
      this.#addMember(record, parent, key, object[key]);
    }
    return hasMembers;
  }

  #addMember(record: Cell[], parent: KeyNode, key: string, value: unknown): void {
    const node = parent.children?.get(key) ?? this.#newNode(parent, key);
    if (isNested(value) && this.#addMembers(record, node, value)) return;
    node.column ??= this.#builder.column(node.field);
    this.#builder.set(record, node.field, cellOfValue(value), node.column);
  }

  #newNode(parent: KeyNode, key: string): KeyNode {
    const node = {
      field: parent === this.#root ? key : `${parent.field}.${key}`,
      column: undefined,
      children: undefined,
    };
    if (this.#nodeCount++ < maxKeyNodes) (parent.children ??= new Map()).set(key, node);
    return node;
  }
}

export function cellOfValue(value: unknown): Cell {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return value;
  if (typeof value === 'bigint') return exactInteger(value);
  return value === null || value === undefined ? null : jsonText(value);
}
