import type {Database} from 'better-sqlite3';
import {DataError} from '../../query/errors.ts';

/** "Ldrl", which marks the database as ours. */
const applicationId = 0x4c64726c;

/** Each takes a database from one format version to the next. One that has been released never changes. */
export const migrations = [
  `PRAGMA application_id = ${applicationId};
  CREATE TABLE meta (version TEXT NOT NULL, profile TEXT);
  INSERT INTO meta VALUES (hex(randomblob(12)), NULL);
  CREATE TABLE files (id INTEGER PRIMARY KEY, path TEXT NOT NULL, gone INTEGER NOT NULL, state TEXT NOT NULL);
  CREATE TABLE sightings (path TEXT PRIMARY KEY, stamp TEXT NOT NULL, identity TEXT NOT NULL) WITHOUT ROWID;
  CREATE TABLE fields (
    table_name TEXT NOT NULL, name TEXT NOT NULL, column_name TEXT NOT NULL, kind TEXT NOT NULL,
    UNIQUE (table_name, name));
  CREATE TABLE quarters (
    table_name TEXT NOT NULL, start INTEGER NOT NULL, row_count INTEGER NOT NULL,
    PRIMARY KEY (table_name, start)) WITHOUT ROWID;
  CREATE TABLE rejects (_id INTEGER PRIMARY KEY, line INTEGER, reason TEXT NOT NULL, text TEXT NOT NULL);`,
  `ALTER TABLE rejects ADD COLUMN cause TEXT NOT NULL DEFAULT 'rejected';
  ALTER TABLE rejects ADD COLUMN _time INTEGER;
  ALTER TABLE rejects ADD COLUMN _local INTEGER;`,
];

export const formatVersion = migrations.length;

/** The `_id` of a row or reject is its file's id followed by this many bits that count within the file. */
export const ordinalBits = 32n;
export const maxOrdinal = (1n << ordinalBits) - 1n;

/** The least and greatest `_id` that a file's rows can have. */
export function idRange(fileId: number): [first: bigint, last: bigint] {
  const first = BigInt(fileId) << ordinalBits;
  return [first, first + maxOrdinal];
}

export function notAnArchive(name: string): DataError {
  return new DataError(`${name} is not a logdrill archive, and is left as it is. Give --db another name.`);
}

/** The format version of a database that is ours or still blank. Any other is refused. */
export function formatVersionOf(db: Database, steps = migrations): number {
  const facts = `SELECT user_version AS version, application_id AS id, (SELECT count(*) FROM sqlite_schema) AS objects
    FROM pragma_user_version, pragma_application_id`;
  const {version = 0, id, objects} = db.prepare<[], {version: number; id: number; objects: number}>(facts).get() ?? {};
  if (id === 0 && version === 0 && objects === 0) return 0;
  if (id !== applicationId) throw notAnArchive(db.name);
  if (version <= steps.length) return version;
  throw new DataError(
    `${db.name} was written by a newer release of logdrill (format ${version}; this one reads up to ${steps.length}). ` +
      'Upgrade logdrill to open it.',
  );
}

/** Brings a database to the latest format, wholly or not at all. */
export function migrate(db: Database, steps = migrations): void {
  const run = db.transaction(() => {
    for (const step of steps.slice(formatVersionOf(db, steps))) db.exec(step);
    db.pragma(`user_version = ${steps.length}`);
  });
  run.immediate();
}
