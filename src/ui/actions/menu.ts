import {setTimeout as sleep} from 'node:timers/promises';
import {lastStep} from '../../query/view.ts';
import type {Item} from '../dialogs/picker.ts';
import type {Move} from '../keys.ts';
import type {MenuFocus} from '../state/explorer.ts';
import {Scroll} from '../state/scroll.ts';
import {pushed, stackTo} from '../state/stack.ts';
import {onLog} from './handler.ts';
import type {LogContext} from './handler.ts';
import {onSameRows} from './sql.ts';

/** Passing over an analysis should not start it. */
const previewDelay = 80;

export function focusMenu({explorer, log}: LogContext): void {
  const current = log.menu.findIndex(({id}) => id === log.view.steps[0].analysis);
  explorer.menuFocus = {cursor: Math.max(0, current), origin: log.stack};
}

function openAnalysis({explorer, log}: LogContext, id: string): void {
  const isOnScreen = log.view.steps.length === 1 && log.view.steps[0].analysis === id;
  explorer.go(isOnScreen ? log.stack : stackTo(log.viewOf(id)));
}

function openOnSameRows({explorer, log}: LogContext, id: string): void {
  explorer.go(lastStep(log.view).analysis === id ? log.stack : pushed(log.stack, onSameRows(log.view, id, {})));
}

/** The analyses for the finder. After a drill each is there twice: for the drilled rows, and for all. */
export function analysisItems(context: LogContext): Item[] {
  const {menu, view} = context.log;
  // Rejected lines are no rows of the log.
  const isDrilled = view.steps.length > 1 && lastStep(view).analysis !== 'rejects';
  return menu.flatMap(({id, title, description: detail}) => {
    const ofAll = {label: title, detail, choose: () => openAnalysis(context, id)};
    if (!isDrilled || id === 'rejects') return [ofAll];
    return [
      {label: `${title} (these rows)`, detail, choose: () => openOnSameRows(context, id)},
      {...ofAll, label: `${title} (all rows)`},
    ];
  });
}

/** Goes from the menu into the analysis under its cursor. */
export function enterAnalysis(context: LogContext, {cursor}: MenuFocus): void {
  const analysis = context.log.menu[cursor];
  if (analysis) openAnalysis(context, analysis.id);
}

/** The result follows the menu's cursor. */
export function moveInMenu(context: LogContext, focus: MenuFocus, move: Move): void {
  const {explorer, log} = context;
  if (move === 'right') return enterAnalysis(context, focus);
  const cursor = new Scroll().after(move, focus.cursor, log.menu.length);
  const analysis = log.menu[cursor];
  if (cursor === focus.cursor || analysis === undefined) return;
  focus.cursor = cursor;
  const stack = stackTo(log.viewOf(analysis.id));
  explorer.tasks.run(analysis.title, async control => {
    await sleep(previewDelay, undefined, control);
    await log.showOrFail(stack, control);
  });
  focus.preview = explorer.tasks.running;
}

export const switchFocus = onLog(context => () => {
  if (context.explorer.menuFocus) context.explorer.menuFocus = undefined;
  else focusMenu(context);
});
