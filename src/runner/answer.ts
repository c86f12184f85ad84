import type {Profile} from '../profiles/profile.ts';
import type {Dataset, Field} from '../query/dataset.ts';
import type {LoadProgress} from '../query/engine.ts';
import type {Pager} from '../query/pager.ts';
import type {Report, Result} from '../query/result.ts';
import type {Clock} from '../query/time/clock.ts';
import type {Options, View} from '../query/view.ts';
import type {Coverage} from './coverage.ts';

export type Request = {
  /** How many rows to fetch. By default the analysis's own number, else all. */
  limit?: number;
  /** For data formats: no panels, and raw rows' fields in file order instead of display order. */
  forScripts?: boolean;
  /** Looks at the files again first, as when following them. */
  refresh?: boolean;
  /**
   * How much of a large log to load: `all` of it, which is the default; the view's `dates`; or only the rows and fields
   * that are `needed`, in which case other lines that were not understood go uncounted.
   */
  loads?: 'all' | 'dates' | 'needed';
  /** With `loads: 'dates'`: the only fields that are expected to be read. */
  onlyFields?: string[];
  /** Answers from the newest part of a large log, and reads some more with each `refresh`, until `dataset.unread` is gone. */
  partial?: boolean;
  signal?: AbortSignal;
  onProgress?: (progress: LoadProgress) => void;
};

/** The dataset and the dates of a view, resolved. */
export type DatasetInfo = {
  dataset: Dataset;
  profile: Profile;
  /** Every field that filters and options can name, derived and joined ones included. */
  fields: Field[];
  /** The computed fields to offer beside those, such as `pattern`. */
  computed: Field[];
  /** The fields that play roles such as `user`, `session` and `event`. */
  roles: Record<string, Field | undefined>;
  /** How many logs the files make, counting a file and its rotations once. */
  sourceCount: number;
  clock: Clock;
  /** The display zone; undefined while times stay as they were written. */
  zone: string | undefined;
  /** The chosen dates as `--date` would name them (`busiest` becomes its day); undefined for all. */
  date: string | undefined;
  /** The same for people: `Sun 2019-11-17`, `all dates`. */
  dateLabel: string;
  /** The profile's default filter, while it applies. */
  defaultFilter: string | undefined;
  coverage: Coverage;
  /** Throws the `FilterError` that running a filter would. */
  checkFilter(text: string): void;
};

/** What Enter on a cell leads to. */
export type Drill = {
  /** Such as `15,204 sessions that reached cart`. */
  label: string;
  /** The members if there are any, else the raw rows. */
  view: View;
  /** What sets those rows apart from the rest. */
  differences: View;
};

export type Answer = {
  view: View;
  datasetInfo: DatasetInfo;
  result: Result;
  /** The last step's options with their defaults filled in. */
  options: Options;
  /** Rows that the last step ran on. */
  scopeRows: number;
  /** Rows in the chosen dates, before any filter. */
  datedRows: number;
  /** The steps and what was drilled into, for breadcrumbs: `Funnel`, `reached cart`, `session 42`. */
  trail: string[];
  /** Where a row of `result.rows`, or one cell of it, leads. Undefined for raw rows and SQL results. */
  drill(rowIndex: number, column?: string): Drill | undefined;
  /** The same for each of `result.panels`. */
  panelDrills: Answer['drill'][];
  /** Present when the result is raw rows. */
  pager?: Pager;
};

export type ReportAnswer = Pick<Answer, 'datasetInfo' | 'datedRows'> & {report: Report};
