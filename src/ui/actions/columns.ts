import {lastStep, withLastStep} from '../../query/view.ts';
import {Checklist, Picker} from '../dialogs/picker.ts';
import type {Choice} from '../dialogs/picker.ts';
import {ListPane} from '../state/list-panes.ts';
import {RowsPane} from '../state/rows-pane.ts';
import {pushed, replaced} from '../state/stack.ts';
import {onPage, onRow} from './handler.ts';
import type {PageContext} from './handler.ts';
import {fieldChoices} from './options.ts';
import {onSameRows} from './sql.ts';

/** Largest first for figures, A to Z for the rest; then the reverse; then the analysis's own order again. */
export const sort = onRow(({explorer, log, page}) => {
  const {pane, view} = page;
  const {column} = pane;
  if (page.record || page.focus !== 0 || column === undefined) return 'There is no column to sort by here.';
  const [up, down] = [column.name, `-${column.name}`];
  const isFigure = pane.columns[pane.position.column]?.alignment === 'right';
  const isTimeOrder = column.name === '_time';
  const orders = isFigure || isTimeOrder ? [down, up] : [up, down];
  const next = orders[orders.indexOf(lastStep(view).sort ?? '') + 1];
  return () =>
    explorer.go(replaced(log.stack, withLastStep(view, {sort: next})), {}, sorted => {
      sorted.showAsTable(true);
      sorted.pane.position = {...pane.position, row: 0};
    });
});

export const columns = onPage(({explorer, log, page, answer}) => () => {
  const names = ({result}: typeof answer) => result.columns.map(({name}) => name);
  const whole = withLastStep(page.view, {fields: undefined});
  explorer.tasks.run('Working', async control => {
    const hidesSome = lastStep(page.view).fields !== undefined;
    const all = names(hidesSome ? await log.session.answer(whole, {...control, limit: 1}) : answer);
    control.signal.throwIfAborted();
    explorer.dialog = new Checklist({
      title: 'Columns',
      items: all.map(label => ({label})),
      current: page.panes[0].column?.name,
      ticked: names(answer),
      apply(ticked) {
        const shown = all.filter(name => ticked.includes(name));
        if (shown.length === 0) return explorer.warn('At least one column has to stay.');
        const fields = shown.length < all.length ? shown.join(',') : undefined;
        explorer.go(replaced(log.stack, withLastStep(page.view, {fields})));
      },
    });
  });
});

/** Who is behind the rows is the usual question, so the user's field comes first. The written time comes last. */
function rankingChoices(context: PageContext): Choice[] {
  const {roles, dataset} = context.answer.datasetInfo;
  const rank = ({label}: Choice) =>
    label === 'ip' ? 0 : label === roles.user?.name ? 1 : label === dataset.tables.log.timeField ? 3 : 2;
  return fieldChoices(context).sort((a, b) => rank(a) - rank(b));
}

const isSlot = (name: string) => /^slot\d+$/.test(name);

/** A line has no columns, so each field is offered with its value there: slots first, and those without one last. */
function pickFromLine(context: PageContext, pane: RowsPane, show: (field: string) => void): void {
  const {explorer} = context;
  const choices = rankingChoices(context);
  const slots = choices.map(({label}) => label).filter(isSlot);
  explorer.tasks.run('Working', async ({signal}) => {
    const row = pane.pagedRow;
    const slotValues = row && slots.length > 0 ? await pane.window.pager.valuesOf(row, slots, signal) : [];
    const valueOf = (name: string) =>
      (isSlot(name) ? slotValues[slots.indexOf(name)] : pane.valueAt(pane.position.row, name)) ?? null;
    const rank = (name: string) => (isSlot(name) ? 0 : valueOf(name) === null ? 2 : 1);
    const items = choices
      .filter(({label}) => !isSlot(label) || valueOf(label) !== null)
      .sort((a, b) => rank(a.label) - rank(b.label))
      .map(({label}) => ({label, detail: String(valueOf(label) ?? '').slice(0, 200), choose: () => show(label)}));
    signal.throwIfAborted();
    explorer.dialog = new Picker({title: 'Top values of', items});
  });
}

export const topValues = onPage(context => () => {
  const {explorer, log, page} = context;
  const show = (by: string) => explorer.go(pushed(log.stack, onSameRows(page.view, 'top', {by})));
  const field = page.cell?.column.field;
  const {pane} = page;
  if (page.lines && pane instanceof RowsPane) return pickFromLine(context, pane, show);
  const isShownAlready = lastStep(page.view).analysis === 'top' || pane instanceof ListPane;
  if (field !== undefined && !isShownAlready) return show(field);
  const items = rankingChoices(context).map(choice => ({...choice, choose: () => show(choice.label)}));
  explorer.dialog = new Picker({title: 'Top values of', items});
});

export const table = onRow(({page}) => {
  const {pane} = page;
  if (page.hasChart) return () => page.showAsTable();
  if (!(pane instanceof RowsPane) || !pane.lineView || page.record) return 'This view is a table already.';
  const {display} = pane.lineView;
  return () => {
    display.grid = !display.grid;
    pane.position.column = 0;
  };
});
