import type {FieldKind} from '../query/dataset.ts';
import type {Sql} from '../query/sql.ts';
import type {Options} from '../query/view.ts';

/**
 * The names that one field goes by, best first. They match in any case, with or without spaces and underscores.
 * Where a log has several, each row takes the first that is not missing.
 */
export type Spellings = string[];

export type TimeSource =
  /** A field in any spelling of time that the loaders know, or in a strftime format. */
  | {fields: Spellings; format?: string}
  /**
   * A day, from `date` or else from its three parts, plus a local clock written as the number `hhmm`.
   * 2400 is 23:59, and a row without a clock is at midnight.
   */
  | {date: Spellings; year: Spellings; month: Spellings; day: Spellings; clock: Spellings};

/** A field computed from others, before dates and filters apply. It may use window functions and earlier ones. */
export type DerivedField = {
  name: string;
  kind: FieldKind;
  /** Names its inputs with `field(...)`; one that the log lacks is NULL. */
  sql: Sql;
  /** The field exists only in logs that have one of these. */
  needs?: Spellings;
  /** A helper for later fields, left out of listings. */
  hidden?: boolean;
};

/** As `Kind` in the loaders' catalogue, which has the other keys. */
export type OwnKind = {name: string; title: string; logFormat?: string; patterns?: string[]};

/** One way in which the files of a profile look. */
export type Layout = {
  id: string;
  /** The table that such files fill; `log` by default. */
  table?: string;
  /** A file has this layout if it is in one of these formats... */
  formats?: string[];
  /** ...or its records are these, whatever their format... */
  content?: 'requests' | 'messages' | 'system';
  /** ...or has every one of these fields... */
  needs?: Spellings[];
  /** ...or is a CSV file without a header, whose first row, joined by commas, matches this regular expression. */
  headerless?: {columns: string[]; firstRow: string};
  /** ...or is text whose lines match this regular expression, with a named group for each field. */
  pattern?: string;
  /** A user's own entry for the loaders' catalogue. A text file has the layout if the entry's patterns match it. */
  kind?: OwnKind;
  /** Narrows `needs`: in the first record, each of these fields matches its regular expression. */
  values?: Record<string, string>;
  /**
   * Unrelated files found among the profile's. They are read as `generic`, and never decide a mixed folder's
   * profile.
   */
  bystander?: boolean;
  /** Guessed from names and values if absent; `none` for a table without times. */
  time?: TimeSource | 'none';
  /** Texts that mean missing in every column, not only in numeric ones. */
  missing?: string[];
  /** Fields that stay text even when they look like numbers. */
  text?: Spellings;
  derived?: DerivedField[];
  /** `user`, `session`, `event`, `status`, `level`, and the roles that the profile's own analyses ask for. */
  roles?: Record<string, Spellings>;
  /** The fields that raw rows show first. */
  leading?: Spellings;
};

export type ReportSection = {
  analysis: string;
  options?: Options;
  /** Runs over all dates instead of the report's. */
  allDates?: boolean;
  /** How many rows to show; 0 for the summary alone. */
  limit?: number;
};

/** A kind of log. It is plain data, so that every engine and process can use it. */
export type Profile = {
  name: string;
  description: string;
  layouts: Layout[];
  /** Roles that the layout leaves open are guessed from the fields' names. */
  guessRoles?: boolean;
  /** The display zone, unless `--tz` says otherwise. */
  zone?: string;
  /** The zone of times written without one, unless `--source-tz` says otherwise. */
  sourceZone?: string;
  /** Patterns as `--extract` takes them. */
  extract?: string[];
  /** What its users call a session. */
  sessionNoun?: string;
  /** The events of the default funnel. */
  funnel?: string[];
  /** Applies to logs that have the field, unless `--all-rows` is given. */
  defaultFilter?: {needs: string; where: string};
  /** Tables whose fields are added to each row of the log, where files for them were found. */
  lookups?: {table: string; field: string; key: string}[];
  report?: {
    date?: 'latest' | 'busiest';
    sections?: ReportSection[];
    /** The only fields that the sections read, so that DuckDB need store no others for a first report. */
    fields?: string[];
  };
};
