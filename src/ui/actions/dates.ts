import {UsageError} from '../../query/errors.ts';
import {shiftDate} from '../../query/time/period.ts';
import type {View} from '../../query/view.ts';
import {zoneNames} from '../../query/time/zone.ts';
import {Calendar} from '../dialogs/calendar.ts';
import {Picker} from '../dialogs/picker.ts';
import {FailedPage} from '../state/page.ts';
import {popped, redated, rescoped} from '../state/stack.ts';
import type {Stack} from '../state/stack.ts';
import {ask} from './ask.ts';
import {onLog} from './handler.ts';
import type {LogContext} from './handler.ts';

const hasDates = ({date, from, to}: View) => (date ?? from ?? to) !== undefined;

const allDates = {date: undefined, from: undefined, to: undefined, compare: undefined};

function datedStack({log}: LogContext, date: string | undefined) {
  return redated(log.stack, date === undefined ? allDates : {...allDates, date, compare: log.view.compare});
}

/** The row that was drilled into may not exist on other dates. The view that listed it then takes its place. */
function goToDates({explorer, log}: LogContext, stack: Stack): void {
  explorer.menuFocus = undefined;
  explorer.tasks.run('Working', async control => {
    await log.showOrFail(stack, control);
    while (log.page instanceof FailedPage && log.page.error instanceof UsageError && log.view.steps.length > 1) {
      const above = popped(log.stack);
      if (above === undefined) return;
      await log.showOrFail(above, control);
      explorer.tell('These dates have no such row, so this is the view above');
    }
  });
}

function askForDates(context: LogContext): void {
  ask(context.explorer, {
    title: 'Dates',
    example: '2019-11-17, 2019-11, 2019-11-01..2019-11-07, 30m or 7d',
    submit: (text, control) => context.log.show(datedStack(context, text || undefined), control),
  });
}

export const dates = onLog(context => () => {
  const {explorer, log} = context;
  explorer.tasks.run('Counting days', async control => {
    const days = await log.session.days({...log.view, ...allDates}, control);
    control.signal.throwIfAborted();
    if (days.length === 0) return explorer.warn('No row has a time, so there are no dates. --time names the field.');
    explorer.dialog = new Calendar({
      days,
      date: log.datasetInfo?.date,
      pick: date => goToDates(context, datedStack(context, date)),
      type: () => askForDates(context),
    });
  });
});

/** From all dates, either direction starts at the latest day. */
export const shift = (direction: 1 | -1) =>
  onLog(context => {
    const {view, datasetInfo} = context.log;
    const date =
      datasetInfo?.date === undefined && !hasDates(view)
        ? 'latest'
        : datasetInfo?.date && shiftDate(datasetInfo.date, direction);
    if (!date) return 'These dates have no period before or after them. d picks others.';
    return () => goToDates(context, datedStack(context, date));
  });

/** With the period before; then with what is usual; then with nothing. */
export const compare = onLog(({explorer, log}) => () => {
  const {view} = log;
  if (view.compare === 'previous') {
    return explorer.go(rescoped(log.stack, {compare: 'usual'}), {}, () =>
      explorer.tell('Compared with what is usual; p again stops comparing'),
    );
  }
  if (view.compare !== undefined) return explorer.go(rescoped(log.stack, {compare: undefined}));
  if (hasDates(view)) {
    return explorer.go(rescoped(log.stack, {compare: 'previous'}), {}, () =>
      explorer.tell('Compared with the period before; p again compares with what is usual'),
    );
  }
  explorer.go(rescoped(log.stack, {date: 'latest', compare: 'previous'}), {}, () =>
    explorer.tell('All dates have nothing before them, so this is the latest day'),
  );
});

export const zone = onLog(({explorer, log}) => () => {
  const item = (tz: string | undefined) => ({
    label: tz ?? 'Default',
    detail: tz === undefined ? "the profile's zone, else this machine's" : undefined,
    choose: () => goToDates({explorer, log}, rescoped(log.stack, {tz})),
  });
  explorer.dialog = new Picker({
    title: 'Time zone',
    items: [undefined, ...zoneNames()].map(item),
    current: log.view.tz,
  });
});
