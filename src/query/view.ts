export const engineNames = ['sqlite', 'duckdb', 'spark'] as const;
export type EngineName = (typeof engineNames)[number];

/** What to read and how. Views with equal sources share an engine. Keys are the flags' names in camel case. */
export type Source = {
  /** Files, folders, globs, URLs, or `-` for stdin. */
  paths: string[];
  /** A profile's name, or the path of a JSON profile. */
  profile?: string;
  time?: string;
  inputFormat?: string;
  /** An nginx `log_format` or an Apache `LogFormat`. */
  logFormat?: string;
  encoding?: string;
  delimiter?: string;
  /** The header's line number, `none`, or the columns' names with commas between. */
  header?: string;
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
  /** A lookup file, loaded as the table `lookup`. */
  join?: string;
  db?: string;
  engine?: EngineName;
  /** A Spark Connect address. It may hold a token, which is never printed or saved. */
  remote?: string;
};

/** An analysis's options by flag name, as they were typed. Only a repeatable option is a list. */
export type Options = Record<string, string | string[] | undefined>;

/** One analysis, run on the rows that the step before it drilled into. */
export type Step = {
  analysis: string;
  options: Options;
  /** Filters on this step's rows. Those of the first step are the view's own, and reach every later one. */
  where: string[];
  /** Column names with commas between, each with `-` before it for descending. */
  sort?: string;
  /** The columns to show, with commas between. */
  fields?: string;
  /** `ROW[:COLUMN]`: what the next step looks into. Every step but the last has one. */
  drill?: string;
};

/** Everything that decides what is shown, as one JSON value. */
export type View = {
  source: Source;
  date?: string;
  from?: string;
  to?: string;
  tz?: string;
  sourceTz?: string;
  user?: string;
  session?: string;
  event?: string;
  /** Regular expressions whose named groups become fields. */
  extract?: string[];
  /** `F=G`: the log's field and the lookup's. */
  on?: string;
  /** Databases of IP addresses, for `country`, `city` and `network`. */
  geo?: string[];
  /** Lifts the profile's default filter. */
  allRows?: boolean;
  /** `previous`, or a length of time such as `7d`. */
  compare?: string;
  steps: [Step, ...Step[]];
};

export function step(analysis: string, options: Options = {}): Step {
  return {analysis, options, where: []};
}

export function lastStep(view: View): Step {
  return view.steps.at(-1) ?? view.steps[0];
}

export function withLastStep(view: View, change: Partial<Step>): View {
  const steps: View['steps'] = [...view.steps];
  steps[steps.length - 1] = {...lastStep(view), ...change};
  return {...view, steps};
}

/** The view that looks into one row or cell of this view's result. */
export function drilled(view: View, drill: string, next: Step): View {
  return {...view, steps: [...withLastStep(view, {drill}).steps, next]};
}

/** The same dates and filters under another analysis, with no drilling. */
export function withAnalysis(view: View, analysis: string, options: Options = {}): View {
  return {...view, steps: [{analysis, options, where: view.steps[0].where}]};
}
