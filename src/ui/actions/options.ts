import {MissingOption} from '../../analyses/option-values.ts';
import type {Option} from '../../analyses/option.ts';
import {UsageError} from '../../query/errors.ts';
import {lastStep, withLastStep} from '../../query/view.ts';
import type {Options} from '../../query/view.ts';
import {formatCount} from '../../query/words.ts';
import {Checklist, Picker} from '../dialogs/picker.ts';
import type {Choice, Item} from '../dialogs/picker.ts';
import type {OpenLog} from '../state/open-log.ts';
import {FailedPage, Page} from '../state/page.ts';
import {replaced, rescoped} from '../state/stack.ts';
import {askForOutput, pickFile} from './files.ts';
import {askForFilter, listedFields} from './filter.ts';
import {onLog} from './handler.ts';
import type {LogContext} from './handler.ts';
import {askForSql} from './sql.ts';

/** One option being set. */
type Edit = LogContext & {option: Option; title: string; current: string[]; set(value: Options[string]): void};

const roles = ['user', 'session', 'event'] as const;

export function fieldChoices({log}: LogContext, {numeric = false} = {}): Choice[] {
  return listedFields(log)
    .filter(({kind}) => !numeric || kind === 'integer' || kind === 'number' || kind === 'mixed')
    .map(({name, kind}) => ({label: name, detail: kind}));
}

function pickOne(edit: Edit, choices: readonly Choice[], {anyText = false} = {}): void {
  const {explorer, title, current, set} = edit;
  const item = (choice: Choice) => ({...choice, choose: () => set(choice.label)});
  explorer.dialog = new Picker({
    title,
    items: [...choices.map(item), {label: 'Default', detail: edit.option.default, choose: () => set(undefined)}],
    current: current[0],
    typed: anyText ? label => [item({label, detail: 'as typed'})] : undefined,
  });
}

function pickSeveral({explorer, title, current, set}: Edit, items: Choice[], {oneWillDo}: {oneWillDo: boolean}): void {
  const ticked = current.flatMap(value => value.split(','));
  const absent = ticked.filter(label => !items.some(item => item.label === label)).map(label => ({label}));
  explorer.dialog = new Checklist({
    title,
    items: [...items, ...absent],
    current: ticked[0],
    ticked,
    ordered: true,
    oneWillDo,
    apply: labels => set(labels.join(',') || undefined),
  });
}

/** Counts the log's events, and then offers them. */
function withEvents({explorer, log}: Edit, event: string | undefined, offer: (events: Choice[]) => void): void {
  if (event === undefined) return explorer.warn('This log has no event field. o can name one.');
  explorer.tasks.run('Counting events', async control => {
    const values = await log.session.values(log.view, event, '', control);
    control.signal.throwIfAborted();
    const known = values.filter(({value}) => value !== null);
    offer(known.map(({value, count}) => ({label: String(value), detail: formatCount(count)})));
  });
}

function pickEvents(edit: Edit): void {
  withEvents(edit, edit.log.datasetInfo?.roles.event?.name, events => pickSeveral(edit, events, {oneWillDo: false}));
}

/** Paths start from one event, which in a log of requests is a route. */
const namesOneEvent = ({placeholder}: Option) => placeholder === 'EVENT';

function pickEvent(edit: Edit): void {
  const event = edit.log.datasetInfo?.roles.event?.name;
  const isOfRoutes =
    ['path', 'level'].includes(event ?? 'path') && listedFields(edit.log).some(({name}) => name === 'route');
  withEvents(edit, isOfRoutes ? 'route' : event, events => pickOne(edit, events, {anyText: true}));
}

function pickMeasure(edit: Edit, {plain, ofField}: Extract<Option['takes'], {type: 'measure'}>): void {
  const {explorer, title, current, set} = edit;
  const pickField = (measure: string) => {
    const fields = fieldChoices(edit, {numeric: measure !== 'distinct'});
    const items = fields.map(field => ({...field, choose: () => set(`${measure}:${field.label}`)}));
    explorer.dialog = new Picker({title: `${measure} of`, items});
  };
  const items = [
    ...plain.map(label => ({label, choose: () => set(label)})),
    ...ofField.map(label => ({label, detail: 'of a field', choose: () => pickField(label)})),
  ];
  explorer.dialog = new Picker({title, items, current: current[0]?.split(':')[0]});
}

/** A repeatable filter is a list: each entry can be edited, or emptied to remove it. */
function editFilters(edit: Edit): void {
  const {explorer, option, title, current, set} = edit;
  const editAt = (index: number) =>
    askForFilter(edit, {
      title,
      initial: current[index] ?? '',
      async apply(text) {
        const filters = current.toSpliced(index, 1, text).filter(Boolean);
        set(option.repeatable && filters.length > 0 ? filters : filters[0]);
      },
    });
  if (!option.repeatable || current.length === 0) return editAt(0);
  const items = [...current, 'Add another'].map((label, index) => ({label, choose: () => editAt(index)}));
  explorer.dialog = new Picker({title, items, current: 'Add another'});
}

