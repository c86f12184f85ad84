import {fstatSync} from 'node:fs';
import {resolve} from 'node:path';
import type {SavedView} from '../config/views.ts';
import {UsageError} from '../query/errors.ts';
import {engineNames, withLastStep} from '../query/view.ts';
import type {Source, Step, View} from '../query/view.ts';
import type {Flags, GivenFlag} from './arguments.ts';
import {stepsFromFlags} from './steps-from-flags.ts';

/** What a command is given: the words after its name, and the flags. */
export type Invocation = {positionals: string[]; givenFlags: readonly GivenFlag[]; flags: Flags};

/** A view with what says how it is printed and checked. It is what `--save-view` saves. */
export type Job = SavedView;

function withoutUndefined<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<T>;
}

function sourceFrom(flags: Flags): Partial<Source> {
  return withoutUndefined({
    profile: flags.text('profile'),
    time: flags.text('time'),
    inputFormat: flags.text('input-format'),
    logFormat: flags.text('log-format'),
    encoding: flags.text('encoding'),
    delimiter: flags.text('delimiter'),
    header: flags.text('header'),
    dateOrder: (['dmy', 'mdy', 'ymd'] as const).find(order => order === flags.text('date-order')),
    join: flags.text('join'),
    db: flags.text('db'),
    engine: engineNames.find(name => name === flags.text('engine')),
    remote: flags.text('remote'),
  });
}

function scopeFrom(flags: Flags): Partial<View> {
  const dates = {date: flags.text('date'), from: flags.text('from'), to: flags.text('to')};
  return {
    // New dates take the place of all the saved ones, which would otherwise narrow them.
    ...((dates.date ?? dates.from ?? dates.to) !== undefined && dates),
    ...withoutUndefined({
      tz: flags.text('tz'),
      sourceTz: flags.text('source-tz'),
      user: flags.text('user'),
      session: flags.text('session'),
      event: flags.text('event'),
      extract: flags.has('extract') ? flags.all('extract') : undefined,
      on: flags.text('on'),
      geo: flags.has('geo') ? flags.all('geo').map(file => resolve(file)) : undefined,
      allRows: flags.has('all-rows') || undefined,
      compare: flags.text('compare'),
    }),
  };
}

/** A pipe or a file stands in for PATH. A terminal does not, nor the /dev/null that cron gives. */
export function hasPipedInput({flags}: Invocation): boolean {
  try {
    const stdin = fstatSync(0);
    return !flags.has('no-stdin') && (stdin.isFIFO() || stdin.isSocket() || stdin.isFile());
  } catch {
    return false;
  }
}

export function isSavedViewName(word: string | undefined): word is string {
  return word?.startsWith('@') ?? false;
}

/** The job that some paths, or `@NAME`, and the flags describe. `first` takes the place of a saved view's analysis. */
export async function jobFrom(invocation: Invocation, first: Step | undefined): Promise<Job> {
  const {positionals, flags, givenFlags} = invocation;
  const [name, ...afterName] = positionals;
  const saved = isSavedViewName(name) ? (await import('../config/views.ts')).readView(name.slice(1)) : undefined;
  const base: View = saved?.view ?? {
    source: {paths: []},
    steps: [first ?? {analysis: 'overview', options: {}, where: []}],
  };
  const source = {...base.source, ...sourceFrom(flags)};
  const paths = saved ? afterName : positionals;
  if (paths.length > 0) source.paths = paths;
  if (source.paths.length === 0 && source.db === undefined) {
    if (!hasPipedInput(invocation))
      throw new UsageError('Name a log to read: a file, a folder, a quoted glob, or - for stdin.');
    source.paths = ['-'];
  }
  if ((source.join === undefined) !== ((flags.text('on') ?? base.on) === undefined)) {
    throw new UsageError('--join FILE and --on F=G go together: F is a field of the log, and G of the lookup file.');
  }
  if (flags.has('remote') && source.engine !== 'spark') throw new UsageError('--remote needs --engine spark.');
  const replaced = saved && first && first.analysis !== base.steps[0].analysis;
  const steps = stepsFromFlags(replaced ? [{...first, where: base.steps[0].where}] : base.steps, givenFlags);
  const view = withLastStep(
    {...base, ...scopeFrom(flags), source, steps},
    withoutUndefined({fields: flags.text('fields')}),
  );
  return {
    view,
    report: first ? undefined : saved?.report,
    limit: flags.text('limit') ?? saved?.limit,
    failIf: flags.has('fail-if') ? flags.all('fail-if') : saved?.failIf,
    tolerate: flags.text('tolerate') ?? saved?.tolerate,
  };
}

export function limitOf({limit}: Job): number | undefined {
  if (limit === undefined) return undefined;
  if (limit === 'all') return Infinity;
  if (/^\d+$/.test(limit)) return Number(limit);
  throw new UsageError(`--limit ${limit} is not a number of rows. Give a whole number, or all.`);
}
