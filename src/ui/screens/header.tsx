import {sourceName} from '../../query/paths.ts';
import {counted, formatCount} from '../../query/words.ts';
import {pad, width as widthOf} from '../../render/text.ts';
import {wouldSuitDuckdb} from '../actions/log.ts';
import type {Look} from '../drawing/look.ts';
import {shortLabel, viewKeys} from '../keys.ts';
import type {Explorer} from '../state/explorer.ts';
import type {OpenLog} from '../state/open-log.ts';
import {Page} from '../state/page.ts';
import {Lines, useLook} from './lines.tsx';

/** A phrase of the header. Where room is short, the least needed go first. */
type Part = {text: string | undefined; paint: (text: string) => string; need: number};

function partsOf({view, page, setting}: OpenLog, longestName: number, look: Look): Part[] {
  const answer = page instanceof Page ? page.answer : undefined;
  const [name, profile] = [sourceName(view.source), setting?.profile.name];
  const compared = answer?.result.comparison?.date;
  const filters = [...view.steps.flatMap(({where}) => where), answer?.datasetInfo.defaultFilter];
  return [
    {text: look.cut(look.phrase(name), longestName), paint: look.bold, need: 2},
    {text: profile === name ? undefined : profile, paint: look.faint, need: 0},
    {text: view.source.engine, paint: look.faint, need: 0},
    {text: answer?.datasetInfo.dateLabel ?? view.date, paint: look.accent, need: 2},
    {text: compared && `vs ${compared}`, paint: look.accent, need: 2},
    {text: setting?.zone, paint: look.faint, need: 1},
    ...filters.map(text => ({text, paint: look.warning, need: 2})),
  ];
}

function countOf({page}: OpenLog): string {
  if (!(page instanceof Page)) return '';
  const {scopeRows, datedRows} = page.answer;
  const isFiltered = scopeRows < datedRows && page.view.steps.length === 1;
  return isFiltered ? `${formatCount(scopeRows)} of ${counted(datedRows, 'row')}` : counted(scopeRows, 'row');
}

function headerLine(explorer: Explorer, log: OpenLog, columns: number, look: Look): string {
  const right = [
    wouldSuitDuckdb(log) && `${look.accent(shortLabel(viewKeys.switchEngine))} ${look.faint('DuckDB')}`,
    explorer.following && look.good(`${look.marks.live} following`),
    countOf(log),
  ]
    .filter(Boolean)
    .join('  ');
  const room = columns - widthOf(right) - 4;
  const parts = partsOf(log, Math.floor(room * 0.45), look);
  const withNeed = (least: number) =>
    parts
      .flatMap(({text, paint, need}) => (text && need >= least ? paint(look.phrase(text)) : []))
      .join(look.faint(` ${look.marks.dot} `));
  const left = [0, 1].map(withNeed).find(line => widthOf(line) <= room) ?? withNeed(2);
  return ` ${pad(look.cut(left, room), room)}  ${right}`;
}

/** What is being looked at: the log, its dates and filters, and how many rows that leaves. */
export function Header({explorer, width}: {explorer: Explorer; width: number}) {
  const look = useLook();
  const {log} = explorer;
  const welcome = ` ${look.bold('logdrill')}  ${look.faint('Enter on any number leads to the rows behind it')}`;
  return <Lines lines={[log ? headerLine(explorer, log, width, look) : welcome]} width={width} />;
}
