import type {Row} from '../query/value.ts';
import type {StoredFile} from '../ingest/catalog/catalog.ts';
import type {StoredTable} from '../ingest/dataset/describe.ts';
import {fetchLimits, recordAsJson, textReader} from '../ingest/dataset/record-text.ts';
import {maxOrdinal, ordinalBits} from '../ingest/catalog/schema.ts';
import type {Snapshot} from './snapshot.ts';
import {allRows, prepare} from './statements.ts';
import {idsAreInOrder, valueOf} from './views.ts';

type Span = {id: bigint; offset: number; length: number};

/** Finds where each `_order` is stored, and where its text is in its file. */
function locator({db}: Snapshot, {entries}: StoredTable) {
  const lookUp = db.prepare<[bigint], [number, number]>('SELECT _offset, _length FROM main.log WHERE _id = ?').raw();
  const byPlace = new Map(entries.map((entry, rank) => [entry.id, rank]));
  const isById = idsAreInOrder(entries);
  return ([cell]: Row): {entry: StoredFile; span: Span} | undefined => {
    const order = BigInt(cell ?? -1);
    const place = Number(order >> ordinalBits);
    const entry = entries[isById ? (byPlace.get(place) ?? -1) : place];
    const id = (BigInt(entry?.id ?? -1) << ordinalBits) + (order & maxOrdinal);
    const found = lookUp.get(id);
    return entry && found && {entry, span: {id, offset: found[0], length: found[1]}};
  };
}

function asJson({db}: Snapshot, {fields}: StoredTable, {id}: Span): string {
  const text = `SELECT ${[...fields.map(valueOf), '_id'].join(', ')} FROM main.log WHERE _id = ?`;
  const [row = []] = allRows(prepare(db, {text, values: [id]}));
  return recordAsJson(fields, row);
}

export async function* originalsOf(snapshot: Snapshot, orders: Iterable<Row[]>): AsyncGenerator<string[]> {
  const [log] = snapshot.tables;
  if (log.tally.rows === 0) return;
  const locate = locator(snapshot, log);
  const limits = fetchLimits(log.entries);
  const textsFrom = textReader();

  async function fetch(records: readonly {entry: StoredFile; span: Span}[]): Promise<string[]> {
    const byFile = new Map<StoredFile, Span[]>();
    for (const {entry, span} of records) if (!byFile.get(entry)?.push(span)) byFile.set(entry, [span]);
    const texts = new Map<Span, string | undefined>();
    for (const [entry, spans] of byFile)
      for (const [span, text] of await textsFrom(entry, spans)) texts.set(span, text);
    return records.map(({span}) => texts.get(span) ?? asJson(snapshot, log, span));
  }

  let [records, bytes]: [{entry: StoredFile; span: Span}[], number] = [[], 0];
  for (const batch of orders) {
    for (const record of batch.flatMap(row => locate(row) ?? [])) {
      records.push(record);
      bytes += record.span.length || 64 * log.fields.length;
    }
    if (records.length >= limits.rows || bytes >= limits.bytes) {
      yield await fetch(records);
      [records, bytes] = [[], 0];
    }
  }
  if (records.length > 0) yield await fetch(records);
}
