import {UsageError} from '../../query/errors.ts';
import {cellOf, columnOf, timeField} from '../../query/fields.ts';
import {conditionFor} from '../../query/filter/compile.ts';
import {cellFilter} from '../../query/filter/write.ts';
import {allOf, sql} from '../../query/sql.ts';
import type {Sql} from '../../query/sql.ts';
import {parseMicros} from '../../query/time/duration.ts';
import {percent} from '../../query/value.ts';
import type {Row, Value} from '../../query/value.ts';
import {commaList, counted} from '../../query/words.ts';
import type {Analysis, Context} from '../analysis.ts';
import {cellLabel, columns, fieldColumn, keyColumn, timeCell} from '../shared/columns.ts';
import {leftOut, untimedLeftOut} from '../shared/left-out.ts';
import {fieldsUsedBy, hasTimes, noTimesError, roleOf} from '../log/log.ts';
import {MissingOption} from '../option-values.ts';
import type {Option} from '../option.ts';
import {rank} from '../shared/ranking.ts';
import {chosenUnit, perOption} from '../shared/per-option.ts';
import {droppingAt, reaching, segmentsOf} from './funnel-sql.ts';
import type {Funnel, Segment} from './funnel-sql.ts';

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

/** A typo in a step's name would otherwise look like a funnel that nobody completes. */
async function unmatchedNote({db, scope, rows}: Context, steps: NamedStep[], segments: Segment[]): Promise<string[]> {
  const step = steps.find((_, at) => segments.every(({counts}) => counts[at] === 0));
  if (!step || rows === 0 || (await scope.narrowed(step.condition).count(db)) > 0) return [];
  return [`No row matches the step ${step.name}.`];
}

const countBefore = ({counts}: Segment, step: number): number => counts[Math.max(step - 1, 0)] ?? 0;

const stepColumns = [
  keyColumn('step'),
  ...columns({
    count: 'count',
    percent_of_first: 'percent',
    percent_of_previous: 'percent',
    dropped: 'count',
    median_seconds: 'seconds',
  }),
];

function stepRows(segment: Segment, names: string[], isTimed: boolean): Row[] {
  return segment.counts.map((count, at) => [
    names[at] ?? null,
    count,
    percent(count, countBefore(segment, 0)),
    percent(count, countBefore(segment, at)),
    countBefore(segment, at) - count,
    isTimed ? (segment.medianSeconds[at] ?? null) : null,
  ]);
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
    perOption,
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
    {
      name: 'by',
      placeholder: 'F',
      help: 'a funnel for each value that this field has at the first step',
      takes: {type: 'field'},
    },
  ],
  needs: [['session', 'user']],
  async run(context) {
    const {db, log, options} = context;
    const steps = chosenSteps(context);
    const [first, second, ...later] = steps.map(({condition}) => condition);
    if (!first || !second) throw await noStepsError(context);
    if (steps.length > maxSteps) throw new UsageError(`A funnel has at most ${maxSteps} steps, not ${steps.length}.`);
    const {per, unit} = chosenUnit(context);
    const by = options.text('by') === undefined ? undefined : options.field('by');
    const window = options.text('window');
    if (window !== undefined && context.rows > 0 && !hasTimes(log)) throw noTimesError('--window');
    const definition: Funnel = {
      unit,
      where: hasTimes(log) ? sql`_time IS NOT NULL` : allOf([]),
      carry: fieldsUsedBy(allOf([first, second, ...later]), log),
      steps: [first, second, ...later],
      window: window === undefined ? undefined : parseMicros(window, '--window'),
      strict: options.required('order') === 'strict',
      by,
    };
    const segments = await segmentsOf(db, definition);
    const names = steps.map(({name}) => name);
    const byColumn = by && fieldColumn(by, stepColumns);
    const byCells = ({value}: Segment): Value[] =>
      by ? [by === timeField ? timeCell(value, log.clock) : cellOf(by, value)] : [];
    const conditions = [`per ${unit.noun}`, window && `within ${window}`, by && `by ${by.name}`].filter(Boolean);

    return {
      title: `Funnel: ${names.join(' → ')}, ${conditions.join(', ')}`,
      columns: byColumn ? [byColumn, ...stepColumns] : stepColumns,
      rows: segments.flatMap(segment =>
        stepRows(segment, names, hasTimes(log)).map(row => [...byCells(segment), ...row]),
      ),
      chart: {type: 'funnel', by: byColumn?.name},
      options: {per, ...(options.all('step').length === 0 && {steps: names.join(',')})},
      notes: [
        ...(await leftOut(context, unit.hasMember, unit.noun)),
        ...(hasTimes(log) ? await untimedLeftOut(context) : []),
        ...(await unmatchedNote(context, steps, segments)),
      ],
      select(row, column) {
        const [segment, at] = [segments[Math.floor(row / steps.length)], row % steps.length];
        if (!segment) return undefined;
        const count = segment.counts[at] ?? 0;
        const ofValue = by ? `, ${cellLabel(by.name, byCells(segment)[0])}` : '';
        if (column !== 'dropped') {
          const label = `${counted(count, unit.noun)} that reached ${names[at]}${ofValue}`;
          return {label, where: unit.whereMemberIn(reaching(definition, segment, at)), unit};
        }
        const label = `${counted(countBefore(segment, at) - count, unit.noun)} that did not reach ${names[at]}${ofValue}`;
        return {label, where: unit.whereMemberIn(droppingAt(definition, segment, at)), unit};
      },
    };
  },
};
