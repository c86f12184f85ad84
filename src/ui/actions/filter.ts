import {visitorsFilter} from '../../analyses/web/requests.ts';
import type {Field} from '../../query/dataset.ts';
import {sourceField} from '../../query/fields.ts';
import {cellFilter} from '../../query/filter/write.ts';
import {lastStep, withLastStep} from '../../query/view.ts';
import type {View} from '../../query/view.ts';
import type {Completion} from '../dialogs/prompt.ts';
import type {OpenLog} from '../state/open-log.ts';
import {narrowed} from '../state/stack.ts';
import type {TaskControl} from '../state/tasks.ts';
import {ask} from './ask.ts';
import {completeFilter} from './filter-completion.ts';
import type {ValuesOf} from './filter-completion.ts';
import {onLog, onRawRow, onRow} from './handler.ts';
import type {LogContext} from './handler.ts';
import {filterByPattern} from './lines.ts';

/** The fields for pickers and completion: the log's own, its source if it has several, and the computed ones. */
export function listedFields({datasetInfo}: OpenLog): Field[] {
  if (datasetInfo === undefined) return [];
  const {fields, computed, sourceCount} = datasetInfo;
  return [...fields, ...(sourceCount > 1 ? [sourceField] : []), ...computed];
}

const bracketed = (filter: string) => (/\bor\b/i.test(filter) ? `(${filter})` : filter);

function joined(filters: readonly string[]): string {
  return filters.length === 1 ? filters.join('') : filters.map(bracketed).join(' and ');
}

/** Looks values up behind the prompt, one question at a time. Until an answer comes, the field's last one stands in. */
function completerFor({explorer, log}: LogContext): (before: string) => Completion[] {
  const known = new Map<string, {containing: string; values: ReturnType<ValuesOf>}>();
  let isAsking = false;
  const lookUp = async (field: string, containing: string) => {
    isAsking = true;
    // Without suggestions the prompt still works, and the filter itself will report what is wrong.
    const values = await log.session.values(log.view, field, containing, {partial: true}).catch(() => []);
    known.set(field, {containing, values});
    isAsking = false;
    explorer.changed();
  };
  return before =>
    completeFilter(before, listedFields(log), (field, containing) => {
      if (!isAsking && known.get(field)?.containing !== containing) void lookUp(field, containing);
      return known.get(field)?.values ?? [];
    });
}

type FilterQuestion = {title: string; initial: string; apply(text: string, control: TaskControl): Promise<void>};

export function askForFilter(context: LogContext, {title, initial, apply}: FilterQuestion): void {
  ask(context.explorer, {
    title,
    initial: initial && `${initial} `,
    example: 'field = value, or any word to look for',
    history: 'filter',
    complete: completerFor(context),
    async submit(text, control) {
      if (text !== '') context.log.datasetInfo?.checkFilter(text);
      await apply(text, control);
    },
  });
}

/** The profile's default filter is edited like any other: taking it out of the text lifts it. */
function withFilter(view: View, text: string, defaultFilter: string | undefined): View {
  const withText = (own: string) => withLastStep(view, {where: own === '' ? [] : [own]});
  if (defaultFilter === undefined) return withText(text);
  if (text === defaultFilter) return withText('');
  const start = `${bracketed(defaultFilter)} and `;
  return text.startsWith(start) ? withText(text.slice(start.length)) : {...withText(text), allRows: true};
}

export const filter = onLog(context => () => {
  const {log} = context;
  const isDrilled = log.view.steps.length > 1;
  const defaultFilter = isDrilled ? undefined : log.datasetInfo?.defaultFilter;
  const initial = joined([...(defaultFilter ? [defaultFilter] : []), ...lastStep(log.view).where]);
  askForFilter(context, {
    title: isDrilled ? 'Filter these rows' : 'Filter',
    initial,
    async apply(text, control) {
      if (text !== initial) await log.show(narrowed(log.stack, withFilter(log.view, text, defaultFilter)), control);
    },
  });
});

export const visitorsOnly = onLog(({explorer, log}) => {
  const {view, datasetInfo} = log;
  const isOfRequests = datasetInfo?.roles.status !== undefined;
  const visitors = isOfRequests ? visitorsFilter(datasetInfo.fields) : undefined;
  if (visitors === undefined) return 'b leaves out bots and static files, in a log of requests.';
  const {where} = lastStep(view);
  const others = where.filter(each => each !== visitors);
  const isOn = others.length < where.length;
  return () =>
    explorer.go(narrowed(log.stack, withLastStep(view, {where: isOn ? others : [...where, visitors]})), {}, () =>
      explorer.tell(
        isOn ? 'Bots and static files count again' : `Left out bots and static files with the filter ${visitors}`,
      ),
    );
});

/** On a figure rather than a log's own value, "like this" means like the row's keys. */
export const filterByCell = (keep: boolean) =>
  onRow(({explorer, log, page}) => {
    if (page.lines) return onRawRow(context => filterByPattern(context, keep))(explorer);
    const {cell, pane, view} = page;
    const cells = cell?.column.field === undefined ? pane.cells.filter(({column}) => column.key) : [cell];
    const likes = (kept: boolean) =>
      cells.flatMap(({column: {field}, value}) => (field === undefined ? [] : cellFilter(field, value, kept)));
    if (likes(keep).length === 0) return 'This cell is not a value of a field. Enter opens its rows, and f filters.';
    return () => {
      const where = [...new Set([...lastStep(view).where, likes(keep).join(keep ? ' and ' : ' or ')])];
      explorer.go(narrowed(log.stack, withLastStep(view, {where})));
    };
  });
