import type {Database} from '../query/database.ts';
import type {Result} from '../query/result.ts';
import type {Sql} from '../query/sql.ts';
import type {Row} from '../query/value.ts';
import type {Options, Step, View} from '../query/view.ts';
import type {Pager} from '../query/pager.ts';
import type {Log} from './log/log.ts';
import type {OptionValues} from './option-values.ts';
import type {Option} from './option.ts';
import type {Scope} from './scope.ts';
import type {Unit} from './shared/units.ts';

/** One question about a log. Menus, flags, help and the reference all come from these. */
export type Analysis = {
  id: string;
  /** For menus: at most 16 columns. */
  title: string;
  /** One line, starting in lower case. */
  description: string;
  options: readonly Option[];
  /** The one profile that it is for. */
  profile?: string;
  /** Roles that the log must have, or `time`. With a list, any one of it will do. */
  needs?: readonly (string | readonly string[])[];
  /** Whether menus offer it for a log that has what it needs; by default they do. */
  offered?(log: Log): boolean;
  /** Reached by drilling or by a command of its own, and so left out of menus and listings. */
  unlisted?: boolean;
  /** The row limit when none is given; by default all. */
  defaultLimit?: number;
  run(context: Context): Promise<AnalysisOutput>;
};

export type Context = {
  db: Database;
  log: Log;
  scope: Scope;
  /** How many rows the scope has. */
  rows: number;
  options: OptionValues;
  /** No more rows than this are wanted; it may be infinite. An analysis that stops at it gives a `total`. */
  limit: number;
  step: Step;
  /** The view whose last step this is, or whose panel. */
  view: View;
  forScripts: boolean;
  /** After a drill: the scope that the earlier step ran on, and what was selected in it. */
  origin?: {scope: Scope; selection: Selection};
};

/** The rows behind a figure. */
export type Selection = {
  /** Such as `15,204 sessions that reached cart`. */
  label: string;
  /** A condition on the rows of the scope. */
  where: Sql;
  /** Another scope than the one that the analysis ran on. */
  scope?: Scope;
  /** What the figure counts, where that is not rows. Enter lists those first. */
  unit?: Unit;
  /** The analysis that shows the selection, where that is not `rows`. */
  shownBy?: string;
  /** The files whose rejected lines it means, where that is not all of them. */
  files?: string[];
  /** That analysis's options. */
  options?: Options;
  /** How its rows are best sorted, as `--sort` would say it, where that is not by time. */
  sort?: string;
};

export type AnalysisOutput = Pick<Result, 'columns' | 'rows'> &
  Partial<Omit<Result, 'analysis' | 'panels' | 'comparison' | 'libsvm'>> & {
    /** The rows behind one of `rows`, or behind its cell in a column. */
    select?(at: number, column: string | undefined): Selection | undefined;
    /** Other analyses of the same rows, which people see beside this one. */
    panels?: {analysis: string; options?: Options; where?: string[]; limit?: number}[];
    /** The resolved values of defaults that depend on the log. */
    options?: Options;
    /** The column that `--compare` sets beside its earlier values; by default the chart's, else the first number. */
    compared?: string;
    /** One of `rows` as a label and its features, if they can train a model. */
    libsvmLine?(row: Row): string;
    /** Raw rows come with this, already sorted and cut to the step's fields. */
    pager?: Pager;
  };
