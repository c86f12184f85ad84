/** The key table. Dispatch, the footer, the finder, the help screen and the reference page all read it. */

export type Binding = {
  /** Names as the decoder gives them. The footer shows the first. */
  keys: readonly string[];
  help: string;
  /** The word beside the key in the footer. Without one the footer leaves the key out. */
  hint?: string;
  /** Stands for the keys in the footer, where one hint covers a pair of bindings. */
  shownAs?: string;
};

export type Bindings<Action extends string = string> = Record<Action, Binding>;

export const moveKeys = {
  up: {keys: ['up', 'k'], help: 'Up'},
  down: {keys: ['down', 'j'], help: 'Down'},
  left: {keys: ['left', 'h'], help: 'Left; fold; the record before'},
  right: {keys: ['right', 'l'], hint: 'previous/next', shownAs: 'h l', help: 'Right; unfold; the next record'},
  pageUp: {keys: ['pageup', 'ctrl+b'], help: 'A page up'},
  pageDown: {keys: ['pagedown', 'ctrl+f', 'space'], help: 'A page down'},
  top: {keys: ['g', 'home'], help: 'To the first row'},
  bottom: {keys: ['G', 'end'], help: 'To the last row'},
} satisfies Bindings;

const drillKeys = {
  drill: {keys: ['enter'], hint: 'open', help: 'Open what is behind the figure or row'},
  drillDropped: {keys: ['x'], hint: 'dropped', help: "Open a funnel step's drop-outs"},
  droppedPaths: {keys: ['X'], hint: 'instead', help: 'Show where those drop-outs went instead'},
  back: {keys: ['escape', 'backspace'], hint: 'back', help: 'Go back, or cancel what is running'},
  switchFocus: {keys: ['tab', 'shift+tab'], hint: 'menu', help: 'Switch between the menu and the result'},
} satisfies Bindings;

const readingKeys = {
  nextError: {keys: ['>', '.'], hint: 'errors', shownAs: '< >', help: 'The next error'},
  previousError: {keys: ['<', ','], help: 'The error before'},
  goToTime: {keys: ['T'], hint: 'time', help: 'Go to a time'},
  around: {keys: ['a'], hint: 'around', help: 'Show what was logged around this row'},
  sameRequest: {keys: ['R'], hint: 'request', help: 'Show the rows of this request or trace'},
  wrap: {keys: ['W'], hint: 'wrap', help: 'Wrap long lines, or stop'},
} satisfies Bindings;

const narrowKeys = {
  dates: {keys: ['d'], hint: 'dates', help: 'Pick dates from a calendar'},
  filter: {keys: ['f'], hint: 'filter', help: 'Edit the filter'},
  visitorsOnly: {keys: ['b'], hint: 'bots', help: 'Leave out bots and static files, or stop'},
  options: {keys: ['o'], hint: 'options', help: "Set the analysis's options"},
  earlier: {keys: ['['], hint: 'period', shownAs: '[ ]', help: 'The day or period before'},
  later: {keys: [']'], help: 'The day or period after'},
  keep: {keys: ['='], hint: 'keep/drop', shownAs: '= -', help: 'Keep only rows like this cell or line'},
  drop: {keys: ['-'], help: 'Hide rows like this cell or line'},
  zone: {keys: ['z'], help: 'Pick the time zone'},
} satisfies Bindings;

const lookKeys = {
  search: {keys: ['/'], hint: 'search', help: 'Search the rows'},
  searchNext: {keys: ['n'], help: 'The next match'},
  searchPrevious: {keys: ['N'], help: 'The match before'},
  sort: {keys: ['s'], hint: 'sort', help: 'Sort by this column; again to reverse'},
  columns: {keys: ['c'], help: 'Show or hide columns'},
  topValues: {keys: ['t'], help: 'Top values of this column'},
  table: {keys: ['v'], hint: 'table/chart', help: 'Switch from a chart or lines to a table, or back'},
  differences: {keys: ['w'], hint: 'why', help: 'What is different about these rows'},
  compare: {keys: ['p'], help: 'Compare with the period before; again, with the usual'},
  extract: {keys: ['+'], help: 'Extract fields from the message by a pattern'},
  sql: {keys: [';'], help: 'Ask in SQL'},
  notUnderstood: {keys: ['!'], help: 'Lines not understood, and damaged files'},
  about: {keys: ['i'], help: 'About this log: notes, roles and files'},
} satisfies Bindings;

const outputKeys = {
  export: {keys: ['e'], hint: 'export', help: 'Export to a file'},
  copy: {keys: ['y'], hint: 'copy', help: 'Copy the cell; again for the whole row'},
  copyCommand: {keys: ['Y'], help: 'Copy the command that prints this view'},
  saveView: {keys: ['S'], help: 'Save this view under a name'},
} satisfies Bindings;

const logKeys = {
  follow: {keys: ['F'], help: 'Follow the files as they grow, or stop'},
  reload: {keys: ['r'], help: 'Read the files again'},
  switchEngine: {keys: ['D'], help: 'Switch a very large log to DuckDB, or back'},
  openFile: {keys: ['O'], hint: 'open a file', help: 'Open another file or folder'},
  find: {keys: [':'], hint: 'find', help: 'Find any analysis or action by name'},
  help: {keys: ['?'], hint: 'help', help: 'Show the keys'},
  quit: {keys: ['q'], hint: 'quit', help: 'Quit'},
} satisfies Bindings;

/** In the order in which the footer gives them room. */
export const viewKeys = {...drillKeys, ...narrowKeys, ...outputKeys, ...lookKeys, ...readingKeys, ...logKeys};

