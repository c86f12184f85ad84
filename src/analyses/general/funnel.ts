import {UsageError} from '../../query/errors.ts';
import {columnOf} from '../../query/fields.ts';
import {conditionFor} from '../../query/filter/compile.ts';
import {cellFilter} from '../../query/filter/write.ts';
import {allOf, countIf, integer, list, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {parseMicros} from '../../query/time/duration.ts';
import {percent} from '../../query/value.ts';
import {commaList, counted} from '../../query/words.ts';
import type {Analysis, Context} from '../analysis.ts';
import {columns, keyColumn} from '../shared/columns.ts';
import {leftOut, untimedLeftOut} from '../shared/left-out.ts';
import {fieldsUsedBy, hasTimes, noTimesError, roleOf} from '../log/log.ts';
import {MissingOption} from '../option-values.ts';
import type {Option} from '../option.ts';
import {rank} from '../shared/ranking.ts';
import {sessions, users} from '../shared/units.ts';
import {depthsOf, droppingAt, reaching} from './funnel-sql.ts';
import type {Funnel} from './funnel-sql.ts';

const maxSteps = 20;

type NamedStep = {name: string; condition: Sql};

const stepsOption: Option = {
  name: 'steps',
  placeholder: 'A,B,C',
  help: "two or more events, in order; by default the profile's",
  takes: {type: 'events'},
};

async function noStepsError(context: Context): Promise<UsageError> {
  const {event} = context.log.roles;
  const common = event && (await rank({...context, limit: 6}, {from: context.scope.from, keys: [columnOf(event)]}));
  const examples = common?.groups.flatMap(({keys}) => keys[0] ?? []).join(', ');
  const hint = examples ? ` The most common events: ${examples}.` : '';
  const problem = 'A funnel needs two or more steps: --steps a,b,c for events, or --step EXPR for each.';
  return new MissingOption(problem + hint, stepsOption);
}

function chosenSteps({log, options}: Context): NamedStep[] {
  const filters = options.all('step');
  const events = options.text('steps');
  if (filters.length > 0 && events !== undefined) throw new UsageError('Give either --steps or --step, not both.');
  if (filters.length > 0) return filters.map(text => ({name: text, condition: conditionFor(text, '--step', log)}));
  return (events === undefined ? (log.profile.funnel ?? []) : commaList(events)).map(name => ({
    name,
    condition: conditionFor(cellFilter(roleOf(log, 'event').name, name, true), '--steps', log),
  }));
}

async function countsOf({db}: Context, funnel: Funnel): Promise<number[]> {
  const first = await db.count(sql`SELECT COUNT(*) FROM (${reaching(funnel, 0)})`);
  const deeper = funnel.steps.slice(1).map((_, at) => countIf(sql`_depth > ${integer(at + 1)}`));
  return [first, ...(await db.row(sql`SELECT ${list(deeper)} FROM ${depthsOf(funnel)}`)).map(Number)];
}

/** A typo in a step's name would otherwise look like a funnel that nobody completes. */
async function unmatchedNote({db, scope, rows}: Context, steps: NamedStep[], counts: number[]): Promise<string[]> {
  const step = steps[counts.indexOf(0)];
  if (!step || rows === 0 || (await scope.narrowed(step.condition).count(db)) > 0) return [];
  return [`No row matches the step ${step.name}.`];
}

export const funnel: Analysis = {
  id: 'funnel',
  title: 'Funnel',
  description: 'how many sessions or users get through some steps in order',
  options: [
    stepsOption,
    {
      name: 'step',
      placeholder: 'EXPR',
      help: 'a step as a filter, instead of --steps',
      repeatable: true,
      takes: {type: 'filter'},
    },
    {
      name: 'per',
      placeholder: 'UNIT',
      help: 'what is counted; by default sessions, if the log has a field for them',
      takes: {type: 'choice', choices: ['session', 'user']},
    },
    {
      name: 'window',
      placeholder: 'LENGTH',
      help: 'the longest time from the first step to the last',
      takes: {type: 'text', examples: ['5m', '30m', '1h', '1d', '7d']},
    },
    {
      name: 'order',
      placeholder: 'ORDER',
      help: 'strict allows no other row between two steps',
      default: 'in-order',
      takes: {type: 'choice', choices: ['in-order', 'strict']},
    },
  ],
  needs: [['session', 'user']],
  async run(context) {
    const {log, scope, options} = context;
    const steps = chosenSteps(context);
    const [first, second, ...later] = steps.map(({condition}) => condition);
    if (!first || !second) throw await noStepsError(context);
    if (steps.length > maxSteps) throw new UsageError(`A funnel has at most ${maxSteps} steps, not ${steps.length}.`);
    const per = options.text('per') ?? (log.roles.session ? 'session' : 'user');
    const unit = per === 'session' ? sessions(scope) : users(scope);
    const window = options.text('window');
    if (window !== undefined && context.rows > 0 && !hasTimes(log)) throw noTimesError('--window');
    const definition: Funnel = {
      unit,
      where: hasTimes(log) ? sql`_time IS NOT NULL` : allOf([]),
      carry: fieldsUsedBy(allOf([first, second, ...later]), log),
      steps: [first, second, ...later],
      window: window === undefined ? undefined : parseMicros(window, '--window'),
      strict: options.required('order') === 'strict',
    };
    const counts = await countsOf(context, definition);
    const before = (at: number): number => counts[Math.max(at - 1, 0)] ?? 0;
    const names = steps.map(({name}) => name);

    return {
      title: `Funnel: ${names.join(' → ')}, per ${unit.noun}${window ? `, within ${window}` : ''}`,
      columns: [
        keyColumn('step'),
        ...columns({count: 'count', percent_of_first: 'percent', percent_of_previous: 'percent', dropped: 'count'}),
      ],
      rows: counts.map((count, at) => [
        names[at] ?? null,
        count,
        percent(count, before(0)),
        percent(count, before(at)),
        before(at) - count,
      ]),
      chart: {type: 'funnel'},
      options: {per, ...(options.all('step').length === 0 && {steps: names.join(',')})},
      notes: [
        ...(await leftOut(context, unit.hasMember, unit.noun)),
        ...(hasTimes(log) ? await untimedLeftOut(context) : []),
        ...(await unmatchedNote(context, steps, counts)),
      ],
      select(at, column) {
        const count = counts[at] ?? 0;
        if (column !== 'dropped') {
          const label = `${counted(count, unit.noun)} that reached ${names[at]}`;
          return {label, where: unit.whereMemberIn(reaching(definition, at)), unit};
        }
        const label = `${counted(before(at) - count, unit.noun)} that did not reach ${names[at]}`;
        return {label, where: unit.whereMemberIn(droppingAt(definition, at)), unit};
      },
    };
  },
};
