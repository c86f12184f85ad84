import {closeSync, openSync, readSync, renameSync, statSync, writeSync} from 'node:fs';
import type {Position} from '../loaders/records.ts';
import type {Micros} from '../query/dataset.ts';
import type {StoredFile} from '../ingest/catalog/catalog.ts';
import {quote} from '../query/quote.ts';
import {idRange, maxOrdinal} from '../ingest/catalog/schema.ts';
import {badLineCount} from '../ingest/read/tally.ts';
import type {Tally} from '../ingest/read/tally.ts';
import type {CatalogWriter} from '../ingest/catalog/catalog-writer.ts';
import type {TableWriter} from './table-writer.ts';

type StoredPipe = {catalog: CatalogWriter; table: TableWriter; file: StoredFile};

/** The start of a spool always stays, since each read detects the format from it. */
const headBytes = 2 * 2 ** 20;

function copyBytes(from: number, to: number, start: number, end: number): void {
  const buffer = Buffer.allocUnsafe(2 ** 20);
  for (let at = start, got = 1; at < end && got > 0;) {
    got = readSync(from, buffer, 0, Math.min(buffer.length, end - at), at);
    at += writeSync(to, buffer, 0, got, at);
  }
}

/** Rewrites a spool with a hole, which takes no disk, up to `keepFrom`. Offsets into the rest stay valid. */
function punchHole(spool: string, keepFrom: number): void {
  const [from, to] = [openSync(spool, 'r'), openSync(`${spool}.new`, 'w', 0o600)];
  try {
    copyBytes(from, to, 0, headBytes);
    copyBytes(from, to, keepFrom, Infinity);
    renameSync(`${spool}.new`, spool);
  } finally {
    closeSync(from);
    closeSync(to);
  }
}

type Start = {id: number; line: number; offset: number};

/** Removes the settled rows from before a time, and says where in the pipe the rest roughly start. */
function removeStale({catalog: {db}, table, file}: StoredPipe, keepFrom: Micros, settled: Position) {
  const [first, last] = idRange(file.id);
  const ofPipe = `_id BETWEEN ${first} AND ${last}`;
  const rows = `FROM ${quote(file.table)} WHERE`;
  const early = `${ofPipe} AND _offset < ${settled.offset} AND _time < ${Math.floor(keepFrom)}`;
  // Going by their number, not by the first row to keep: one row dated far ahead must not hold on to all the rest.
  const next = db.prepare<[], Start>(`SELECT _id AS id, _line AS line, _offset AS offset ${rows} ${ofPipe}
    AND _offset < ${settled.offset} ORDER BY _id LIMIT 1 OFFSET (SELECT count(*) ${rows} ${early})`);
  const start = next.get() ?? {id: undefined, ...settled};
  const untimed = `_id BETWEEN ${first} AND ${start.id ?? last} AND _offset < ${start.offset} AND _time IS NULL`;
  const local = db.prepare<[], number>(`SELECT count(_local) ${rows} ${early}`).pluck().get() ?? 0;
  const [timedRows, untimedRows] = [table.remove(early, []), table.remove(untimed, [])];
  const removeBadLines = `DELETE FROM rejects WHERE ${ofPipe} AND line < ?`;
  const rejected = db.prepare(`${removeBadLines} AND cause = 'rejected'`).run(start.line).changes;
  const badLines = rejected + db.prepare(removeBadLines).run(start.line).changes;

  // At 20,000 rows a second, a pipe uses up its ids in under three days.
  if (start.id !== undefined && BigInt(start.id) - first > maxOrdinal / 2n) {
    db.exec(`UPDATE ${quote(file.table)} SET _id = ${first} + numbered.place
      FROM (SELECT _id AS id, row_number() OVER (ORDER BY _id) AS place ${rows} ${ofPipe}) AS numbered
      WHERE _id = numbered.id`);
  }
  return {offset: start.offset, gone: {rows: timedRows + untimedRows, untimed: untimedRows, local, rejected, badLines}};
}

/** Drops a followed pipe's rows from before a time, with the untimed rows, rejects and spooled bytes among them. */
export function trimPipe(pipe: StoredPipe, keepFrom: Micros): void {
  const {catalog, file} = pipe;
  const {reading, copy: spool} = file;
  const {span: range} = reading?.tally ?? {};
  if (!reading?.resume || !range || range.first >= keepFrom || spool === undefined) return;
  const {position, tally: settledTally} = reading.resume;
  const {offset, gone} = removeStale(pipe, keepFrom, position);
  const less = (tally: Tally): Tally => ({
    ...tally,
    rows: tally.rows - gone.rows,
    untimed: tally.untimed - gone.untimed,
    local: tally.local - gone.local,
    rejected: tally.rejected - gone.rejected,
    badLines: badLineCount(tally) - gone.badLines,
    span: tally.span && tally.span.last >= keepFrom ? {first: keepFrom, last: tally.span.last} : undefined,
  });
  const resume = {position, tally: settledTally && less(settledTally)};
  catalog.change(file, {reading: {...reading, tally: less(reading.tally), resume}});

  const needed = Math.min(offset, reading.fingerprint.recent.length);
  const dead = needed - (file.trimmed ?? headBytes);
  if (!reading.plan?.compression && dead > Math.max(headBytes, statSync(spool).size - needed)) {
    catalog.change(file, {trimmed: needed});
    catalog.checkpoint();
    punchHole(spool, needed);
  }
}
