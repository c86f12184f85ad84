import type {Row} from '../query/value.ts';
import type {StoredFile} from '../ingest/catalog/catalog.ts';
import type {StoredTable} from '../ingest/dataset/describe.ts';
import {fetchLimits, recordAsJson, textReader} from '../ingest/dataset/record-text.ts';
import {maxOrdinal, ordinalBits} from '../ingest/catalog/schema.ts';
import type {Snapshot} from './snapshot.ts';
import {allRows, prepare} from './statements.ts';
import {idsAreInOrder, valueOf} from './views.ts';

type RecordRange = {id: bigint; offset: number; length: number};

/** Finds where each `_order` is stored, and where its text is in its file. */
function locator({db}: Snapshot, {files}: StoredTable) {
  const lookUp = db.prepare<[bigint], [number, number]>('SELECT _offset, _length FROM main.log WHERE _id = ?').raw();
  const rankById = new Map(files.map((file, rank) => [file.id, rank]));
  const isById = idsAreInOrder(files);
  return ([cell]: Row): {file: StoredFile; range: RecordRange} | undefined => {
    const order = BigInt(cell ?? -1);
    const rank = Number(order >> ordinalBits);
    const file = files[isById ? (rankById.get(rank) ?? -1) : rank];
    const id = (BigInt(file?.id ?? -1) << ordinalBits) + (order & maxOrdinal);
    const found = lookUp.get(id);
    return file && found && {file, range: {id, offset: found[0], length: found[1]}};
  };
}

function asJson({db}: Snapshot, {fields}: StoredTable, {id}: RecordRange): string {
  const text = `SELECT ${[...fields.map(valueOf), '_id'].join(', ')} FROM main.log WHERE _id = ?`;
  const [row = []] = allRows(prepare(db, {text, values: [id]}));
  return recordAsJson(fields, row);
}

export async function* originalsOf(snapshot: Snapshot, orders: Iterable<Row[]>): AsyncGenerator<string[]> {
  const [log] = snapshot.tables;
  if (log.tally.rows === 0) return;
  const locate = locator(snapshot, log);
  const limits = fetchLimits(log.files);
  const textsFrom = textReader();

  async function fetch(records: readonly {file: StoredFile; range: RecordRange}[]): Promise<string[]> {
    const byFile = new Map<StoredFile, RecordRange[]>();
    for (const {file, range} of records) if (!byFile.get(file)?.push(range)) byFile.set(file, [range]);
    const texts = new Map<RecordRange, string | undefined>();
    for (const [file, spans] of byFile)
      for (const [range, text] of await textsFrom(file, spans)) texts.set(range, text);
    return records.map(({range}) => texts.get(range) ?? asJson(snapshot, log, range));
  }

  let [records, bytes]: [{file: StoredFile; range: RecordRange}[], number] = [[], 0];
  for (const batch of orders) {
    for (const record of batch.flatMap(row => locate(row) ?? [])) {
      records.push(record);
      bytes += record.range.length || 64 * log.fields.length;
    }
    if (records.length >= limits.rows || bytes >= limits.bytes) {
      yield await fetch(records);
      [records, bytes] = [[], 0];
    }
  }
  if (records.length > 0) yield await fetch(records);
}
