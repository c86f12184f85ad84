/**
 * One kind of log record, as plain data.
 *
 * A pattern is the source of a regular expression that JavaScript and Java both read, in which `.` matches any
 * character. Its named groups, like the names in `keys`, are fields. A few names say how to read a value instead:
 *
 * - `time`, or `date` and `clock`, perhaps with `zone`: the record's time
 * - `request` (`GET /a?b HTTP/1.1`) and `url` (`/a?b`): `method`, `path`, `query` and `protocol`
 * - `duration_s`, `duration_us`, `duration_ns`, and `duration` for a value with its own unit: `duration_ms`
 * - `syslog_priority`: `level`
 */
export type Kind = {
  name: string;
  /** What writes it, for the manual. */
  title: string;

  /** A record's first line. The first pattern that matches counts. */
  patterns?: string[];
  /** More first lines, which say so little that they count only in a file that is of this kind. */
  loosePatterns?: string[];
  /** Each is searched for in the body, with the lines that continue it, and adds its groups. */
  details?: string[];
  /** Lines that continue a record whatever they look like. Without it, those that start no record do. */
  continues?: string;
  /** A line that belongs to the next record rather than the last. */
  leads?: string;
  /** Banners and other lines that are no records. */
  ignore?: string;
  /** The body (or `message`) is a line in its own right, and is read as one. */
  isEnvelope?: boolean;

  /** What a collector puts before each line of a program's output. The group `partial` marks a line that goes on. */
  prefix?: string;
  /** The programs whose messages, inside an envelope, `details` apply to. */
  programs?: string[];
  /** What follows the user agent in a line of the Combined format. */
  tail?: string;

  /** A record of JSON or other named values is of this kind if it has all these keys. Nested keys are dotted. */
  needs?: string[];
  /** ...and none of these. */
  lacks?: string[];
  /** For each field, the keys that may hold it, best first. With none, the usual keys do not fill it either. */
  keys?: Record<string, string[]>;
  /** The lists, each inside the last, that hold the records of one JSON object. */
  lists?: string[];
  /** Found near the start of a file whose first record is too long to parse, or of a CSV file without a header. */
  opening?: string;
  /** The body has `{Name}` for the value of the key `Name`, which may be under this prefix. */
  templatePrefix?: string;

  /** The name of each level that is written as a letter, sign or number. */
  levels?: Record<string, string>;
  /** The values of fields that a record leaves out. */
  defaults?: Record<string, string>;
  /** In strftime's notation, for a time that is not understood without it. */
  timeFormat?: string;
  /** The writer always uses UTC and does not say so. */
  isUtc?: boolean;
  /** A record without a time is always followed at once by one with a time, and takes that. */
  takesNextTime?: boolean;
  /** How values are escaped: `\xNN`, `#012`, `%20`, or `+` for a space. */
  escapes?: 'backslash' | 'octal' | 'percent' | 'plus';
  /** `key=value` in its messages is prose, and gives no fields. */
  hasNoPairs?: boolean;
};

export type Family = {title: string; kinds: Kind[]};