/** The option stays out of the view, which would otherwise write the file again each time it is shown. */
function writeOnce({explorer, log, option, title}: Edit): void {
  askForOutput(explorer, {
    title,
    async write(path, control) {
      const options = {...lastStep(log.view).options, [option.name]: path};
      const {result} = await log.session.answer(withLastStep(log.view, {options}), {...control, partial: false});
      explorer.tell(result.notes.find(note => note.includes(path)) ?? 'There was nothing to write');
    },
  });
}

function editOption(edit: Edit): void {
  const {takes} = edit.option;
  const labelled = (labels: readonly string[]) => labels.map(label => ({label}));
  switch (takes.type) {
    case 'choice':
      return pickOne(edit, labelled(takes.choices));
    case 'text':
      if (namesOneEvent(edit.option)) return pickEvent(edit);
      return pickOne(edit, labelled(takes.examples), {anyText: true});
    case 'field':
      if (takes.many) return pickSeveral(edit, fieldChoices(edit, takes), {oneWillDo: true});
      return pickOne(edit, fieldChoices(edit, takes));
    case 'switch':
      return edit.set(edit.current.length > 0 ? undefined : '');
    case 'events':
      return pickEvents(edit);
    case 'measure':
      return pickMeasure(edit, takes);
    case 'filter':
      return editFilters(edit);
    case 'file':
      if (takes.written) return writeOnce(edit);
      return pickFile(edit.explorer, {title: edit.title, choose: edit.set});
  }
}

/** Steps are given as events or as a list of filters, so setting either clears the other. */
const listsSteps = ({takes, repeatable}: Option) => takes.type === 'events' || (takes.type === 'filter' && repeatable);

export function optionsOf({menu, view}: OpenLog): readonly Option[] {
  return menu.find(({id}) => id === lastStep(view).analysis)?.options ?? [];
}

/** Whether the view on screen was refused for something that its options may put right. */
export function lacksOptions(log: OpenLog): boolean {
  return log.page instanceof FailedPage && log.page.error instanceof UsageError && optionsOf(log).length > 0;
}

export function missingOption({page}: OpenLog): Option | undefined {
  return page instanceof FailedPage && page.error instanceof MissingOption ? page.error.option : undefined;
}

function optionItems(context: LogContext): Item[] {
  const {explorer, log} = context;
  const {options: given} = lastStep(log.view);
  const inForce = log.page instanceof Page ? log.page.answer.options : given;
  // Splitting by a field is the commonest change, so the cursor starts on it.
  const offered = optionsOf(log).toSorted((a, b) => Number(b.name === 'by') - Number(a.name === 'by'));
  return offered.map(option => {
    const current = [inForce[option.name] ?? []].flat();
    const alternatives = [listsSteps, namesOneEvent].flatMap(isAlike =>
      isAlike(option) ? offered.filter(isAlike).map(({name}) => name) : [],
    );
    const kept = Object.fromEntries(Object.entries(given).filter(([name]) => !alternatives.includes(name)));
    const set = (value: Options[string]) =>
      explorer.go(replaced(log.stack, withLastStep(log.view, {options: {...kept, [option.name]: value}})));
    return {
      label: option.name,
      value: option.takes.type === 'switch' && current.length > 0 ? 'on' : current.join('; '),
      detail: option.help,
      choose: () => editOption({...context, option, title: `${option.name}: ${option.help}`, current, set}),
    };
  });
}

function roleItems(context: LogContext): Item[] {
  const {explorer, log} = context;
  return roles.map(role => {
    const current = log.datasetInfo?.roles[role]?.name;
    const items = fieldChoices(context).map(field => ({
      ...field,
      choose: () => explorer.go(rescoped(log.stack, {[role]: field.label})),
    }));
    return {
      label: `${role} field`,
      value: current,
      detail: 'for every analysis',
      choose: () => (explorer.dialog = new Picker({title: `The field that names the ${role}`, items, current})),
    };
  });
}

export const options = onLog(context => () => {
  if (lastStep(context.log.view).analysis === 'sql') return askForSql(context);
  context.explorer.dialog = new Picker({title: 'Options', items: [...optionItems(context), ...roleItems(context)]});
});

/** Leads to the option that the view on screen lacks, or else to all of them. */
export const fixOptions = onLog(context => {
  const name = missingOption(context.log)?.name;
  return optionItems(context).find(({label}) => label === name)?.choose ?? options(context.explorer);
});