export const anywhereKeys = {
  interrupt: {keys: ['ctrl+c'], help: 'Quit at once'},
  suspend: {keys: ['ctrl+z'], help: 'Suspend to the shell'},
  redraw: {keys: ['ctrl+l'], help: 'Draw the screen again'},
} satisfies Bindings;

export const calendarKeys = {
  pick: {keys: ['enter'], hint: 'pick', help: 'Pick the day, month or range'},
  range: {keys: ['space'], hint: 'range', help: 'Start a range here'},
  preset: {keys: [...'1234567'], hint: 'preset', shownAs: '1-7', help: 'Pick a preset'},
  zoom: {keys: ['tab', 'shift+tab'], hint: 'days/months', help: 'Switch between days and months'},
  month: {keys: ['m'], hint: 'month', help: 'Pick the whole month'},
  year: {keys: ['y'], hint: 'year', help: 'Pick the whole year'},
  type: {keys: ['/'], hint: 'type', help: 'Type the dates'},
  earlier: {keys: ['['], help: 'The nearest earlier day with rows'},
  later: {keys: [']'], help: 'The nearest later day with rows'},
  close: {keys: ['escape', 'q', 'd'], hint: 'close', help: 'Close the calendar'},
} satisfies Bindings;

export const listKeys = {
  accept: {keys: ['enter'], hint: 'choose', help: 'Choose from a list; typing narrows it'},
  up: {keys: ['up', 'ctrl+p'], help: "Up the list, or a prompt's history"},
  down: {keys: ['down', 'ctrl+n'], help: 'Down the list'},
  pageUp: {keys: ['pageup'], help: 'A page up the list'},
  pageDown: {keys: ['pagedown'], help: 'A page down the list'},
  close: {keys: ['escape'], hint: 'close', help: 'Close without a change'},
} satisfies Bindings;

const tickKeys = {
  tick: {keys: ['space', 'tab'], hint: 'tick', help: 'Tick one of several'},
  tickAll: {keys: ['ctrl+a'], hint: 'all/none', help: 'Tick all or none'},
} satisfies Bindings;

export const checklistKeys = {...tickKeys, ...listKeys, accept: {...listKeys.accept, hint: 'apply'}};

const completeKeys = {
  complete: {keys: ['tab'], hint: 'complete', help: 'Complete the word in a prompt'},
} satisfies Bindings;

export const promptKeys = {
  ...listKeys,
  ...completeKeys,
  accept: {...listKeys.accept, hint: 'apply'},
  up: {...listKeys.up, hint: 'history'},
};

export const editKeys = {
  left: {keys: ['left', 'ctrl+b'], help: 'A character left'},
  right: {keys: ['right', 'ctrl+f'], help: 'A character right'},
  start: {keys: ['home', 'ctrl+a'], help: 'To the start of the line'},
  end: {keys: ['end', 'ctrl+e'], help: 'To the end of the line'},
  eraseLeft: {keys: ['backspace'], help: 'Erase to the left'},
  eraseRight: {keys: ['delete', 'ctrl+d'], help: 'Erase to the right'},
  eraseWord: {keys: ['ctrl+w'], help: 'Erase the word before'},
  eraseToStart: {keys: ['ctrl+u'], help: 'Erase to the start'},
  eraseToEnd: {keys: ['ctrl+k'], help: 'Erase to the end'},
} satisfies Bindings;

export const viewerKeys = {
  ...moveKeys,
  right: {...moveKeys.right, hint: undefined},
  down: {...moveKeys.down, hint: 'scroll', shownAs: 'j k'},
  close: {keys: ['escape', 'q', 'enter', '?', 'i'], hint: 'close', help: 'Close'},
} satisfies Bindings;

export type Move = keyof typeof moveKeys;
export type Action = keyof typeof viewKeys;

export const keySections: {title: string; bindings: Binding[]}[] = [
  {title: 'Drilling', bindings: drillKeys},
  {title: 'Dates and filters', bindings: narrowKeys},
  {title: 'Reading rows', bindings: readingKeys},
  {title: 'Looking closer', bindings: lookKeys},
  {title: 'Taking it with you', bindings: outputKeys},
  {title: 'The log and the program', bindings: {...logKeys, ...anywhereKeys}},
  {title: 'Moving', bindings: moveKeys},
  {title: 'In the calendar', bindings: calendarKeys},
  {title: 'In lists and prompts', bindings: {...listKeys, ...tickKeys, ...completeKeys}},
  {title: 'Editing a line', bindings: editKeys},
].map(({title, bindings}) => ({title, bindings: Object.values(bindings)}));

export function entriesOf<Name extends string>(bindings: Bindings<Name>): [Name, Binding][] {
  return Object.entries(bindings) as [Name, Binding][];
}

export function actionFor<Name extends string>(bindings: Bindings<Name>, key: {name: string}): Name | undefined {
  return entriesOf(bindings).find(([, {keys}]) => keys.includes(key.name))?.[0];
}

const keyLabels: Record<string, string> = {escape: 'esc', pageup: 'pgup', pagedown: 'pgdn'};

/** A binding's keys as people write them. */
export function labelsOf({keys, shownAs}: Binding): string[] {
  return keys.length > 3 && shownAs ? [shownAs] : keys.map(key => keyLabels[key] ?? key);
}

/** The one label that stands for a binding where room is short. */
export function shortLabel(binding: Binding): string {
  return binding.shownAs ?? labelsOf(binding)[0] ?? '';
}
