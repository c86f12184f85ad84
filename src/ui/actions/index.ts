import {Picker} from '../dialogs/picker.ts';
import {entriesOf, labelsOf, viewKeys} from '../keys.ts';
import type {Action, Binding} from '../keys.ts';
import type {Explorer} from '../state/explorer.ts';
import {about, help, notUnderstood} from './about.ts';
import {columns, sort, table, topValues} from './columns.ts';
import {compare, dates, shift, zone} from './dates.ts';
import {back, differences, drill, drillDropped, droppedPaths} from './drill.ts';
import {exportView} from './export.ts';
import {extract} from './extract.ts';
import {filter, filterByCell, visitorsOnly} from './filter.ts';
import {onLog} from './handler.ts';
import type {Handler} from './handler.ts';
import {goToTime, nextError, sameRequest, wrap} from './lines.ts';
import {follow, reload, switchEngine} from './log.ts';
import {analysisItems, switchFocus} from './menu.ts';
import {options} from './options.ts';
import {around} from './record.ts';
import {search, searchAgain} from './search.ts';
import {copy, copyCommand, save} from './share.ts';
import {sql} from './sql.ts';
import {openFile} from './start.ts';

const find = onLog(context => () => {
  const {explorer} = context;
  const actions = availableKeys(explorer)
    .filter(([action]) => action !== 'find')
    .map(([action, binding]) => ({
      label: binding.help,
      detail: labelsOf(binding)[0],
      choose: () => perform(explorer, action),
    }));
  explorer.dialog = new Picker({
    title: 'Find an analysis or an action',
    items: [...analysisItems(context), ...actions],
  });
});

const handlers: Record<Action, Handler> = {
  drill,
  drillDropped,
  droppedPaths,
  visitorsOnly,
  around,
  sameRequest,
  nextError: nextError('after'),
  previousError: nextError('before'),
  goToTime,
  wrap,
  back,
  switchFocus,
  dates,
  filter,
  options,
  earlier: shift(-1),
  later: shift(1),
  keep: filterByCell(true),
  drop: filterByCell(false),
  zone,
  search,
  searchNext: searchAgain('after'),
  searchPrevious: searchAgain('before'),
  sort,
  columns,
  topValues,
  table,
  differences,
  compare,
  extract,
  sql,
  about,
  notUnderstood,
  export: exportView,
  copy,
  copyCommand,
  saveView: save,
  follow,
  reload,
  switchEngine,
  openFile,
  find,
  help,
  quit: explorer => () => explorer.host.quit(),
};

/** The keys that would do something now. */
export function availableKeys(explorer: Explorer): [Action, Binding][] {
  return entriesOf(viewKeys).filter(([action]) => typeof handlers[action](explorer) === 'function');
}

export function perform(explorer: Explorer, action: Action): void {
  const effect = handlers[action](explorer);
  if (typeof effect === 'string') explorer.tell(effect);
  else effect();
}
