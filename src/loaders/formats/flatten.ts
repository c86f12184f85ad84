import {cellAsJson} from '../batch-builder.ts';
import type {BatchBuilder} from '../batch-builder.ts';
import {exactInteger} from '../numbers.ts';
import type {Cell} from '../records.ts';

export type Nested = Record<string, unknown>;

/** A key in its place. Keeping these spares joining and hashing a dotted name for every value. */
type Place = {field: string; column?: number; children?: Map<string, Place>};

/** Keys that are really ids never repeat, so only so many places are kept. */
const maxPlaces = 20_000;

export function isNested(value: unknown): value is Nested {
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
  readonly #out: BatchBuilder;
  readonly #root: Place = {field: ''};
  #places = 0;

  constructor(out: BatchBuilder) {
    this.#out = out;
  }

  recordOf(object: Nested): Cell[] {
    const record: Cell[] = [];
    this.#addMembers(record, this.#root, object);
    return record;
  }

  /** Adds one top-level member to a record. */
  add(record: Cell[], key: string, value: unknown): void {
    this.#addMember(record, this.#root, key, value);
  }

  /** Returns whether there were any. */
  #addMembers(record: Cell[], parent: Place, object: Nested): boolean {
    let hasMembers = false;
    for (const key in object) {
      hasMembers = true;
      this.#addMember(record, parent, key, object[key]);
    }
    return hasMembers;
  }

  #addMember(record: Cell[], parent: Place, key: string, value: unknown): void {
    const place = parent.children?.get(key) ?? this.#newPlace(parent, key);
    if (isNested(value) && this.#addMembers(record, place, value)) return;
    place.column ??= this.#out.column(place.field);
    this.#out.set(record, place.field, cellOfValue(value), place.column);
  }

  #newPlace(parent: Place, key: string): Place {
    const place = {
      field: parent === this.#root ? key : `${parent.field}.${key}`,
      column: undefined,
      children: undefined,
    };
    if (this.#places++ < maxPlaces) (parent.children ??= new Map()).set(key, place);
    return place;
  }
}

function cellOfValue(value: unknown): Cell {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return value;
  if (typeof value === 'bigint') return exactInteger(value);
  return value === null || value === undefined ? null : jsonText(value);
}
