import {closeSync, existsSync, openSync, readSync, statSync} from 'node:fs';
import {dirname} from 'node:path';
import {pathToFileURL} from 'node:url';
import type Sqlite from 'better-sqlite3';
import type {Database} from 'better-sqlite3';
import {DataError} from '../../query/errors.ts';
import {Connection} from './driver.ts';
import {formatVersion, migrate, formatVersionOf} from './schema.ts';

export function sqliteCode(error: unknown): string {
  return error instanceof Connection.SqliteError ? error.code : '';
}

export function isBusy(error: unknown): boolean {
  return /^SQLITE_(BUSY|PROTOCOL)/.test(sqliteCode(error));
}

export function isCorrupt(error: unknown): boolean {
  return /^SQLITE_(CORRUPT|NOTADB|IOERR_SHORT_READ|IOERR_CORRUPTFS)/.test(sqliteCode(error));
}

export function corruptError(reason: string): Error {
  return new Connection.SqliteError(reason, 'SQLITE_CORRUPT');
}

export function isSqliteFile(path: string): boolean {
  const magic = 'SQLite format 3\0';
  try {
    if (!statSync(path).isFile()) return false;
    const [descriptor, head] = [openSync(path, 'r'), Buffer.alloc(magic.length)];
    readSync(descriptor, head);
    closeSync(descriptor);
    return head.toString('latin1') === magic;
  } catch {
    return false;
  }
}

/** A lock that is held for longer than this is waited for outside SQLite, where a signal can end the wait. */
const briefWaitMs = 100;

export function connect(path: string, options: Sqlite.Options = {}): Database {
  if (!existsSync(dirname(path))) throw new Connection.SqliteError('its folder has gone', 'SQLITE_CANTOPEN');
  // better-sqlite3 trims a plain name, and would open another file.
  const name = path === path.trim() ? path : pathToFileURL(path).href;
  const db = new Connection(name, {timeout: briefWaitMs, ...options});
  try {
    db.pragma('schema_version');
    return db;
  } catch (error) {
    db.close();
    // Even reading takes side files, for locks. Where there are none and none can be made, SQLite must do without.
    const isFrozen = /^SQLITE_(READONLY_DIRECTORY|CANTOPEN)/.test(sqliteCode(error)) && !existsSync(`${path}-wal`);
    if (isFrozen) return new Connection(`${pathToFileURL(path)}?immutable=1`, options);
    throw error;
  }
}

/** Whether no other connection has the database open. If so, none can open it until this one closes. */
export function isSoleUser(db: Database): boolean {
  try {
    if (db.inTransaction) db.exec('ROLLBACK');
    db.exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE');
    return true;
  } catch {
    return false;
  }
}

type DatabaseFile = {database: string; isArchive: boolean; isReadOnly: boolean};

/** Opens a database, making it if need be. An older one is migrated unless it is only to be read. */
export function openDatabase({database, isArchive, isReadOnly}: DatabaseFile): Database {
  const db = connect(database);
  try {
    const version = formatVersionOf(db);
    if (version === 0) db.exec('PRAGMA page_size = 16384; PRAGMA journal_mode = WAL');
    if (version === 0 || (version < formatVersion && !isReadOnly)) migrate(db);
    return db;
  } catch (error) {
    db.close();
    // Only this release writes to this place in the cache, so a database that seems another's is a damaged one.
    throw error instanceof DataError && !isArchive ? corruptError('its header is garbled') : error;
  }
}
