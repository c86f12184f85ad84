import {rmSync} from 'node:fs';
import {dirname} from 'node:path';
import {codeOf} from '../loaders/errors.ts';
import {DataError, messageOf, UnreadableError, UsageError} from '../query/errors.ts';
import {displayPath} from '../query/paths.ts';
import {isCorrupt} from './catalog/database.ts';
import {asEngineError} from './flag-errors.ts';
import type {Location} from './location.ts';
import type {Loaded} from './dataset/loaded.ts';
import {diskSpaceAdvice} from './write/disk-space.ts';

export function isDiskFull(error: unknown): boolean {
  return /^(SQLITE_FULL|SQLITE_IOERR_(WRITE|SHMSIZE|FSYNC|TRUNCATE)|ENOSPC|EDQUOT|EFBIG)$/.test(codeOf(error) ?? '');
}

const sqliteLimits: [words: RegExp, message: string][] = [
  [/^too many columns/, 'That is over the 2,000 columns that SQLite allows. Use a --join file with fewer columns.'],
  [/^too many SQL variables/, 'The filter has more values than SQLite allows. Put them in a file, and --join it.'],
];

/** Says in plain words what a failure of the disk or the database means. Any other error is left as it is. */
export function explainError(error: unknown, location: Location): unknown {
  const where = location.isArchive ? displayPath(location.database) : `the cache in ${dirname(location.folder)}`;
  const failure = (message: string) => new DataError(message, {cause: error});
  if (isDiskFull(error)) {
    return failure(`The disk is full, or cannot be written, at ${where}. ${diskSpaceAdvice(location)}`);
  }
  if (isCorrupt(error)) {
    const remedy = location.isArchive ? 'It is left as it is.' : 'The next run builds it again.';
    return failure(`The database at ${where} is damaged (${messageOf(error)}). ${remedy}`);
  }
  if (/^(SQLITE_(CANTOPEN|READONLY|PERM|IOERR|BUSY)|EACCES|EROFS)/.test(codeOf(error) ?? '')) {
    return failure(`Could not use ${where}: ${messageOf(error)}.`);
  }
  const limit = sqliteLimits.find(([words]) => words.test(messageOf(error)));
  if (limit && codeOf(error) === 'SQLITE_ERROR') return new UsageError(limit[1]);
  return asEngineError(error);
}

/** Throws away a cached database, to be built again. An archive is never thrown away. */
export function discardDatabase({isArchive, database}: Location): void {
  if (isArchive) return;
  for (const suffix of ['-wal', '-shm', '']) rmSync(database + suffix, {force: true, recursive: true});
}

/** Throws if the files hold only what cannot be read. Empty files are no error. */
export function checkReadable({catalog, choice, listing}: Loaded, firstReject: string): void {
  const readings = catalog.files.flatMap(({path, reading}) => (reading ? [{path, ...reading}] : []));
  if (readings.some(({tally}) => tally.rows > 0)) return;
  const isSound = ({tally, resume, damage}: (typeof readings)[number]) =>
    damage === undefined && (tally.rejected === 0 || (tally.fields.length > 0 && resume?.tally?.rejected === 0));
  if (readings.some(isSound)) return;
  const refusals = [...(choice?.failed ?? []), ...(choice?.empty.length ? [] : (choice?.skipped ?? []))];
  const [failure] = [
    ...readings.map(
      ({path, damage}) => `${displayPath(path)}: ${damage ?? `nothing in it could be read. ${firstReject}`}`,
    ),
    ...refusals.map(({file, reason}) => `${file.name}: ${reason}`),
    ...(listing?.problems ?? []).map(({path, reason}) => `${displayPath(path)}: ${reason}`),
  ];
  if (failure !== undefined) throw new UnreadableError(failure);
}
