// Files whose own parser finds the records and their keys: JSON, the journal's export, W3C.

import type {BatchBuilder, TextSpan} from '../batch-builder.ts';
import type {Kind} from '../catalogue/kind.ts';
import type {FormatReader} from '../formats/format.ts';
import type {Entry, Fields} from './entry.ts';
import {addEntry, storedFields} from './layout.ts';
import type {KindLayout} from './layout.ts';
import {LineReader} from './line-reader.ts';
import {summarise, unitNotes} from './detect-layout.ts';

export type KeyedFile = Pick<FormatReader, 'kind' | 'notes' | 'time'> & {
  layout: KindLayout;
  /** Whether the first records gain any field. */
  addsFields: boolean;
  /** Starts a read, and gives the function that adds a record to it. */
  writer(builder: BatchBuilder): (fields: Fields, span: TextSpan) => void;
};

type Options = {otherwise: Kind; own?: Kind; known?: Kind};

export function keyedFile(sample: readonly Fields[], {otherwise, own, known}: Options): KeyedFile {
  const reader = new LineReader({usual: [], own});
  const entryOf = (fields: Fields): Entry => reader.finish(reader.keyed(fields, otherwise, known));
  const entries = sample.map(entryOf);
  const {kind, timeKey, ownKeys, isTimed} = summarise(entries, (known ?? otherwise).name);
  const layout = {kind, timeKey};
  const isNamed = entries.some(entry => entry.kind !== otherwise);
  const notes = unitNotes(entries);
  const addsFields = entries.some(
    entry => storedFields({...entry, time: null}, {...layout, kind: entry.kind.name}).size > entry.ownKeys!,
  );
  return {
    layout,
    kind,
    notes,
    addsFields: addsFields || (isNamed && isTimed && !ownKeys.includes(timeKey)),
    time: isNamed && isTimed ? {field: timeKey} : undefined,
    writer(builder) {
      for (const key of ownKeys) builder.column(key);
      return (fields, span) => addEntry(builder, entryOf(fields), span, layout);
    },
  };
}
