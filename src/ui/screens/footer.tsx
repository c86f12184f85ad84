import {width as widthOf} from '../../render/text.ts';
import {availableKeys} from '../actions/index.ts';
import {optionsOf} from '../actions/options.ts';
import {moveKeys, shortLabel, viewKeys} from '../keys.ts';
import type {Action, Binding} from '../keys.ts';
import type {Explorer} from '../state/explorer.ts';
import {PatternsPane} from '../state/list-panes.ts';
import {Page} from '../state/page.ts';
import {TreePane} from '../state/tree-pane.ts';
import {Lines, useTheme} from './lines.tsx';

type Hints = {/** In the order in which they get room. */ usual: Binding[]; always: Binding[]};

const unfold = {...moveKeys.right, shownAs: 'l', hint: 'unfold'};

/** Keys that work here but are seldom the next step, and so get room last. */
function minorActions({log}: Explorer): Action[] {
  const page = log?.page;
  if (log === undefined || !(page instanceof Page)) return [];
  const actions: Action[] = ['droppedPaths', 'earlier', 'keep', 'openFile', 'goToTime', 'nextError'];
  if (optionsOf(log).length === 0) actions.push('options');
  if (page.view.steps.length > 1 || page.record) actions.push('switchFocus', 'dates');
  if (page.record) actions.push('filter', 'export', 'search', 'sort');
  else actions.push('around', 'copy');
  if (page.hasChart) actions.push('search', 'sort');
  return actions;
}

/** Keys that are the usual next step here, and so get room first. Nothing else says how to split a figure by a field. */
function majorActions({log}: Explorer): Action[] {
  const canSplit = log !== undefined && optionsOf(log).some(({name}) => name === 'by');
  return canSplit ? ['drill', 'drillDropped', 'options'] : [];
}

/** What a reader needs most comes first. */
function lineHints(explorer: Explorer): Binding[] {
  const available = new Map(availableKeys(explorer));
  const hint = (action: Action, change: Partial<Binding> = {}) =>
    available.has(action) ? [{...viewKeys[action], ...change}] : [];
  return [
    unfold,
    ...hint('nextError'),
    ...hint('drop', {hint: 'hide'}),
    ...(['search', 'around', 'goToTime', 'sameRequest'] as const).flatMap(action => hint(action)),
    ...hint('keep', {shownAs: '=', hint: 'only'}),
    ...(['filter', 'wrap'] as const).flatMap(action => hint(action)),
    ...hint('topValues', {hint: 'top'}),
    ...hint('table', {hint: 'grid'}),
    ...(['drill', 'back', 'dates'] as const).flatMap(action => hint(action)),
  ];
}

function hinted(explorer: Explorer): Hints {
  const {dialog, tasks, menuFocus, log} = explorer;
  const {back, help, quit, switchFocus} = viewKeys;
  if (tasks.isSlow || (log && log.page === undefined)) return {usual: [{...back, hint: 'cancel'}], always: [quit]};
  if (dialog) {
    const {close, ...others} = dialog.keys;
    return {usual: Object.values(others), always: close ? [close] : []};
  }
  if (log?.page instanceof Page && log.page.lines && !log.page.isEmpty && !menuFocus) {
    return {usual: lineHints(explorer), always: [help, quit]};
  }
  const hide = log?.page instanceof Page && log.page.pane instanceof PatternsPane && !menuFocus;
  const [major, minor] = [majorActions(explorer), minorActions(explorer)];
  const rank = (action: Action) => Number(minor.includes(action)) - Number(major.includes(action));
  const usual = availableKeys(explorer)
    .sort(([a], [b]) => rank(a) - rank(b))
    .map(([, binding]) => (binding === switchFocus && menuFocus ? {...binding, hint: 'result'} : binding))
    .filter(binding => binding !== help && binding !== quit);
  const inRecord = log?.page instanceof Page && log.page.record && !menuFocus;
  const inTree = log?.page instanceof Page && log.page.pane instanceof TreePane && !menuFocus;
  return {
    usual: [
      ...(inRecord ? [moveKeys.right] : inTree ? [unfold] : hide ? [{...viewKeys.drop, hint: 'hide'}] : []),
      ...usual,
    ],
    always: [help, quit],
  };
}

export function Footer({explorer, width}: {explorer: Explorer; width: number}) {
  const theme = useTheme();
  const {usual, always} = hinted(explorer);
  const textOf = (bindings: Binding[]) =>
    bindings.map(binding => ` ${theme.bold(theme.accent(shortLabel(binding)))} ${binding.hint} `).join('');
  const shown = usual.filter(({hint}) => hint);
  while (shown.length > 0 && widthOf(textOf([...shown, ...always])) > width + 1) shown.pop();
  return <Lines lines={[textOf([...shown, ...always]).trimEnd()]} width={width} />;
}
