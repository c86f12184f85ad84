import type {Sql} from './sql.ts';

/**
 * What a field holds, missing values aside. `number` has fractions somewhere. `mixed` has both numbers and text,
 * each kept as it was. `boolean` is the text `true` or `false` in SQL, and a boolean in results.
 */
export type FieldKind = 'integer' | 'number' | 'text' | 'boolean' | 'mixed' | 'empty';

export type Field = {
  /** Exactly as the log spells it. */
  name: string;
  /** Its column in SQL, which is unique without regard to case and never starts with `_` or holds a backtick. */
  column: string;
  kind: FieldKind;
  /** Left out of listings unless it is asked for by name. */
  hidden?: boolean;
  /** The fields that it stands for, where files spell one role in several ways. */
  merges?: string[];
  /** For a derived field: its value, over the columns of other fields. */
  formula?: Sql;
};

/** Microseconds since 1970: UTC for a time written with a zone, else the written clock read as if it were UTC. */
export type Micros = number;

/**
 * One table of records. Beside its fields, `from` has these columns:
 *
 * - `_time`: integer `Micros`, or NULL
 * - `_local`: 1 if the time was written without a zone, else 0 or NULL
 * - `_order`: a unique integer that follows source order: files in natural name order, then line
 * - `_file`: the absolute path or URL
 * - `_line`: from 1, or NULL where the engine cannot know it
 */
export type Table = {
  /** What follows FROM: a quoted name or a bracketed query, without an alias. */
  from: Sql;
  fields: Field[];
  rows: number;
  /** Rows whose `_time` is NULL. */
  untimed: number;
  /** The least and greatest `_time`. */
  span?: {first: Micros; last: Micros};
  /** Whether all, none or some times were written with a zone. */
  clock: 'zoned' | 'local' | 'mixed';
  /** The field that times were read from, if it was one field. */
  timeField?: string;
  /** Counts kept at load, like `from`, with `_time` (the start of a quarter hour) and `_rows`. Untimed rows are left out. */
  quarters?: Sql;
  /** After a load of a grouped subset: all the rows, of which `from` lacks those that were only counted. */
  grouped?: Pick<Table, 'from' | 'rows' | 'hasWeights'>;
  /** Each row of `from` stands for `_weight` rows, and may lack its time and line. */
  hasWeights?: boolean;
};

/** What an engine has read. It is plain data, so that it can cross from the engine's process. */
export type Dataset = {
  /** Changes whenever any row does. */
  version: string;
  /** The name of the profile that the files have. */
  profile: string;
  /** The ids of that profile's layouts that files were found in, the one with most bytes first. */
  layouts: string[];
  /** `log` always; a profile may add others, such as `clicks`, and `--join` adds `lookup`. */
  tables: {log: Table} & Record<string, Table | undefined>;
  /** The lines that gave no row: a `from` with `file`, `line`, `reason`, `text` and `_order`. */
  rejects: {from: Sql; rows: number};
  /**
   * Those and the other lines that were not understood at load. Beside the same columns, `from` has a `cause`, and the
   * `_time` and `_local` of the record before the line, or else after it.
   */
  badLines: {from: Sql; rows: number};
  files: FileSummary[];
  /** Logs in a folder that were left out because they have another profile. */
  skippedLogs?: {path: string; reason: string; modifiedMs?: number}[];
  /** Days (`2018-01-30`) of partitions that are listed but have not been needed yet. */
  unreadDays: string[];
  /** How much of the files a load of a `Subset` has left unread, if any. All else here describes the rest. */
  unread?: {bytes: number; totalBytes: number};
  /** What a user should know about how the files were read, as whole sentences. */
  notes: string[];
};

/** A line gave no row, its row has no time, or it was joined to the record above although it starts one of its own. */
export type BadLineCause = 'rejected' | 'untimed' | 'joined';

export type FileSummary = {
  path: string;
  format: string;
  /** Its kind in the catalogue, if it has one. */
  kind?: string;
  bytes: number;
  rows: number;
  rejected: number;
  /** Why the file could not be read to its end. `Dataset.notes` says it too. */
  damage?: string;
  /** Absent for a file that is gone, and where the engine cannot know it. */
  modifiedMs?: number;
  span?: Table['span'];
  /** Rows without a time that `Dataset.badLines` does not list, as in a file that has no times at all. */
  unlistedUntimed?: number;
  /** Whether all rows, or none, have a level or a status, where that is known without a query. */
  levels?: 'all' | 'none';
  /** In a file of named values, the fields that were worked out from its own. */
  addedFields?: readonly string[];
};
