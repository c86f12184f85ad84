import type {Dataset, Field, Micros} from './dataset.ts';
import type {Sql} from './sql.ts';
import type {Row} from './value.ts';

/** DuckDB is suggested for inputs larger than this. */
export const largeInputBytes = 2e9;

export type LoadProgress = {
  file: string;
  bytes: number;
  totalBytes: number | undefined;
  rows: number;
  /** Nothing is being read, because another process holds the lock on the database. */
  isWaiting?: boolean;
};

/** The times from `from` on and before `to`. */
export type TimeRange = {from: Micros; to: Micros};

/** The least that a question needs of the files. An engine may load more. `Dataset.unread` says if it left some out. */
export type Subset = {
  /** The rows whose stored `_time` is in a range, or the latest row. */
  times?: TimeRange | 'latest';
  /** The rows that contain this word. */
  word?: string;
  /** Of those rows, only these fields. A query on another throws `NotLoadedError`. */
  fields?: string[];
  /** Only how many rows have each combination of those fields' values. An engine that stops there gives `Table.grouped`. */
  isGrouped?: boolean;
  /** About this many bytes more, the newest first. */
  maxBytes?: number;
};

export type LoadRequest = {
  /** Everything if absent. */
  subset?: Subset;
  /**
   * Which date partitions are needed: those of some days (both ends included; the engine adds a day either side
   * for zones), or the last ones that have rows. All of them if absent.
   */
  days?: {from?: string; to?: string} | 'latest';
  /** The input is being followed: take what stdin has sent so far instead of waiting for its end. */
  following?: boolean;
  /** Rows from stdin with a time before this may be dropped. */
  keepFrom?: Micros;
  signal?: AbortSignal;
  onProgress?: (progress: LoadProgress) => void;
};

export type QueryOptions = {
  signal?: AbortSignal;
  /** The query reads one of many pages ordered by this column of `log`, so an index on it is worth building. */
  pagedBy?: string;
};

/** A table that a user's own SQL can name. */
export type NamedQuery = {
  name: string;
  /** Selects the table's columns, in the order of `fields`. */
  query: Sql;
  fields: Pick<Field, 'name' | 'kind'>[];
};

/** Names rows that were worked out from the log's rows between two times. They are outdated if `stamp` differs. */
export type KeptKey = {name: unknown; stamp: unknown; from: Micros; to: Micros};

export type UserRows = {columns: string[]; batches: AsyncIterable<Row[]>};

/** Holds one dataset and runs SQL over it. Errors are thrown as `UsageError` or `DataError`. */
export interface Engine {
  /** Brings the dataset up to date with its files. Cheap when nothing has changed. */
  load(request?: LoadRequest): Promise<Dataset>;
  /** All the rows of a query. The engine may answer from its cache while the data is unchanged. */
  query(query: Sql, options?: QueryOptions): Promise<Row[]>;
  /** Keeps rows for later runs. They outlast appends, but not a new read of a file that has rows between the key's times. */
  keep?(key: KeptKey, rows: Row[]): Promise<void>;
  recall?(key: KeptKey): Promise<Row[] | undefined>;
  /** The rows of a query in batches, read no faster than they are taken. */
  stream(query: Sql, options?: QueryOptions): AsyncIterable<Row[]>;
  /** Runs a user's statement over the given tables. One that could write or attach is a `UsageError`. */
  userQuery(statement: string, tables: NamedQuery[], options?: QueryOptions): Promise<UserRows>;
  /**
   * Records of `log` as their files have them, without the line end, for a query that selects their `_order`.
   * A record that has no text of its own (Parquet), or whose file has gone or changed, is given as JSON.
   */
  originals(orders: Sql, options?: QueryOptions): AsyncIterable<string[]>;
  /** A query as this engine would run it, with its values, for people to read. */
  show(query: Sql): Promise<string>;
  close(): Promise<void>;
}
