import {visitorsFilter} from '../../analyses/web/requests.ts';
import type {Field} from '../../query/dataset.ts';
import {sourceName} from '../../query/paths.ts';
import {hasSeveralKinds} from '../../query/sources.ts';
import {counted, formatCount} from '../../query/words.ts';
import {pad, width as widthOf} from '../../render/text.ts';
import {wouldSuitDuckdb} from '../actions/log.ts';
import type {Theme} from '../drawing/theme.ts';
import {shortLabel, viewKeys} from '../keys.ts';
import type {Explorer} from '../state/explorer.ts';
import type {OpenLog} from '../state/open-log.ts';
import {Page} from '../state/page.ts';
import {Lines, useTheme} from './lines.tsx';

/** A phrase of the header. Where room is short, those of low priority are left out. */
type HeaderItem = {text: string | undefined; paint: (text: string) => string; priority: number};

const hidesPattern = (filter: string) => /^pattern != ("([^"]|"")*"|'([^']|'')*'|\S+)$/.test(filter);

/** The long filters that keys write get short names. `f` shows them whole. */
function shownFilters(written: readonly string[], fields: readonly Field[] = []): string[] {
  const filters = written.map(filter => (filter === visitorsFilter(fields) ? 'no bots or static files' : filter));
  const hidden = filters.filter(hidesPattern).length;
  return [
    ...filters.filter(filter => !hidesPattern(filter)),
    ...(hidden > 0 ? [`${counted(hidden, 'pattern')} hidden`] : []),
  ];
}

function itemsOf({view, page, datasetInfo}: OpenLog, maxNameWidth: number, theme: Theme): HeaderItem[] {
  const answer = page instanceof Page ? page.answer : undefined;
  const name = sourceName(view.source);
  // The profile of a mixed folder is only that of its largest logs.
  const profile = datasetInfo && !hasSeveralKinds(datasetInfo.dataset) ? datasetInfo.profile.name : undefined;
  const dates = (answer?.datasetInfo.dateLabel ?? view.date)?.replace(/^((\d{4}-\d\d-\d\d) [\d:]+\.\.)\2 /, '$1');
  const compared = answer?.result.comparison?.date;
  const filters = [
    ...shownFilters(
      view.steps.flatMap(({where}) => where),
      datasetInfo?.fields,
    ),
    answer?.datasetInfo.defaultFilter,
  ];
  return [
    {text: theme.cut(theme.phrase(name), maxNameWidth), paint: theme.bold, priority: 2},
    {text: profile === name ? undefined : profile, paint: theme.faint, priority: 0},
    {text: view.source.engine, paint: theme.faint, priority: 0},
    {text: dates, paint: theme.accent, priority: 2},
    {text: compared && `vs ${compared}`, paint: theme.accent, priority: 2},
    {text: datasetInfo?.zone, paint: theme.faint, priority: 1},
    ...filters.map(text => ({text, paint: theme.warning, priority: 2})),
  ];
}

function countOf({page}: OpenLog): string {
  if (!(page instanceof Page)) return '';
  const {scopeRows, datedRows} = page.answer;
  const isFiltered = scopeRows < datedRows && page.view.steps.length === 1;
  const count = isFiltered ? `${formatCount(scopeRows)} of ${counted(datedRows, 'row')}` : counted(scopeRows, 'row');
  return page.isPartial ? `${count} so far` : count;
}

/** What the figures leave out, after the key that leads to it. */
function coverageText({page}: OpenLog, columns: number, theme: Theme): string {
  if (!(page instanceof Page)) return '';
  const {badLines, unreadFiles} = page.answer.datasetInfo.coverage;
  const isShort = columns < (badLines > 0 && unreadFiles.length > 0 ? 120 : 76);
  const facts = [
    badLines > 0 && (isShort ? counted(badLines, 'bad line') : `${formatCount(badLines)} not understood`),
    unreadFiles.length > 0 &&
      (isShort ? counted(unreadFiles.length, 'bad log') : `${counted(unreadFiles.length, 'log')} not read whole`),
  ].filter(Boolean);
  return facts.length > 0
    ? `${theme.bold(theme.bad(shortLabel(viewKeys.notUnderstood)))} ${theme.bad(facts.join(', '))}`
    : '';
}

function headerLine(explorer: Explorer, log: OpenLog, columns: number, theme: Theme): string {
  const right = [
    wouldSuitDuckdb(log) && `${theme.accent(shortLabel(viewKeys.switchEngine))} ${theme.faint('DuckDB')}`,
    coverageText(log, columns, theme),
    explorer.following && theme.good(`${theme.marks.live} following`),
    countOf(log),
  ]
    .filter(Boolean)
    .join('  ');
  const room = columns - widthOf(right) - 4;
  const items = itemsOf(log, Math.floor(room * 0.45), theme);
  const withPriority = (minPriority: number) =>
    items
      .flatMap(({text, paint, priority}) => (text && priority >= minPriority ? paint(theme.phrase(text)) : []))
      .join(theme.faint(` ${theme.marks.dot} `));
  const left = [0, 1].map(withPriority).find(line => widthOf(line) <= room) ?? withPriority(2);
  return ` ${pad(theme.cut(left, room), room)}  ${right}`;
}

/** What is being looked at: the log, its dates and filters, and how many rows that leaves. */
export function Header({explorer, width}: {explorer: Explorer; width: number}) {
  const theme = useTheme();
  const {log} = explorer;
  const welcome = ` ${theme.bold('logdrill')}  ${theme.faint('Enter on any number leads to the rows behind it')}`;
  return <Lines lines={[log ? headerLine(explorer, log, width, theme) : welcome]} width={width} />;
}
