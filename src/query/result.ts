import type {Row, Value} from './value.ts';

/** How a value is shown to people. Data formats print every kind as it is. */
export type Kind =
  /** A log's own value, shown as written: an id or a year gets no separators. */
  | 'value'
  /** A whole count, with thousands separators. */
  | 'count'
  /** A computed number, rounded for reading. */
  | 'number'
  /** From 0 to 100. */
  | 'percent'
  | 'seconds'
  /** Milliseconds. */
  | 'ms'
  | 'bytes'
  /** A day (`2019-11-17`) or an ISO 8601 instant, already in the display zone. */
  | 'time';

export type Column = {
  name: string;
  kind: Kind;
  /** The key columns together identify a row. */
  key?: boolean;
  /** The field whose values this column holds, so that a cell can become a filter. */
  field?: string;
  /** What a chart calls it, where the name says too little: `errors` for `value`. */
  label?: string;
};

export type Figure = {name: string; kind: Kind; value: Value};

/** How to draw a result. Strings name its columns. */
export type Chart =
  /** Rows are in order of `x`. With `series` there is a line for each of that column's values. */
  | {type: 'line'; x: string; y: string; series?: string}
  /** With `less`, a bar is the gap between the two columns. */
  | {type: 'bars'; value: string; less?: string}
  /** Bars of `count` beside `step`, with `percent_of_first` and `dropped`. With `by`, a funnel for each of its values. */
  | {type: 'funnel'; by?: string}
  /** A shaded grid with one cell for each row of the result. */
  | {type: 'triangle'; row: string; column: string; value: string};

/** The sessions or users whose paths begin with the same `depth` events, of which `event` is the last. */
export type Branch = {event: string; path: string; depth: number; count: number; percent: number; branches: Branch[]};

/** What every analysis returns. Tables, charts, exports and drill-down are written against this alone. */
export type Result = {
  analysis: string;
  title: string;
  summary: Figure[];
  columns: Column[];
  /** The columns to put first on a screen, which may have no room for the others. */
  leading?: string[];
  /** The first rows, up to the limit. If `stream` is there, these are only a preview of it. */
  rows: Row[];
  /** How many rows there are without a limit; undefined if that would take reading them all. */
  total: number | undefined;
  /** Where each row is a figure of its own kind (the overview): the kind of its cells other than the keys. */
  rowKinds?: Kind[];
  /** Of such figures, those that people see, the most wanted first. */
  figureOrder?: string[];
  /** For paths: all of them, whatever the limit, merged from the root. */
  tree?: Branch;
  notes: string[];
  chart?: Chart;
  /** For each row, its counts in equal intervals of the chosen dates. Screens draw them, and data formats leave them out. */
  sparklines?: number[][];
  /** The indexes of the rows that a line chart marks as unusual. */
  marks?: number[];
  /** Smaller results that people see beside this one, such as the overview's hourly chart. */
  panels?: Result[];
  /** What people read before the overview's figures. */
  findings?: Result;
  /** A report's section that a check looks at only if no main section has the check's names. */
  supplementary?: boolean;
  comparison?: Comparison;
  /** For results too large to hold: all the rows up to the limit, from the first. */
  stream?: () => AsyncIterable<Row[]>;
  /** For raw rows: the same rows as their files have them. */
  originals?: () => AsyncIterable<string[]>;
  /** For results that can train a model: lines of a label and its features, up to the limit. */
  libsvm?: () => string[];
};

/** The same analysis on an earlier period. */
export type Comparison = {
  /** The earlier dates, as `--date` would name them, or `usual`, for which each cell also has its usual range. */
  date: string;
  summary: Figure[];
  /** The earlier result's own rows, under the same columns. */
  rows: Row[];
  /** Each numeric summary figure's change in percent; null from 0. */
  change: Figure[];
  /** The column that tables compare, if one suits. */
  column?: string;
  /** That column's earlier value and change in percent, for each row of the result in turn. */
  cells: {previous: Value; change: number | null; range?: [low: number, high: number]}[];
};

/** A profile's daily page. */
export type Report = {
  profile: string;
  /** The chosen dates as `--date` would name them; null for all. */
  date: string | null;
  /** What was read and how it was narrowed, as short phrases for a heading. */
  heading: string[];
  /** In the order that programs rely on. */
  sections: Result[];
  /** Those that people see, the most wanted first; by default `sections`. */
  shownSections?: Result[];
  notes: string[];
};
