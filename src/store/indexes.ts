import type {Database} from 'better-sqlite3';
import {readVersion} from '../ingest/catalog/catalog.ts';
import {connect, isBusy, sqliteCode} from '../ingest/catalog/database.ts';
import {quote} from '../query/quote.ts';
import type {Loaded} from '../ingest/dataset/loaded.ts';

const indexName = (column: string) => `log by ${column}`;

export function isIndexedBy(db: Database, column: string): boolean {
  return db.prepare('SELECT 1 FROM main.sqlite_schema WHERE name = ?').get(indexName(column)) !== undefined;
}

export function indexBy(db: Database, column: string): void {
  db.exec(`CREATE INDEX IF NOT EXISTS main.${quote(indexName(column))} ON log (${quote(column)})`);
}

/**
 * Builds an index, unless the rows have changed since they were loaded. `onBuilt` is called while no other process
 * can change them. An index only saves time, so a busy database or a full disk is no fault here.
 */
export function offerIndex({location, catalog}: Loaded, column: string, onBuilt: () => void): void {
  let db: Database | undefined;
  try {
    db = connect(location.database, {fileMustExist: true});
    if (readVersion(db) !== catalog.version) return;
    db.pragma('threads = 2');
    indexBy(db, column);
    db.exec('BEGIN IMMEDIATE');
    if (readVersion(db) === catalog.version) onBuilt();
  } catch (error) {
    if (!isBusy(error) && !/^SQLITE_(FULL|IOERR|READONLY|CANTOPEN)/.test(sqliteCode(error))) throw error;
  } finally {
    db?.close();
  }
}
