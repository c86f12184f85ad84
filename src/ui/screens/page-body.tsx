import {Box} from 'ink';
import {shownFigures} from '../../render/grid.ts';
import type {ShownFigure} from '../../render/grid.ts';
import {comparedText, leadingFigures} from '../../render/outline.ts';
import {width as widthOf} from '../../render/text.ts';
import {findingsHead} from '../drawing/findings.ts';
import {newestRowsHead} from '../drawing/newest-rows.ts';
import {filled} from '../drawing/theme.ts';
import type {Area, Theme} from '../drawing/theme.ts';
import {panesLines} from '../drawing/panes.ts';
import {cursorLines, noteLines} from '../drawing/notes.ts';
import {FiguresPane, FunnelPane} from '../state/chart-panes.ts';
import type {Page} from '../state/page.ts';
import {Lines, useTheme} from './lines.tsx';
import {figuresOnScreen, summaryHeight, SummaryTable} from './summary-table.tsx';

type Props = Area & {page: Page; focused: boolean; /** Whether findings head it. */ hasHead: boolean};

/** The head takes at most this share of the height. */
const maxHeadShare = 0.36;

/** From this many lines there is room for boxes and blank lines. */
const minHeightForBoxes = 28;

function inLine(figures: readonly ShownFigure[], theme: Theme): string {
  const texts = figures.map(figure => {
    const compared = comparedText(figure);
    return `${theme.faint(figure.label)} ${theme.bold(figure.text)}${compared ? ` ${theme.accent(compared)}` : ''}`;
  });
  return `  ${texts.join('   ')}`;
}

/** The figures above the panes: a line if they fit on one and there is no cursor among them, else a table. */
function summaryOf({page, width, height, focused}: Props, theme: Theme) {
  const {result} = page.answer;
  const [main] = page.panes;
  const boxed = height >= minHeightForBoxes;
  if (main instanceof FiguresPane) {
    const cursor = focused && page.focus === 0 ? main.figures.indexOf(main.position.row) : undefined;
    const times = result.summary.filter(({kind}) => kind === 'time');
    const span = shownFigures({...result, summary: times, comparison: undefined}).map(({text}) => text);
    const table = figuresOnScreen({figures: main.shown, width, boxed, cursor}, boxed || height < 24 ? 1 : 2);
    const more = table.leftOut > 0 ? theme.accent(`${table.leftOut} more ${theme.marks.crumb}`) : '';
    const spanWidth = width - 4 - widthOf(more);
    const line = `  ${theme.faint(theme.fit(theme.phrase(span.join(' → ')), spanWidth))} ${more}`;
    return {table, lines: span.length > 0 || more ? [line] : []};
  }
  // The header counts the rows already, the title the members, and the status line the sources.
  const counted = ['rows', 'members', ...(result.analysis === 'sources' ? ['sources'] : [])];
  const figures = leadingFigures(result).filter(({label, change}) => change || !counted.includes(label));
  const line = inLine(figures, theme);
  const gap = figures.length > 0 && height > 12 ? [''] : [];
  if (widthOf(line) > width) return {table: {figures, width, boxed}, lines: gap};
  return {lines: figures.length > 0 ? [line, ...gap] : []};
}

/** An answer: its figures, its chart or table and any panels, its notes, and what Enter would open. */
export function PageBody(props: Props) {
  const {page, width, height, focused} = props;
  const theme = useTheme();
  const headArea = {width, height: Math.floor(height * maxHeadShare), focused: focused && page.focus < 0};
  const head: string[] = [];
  if (page.isPartial && page.extras.newest) head.push(...newestRowsHead(page.extras.newest, headArea, theme));
  else if (props.hasHead) head.push(...findingsHead(page.extras, headArea, theme));
  if (head.length > (page.panes[0] instanceof FiguresPane ? 2 : 0)) head.push('');
  const {table, lines} = summaryOf(props, theme);
  const remarks = [
    ...cursorLines(page, props, theme).map(line => (focused ? line : '')),
    ...noteLines(page, props, theme),
  ];
  const above = height - head.length - (table ? summaryHeight(table) : 0) - remarks.length;
  const panes = [...lines, ...panesLines(page, {width, height: above - lines.length, focused}, theme)];
  // A funnel is short, and what its keys open reads best right under it.
  const remarksAt = page.pane instanceof FunnelPane ? Math.min(above, panes.length + 1) : above;
  return (
    <Box flexDirection="column">
      <Lines lines={head} width={width} />
      {table && <SummaryTable {...table} />}
      <Lines lines={[...filled(panes, remarksAt), ...remarks]} width={width} />
    </Box>
  );
}
