import type {BatchBuilder, TextSpan} from '../batch-builder.ts';
import {kindNamed} from '../catalogue/index.ts';
import type {Kind} from '../catalogue/kind.ts';
import type {Cell} from '../records.ts';
import {plainKinds} from './entry.ts';
import type {Entry} from './entry.ts';

/** What a file's first lines showed, as plain data. With it, any record of the file can be read on its own. */
export type KindLayout = {
  /** The kind of most rows. The others have theirs in `_kind`. */
  kind: string;
  /** The field that every row's time goes into. */
  timeKey: string;
  /** The kinds to try first, outside any envelope of `container`. */
  usual?: string[];
  container?: string;
  /** Docker's `log` keeps its line end. */
  endsLines?: boolean;
  hasLateTimes?: boolean;
  /** A line that starts no record is a row all the same, unless it is a stack trace. */
  keepsStrays?: boolean;
};

export const kindField = '_kind';

export function anyKindNamed(name: string): Kind[] {
  const kind = kindNamed(name) ?? Object.values(plainKinds).find(plain => plain.name === name);
  return kind ? [kind] : [];
}

/** Leaves an entry with just the fields to store. */
export function storedFields(
  {kind, fields, time, timeKey}: Entry,
  layout: Pick<KindLayout, 'kind' | 'timeKey'>,
): Entry['fields'] {
  if (time !== null && timeKey !== layout.timeKey) {
    const own = fields.get(layout.timeKey) ?? null;
    if (own !== null && own !== time) fields.set(`${layout.timeKey}_2`, own);
    fields.set(layout.timeKey, time);
  }
  // Where none is stored, the message is the body.
  if (fields.get('body') === (fields.get('message') ?? fields.get('msg'))) fields.delete('body');
  if (kind.name !== layout.kind) fields.set(kindField, kind.name);
  return fields;
}

export function addEntry(builder: BatchBuilder, entry: Entry, span: TextSpan, layout: KindLayout): void {
  const record: Cell[] = [];
  let ownKeys = entry.ownKeys ?? Infinity;
  for (const [field, value] of storedFields(entry, layout)) {
    if (ownKeys-- > 0) builder.set(record, field, value);
    else builder.setAdded(record, field, value);
  }
  builder.add(record, span);
}
