// Lays out a page's panes. Narrow rankings are grouped side by side into rows. Each row has a minimum and a maximum
// height: as many rows as fit around the focused one get their minimum, and the spare lines are shared evenly.

import {lastStep} from '../../query/view.ts';
import {FiguresPane, LinePane} from '../state/chart-panes.ts';
import {ListPane} from '../state/list-panes.ts';
import type {Page} from '../state/page.ts';
import type {Pane} from '../state/pane.ts';
import {filled} from './theme.ts';
import type {Area, Theme} from './theme.ts';
import {chartHeights, paneLines} from './pane.ts';

type Heights = {min: number; max: number};

/** Panes that are drawn side by side, under some lines of their own: a title, and maybe a blank line above it. */
type PaneRow = Heights & {panes: Pane[]; headingLines: number};

const minRankingWidth = 40;
/** Text longer than this, such as a message, says nothing in a part of the width. */
const maxWidthSideBySide = 80;
const minRowsShown = 3;
/** From this many lines, rows of panes have a blank line between them. */
const minHeightForGaps = 20;

/** A chart that would lose its axis is left out, until the cursor goes to it. */
function makesWay(pane: Pane, page: Page, height: number): boolean {
  return pane instanceof LinePane && height < chartHeights.min && pane !== page.pane && pane !== page.panes[0];
}

function paneRowsOf(page: Page, {width, height}: Area): PaneRow[] {
  const groups: Pane[][] = [];
  const isNarrow = (pane: Pane) => page.isRanking(pane) && Math.max(...pane.cellWidths) <= maxWidthSideBySide;
  for (const pane of page.panes.filter(
    each => !(each instanceof FiguresPane) && each.count > 0 && !makesWay(each, page, height),
  )) {
    const last = groups.at(-1) ?? [];
    const joins = [...last, pane].every(isNarrow) && (last.length + 1) * minRankingWidth <= width;
    if (joins && last.length > 0) last.push(pane);
    else groups.push([pane]);
  }
  return groups.map((panes, at) => {
    // A chart ends in a line that is mostly blank.
    const hasGap = height >= minHeightForGaps && !(groups[at - 1]?.[0] instanceof LinePane);
    const headingLines = panes.includes(page.panes[0]) ? 0 : 1 + Number(hasGap);
    const rows = Math.max(...panes.map(({count}) => count));
    const header = Number(!panes.some(pane => page.isRanking(pane) || pane instanceof ListPane));
    const {min, max} =
      panes[0] instanceof LinePane ? chartHeights : {min: Math.min(minRowsShown, rows) + header, max: rows + header};
    return {panes, headingLines, min: min + headingLines, max: max + headingLines};
  });
}

/** Shares lines among as many rows of panes as fit around the focused one. The others get none. */
function shareHeight(rows: readonly Heights[], focus: number, room: number): number[] {
  if (rows.length === 1) return [room];
  const needed = (from: number, to: number) => rows.slice(from, to + 1).reduce((sum, {min}) => sum + min, 0);
  let [first, last] = [0, focus];
  while (first < focus && needed(first, focus) > room) first++;
  while (last + 1 < rows.length && needed(first, last + 1) <= room) last++;

  const withExtra = (extra: number) =>
    rows.map(({min, max}, at) => (at < first || at > last ? 0 : Math.min(max, min + extra, room)));
  const total = (heights: number[]) => heights.reduce((sum, height) => sum + height, 0);
  let extra = room;
  while (extra > 0 && total(withExtra(extra)) > room) extra--;
  return withExtra(extra);
}

function paneRowLines(page: Page, row: PaneRow, options: Area & {focused: boolean}, theme: Theme): string[] {
  const {roles} = page.answer.datasetInfo;
  const width = Math.floor(options.width / row.panes.length);
  const columns = row.panes.map(pane => {
    const focused = options.focused && pane === page.pane;
    const title = theme.bold(theme.phrase(pane.result.title));
    const heading = ['', `  ${focused ? theme.accent(title) : title}`].slice(2 - row.headingLines);
    const grid = {
      width,
      height: options.height - heading.length,
      focused,
      headless: page.isRanking(pane),
      sort: pane === page.panes[0] ? lastStep(page.view).sort : undefined,
      search: page.highlight,
      severities: [roles.level?.name, roles.status?.name],
    };
    return [...heading, ...paneLines(pane, grid, theme)];
  });
  if (columns.length === 1) return columns.flat();
  const height = Math.max(...columns.map(lines => lines.length));
  return filled([], height).map((_, at) => columns.map(lines => theme.fit(lines[at] ?? '', width)).join(''));
}

/** A page's table or chart and its panels. If they do not all fit, they scroll to the one that has the cursor. */
export function panesLines(page: Page, options: Area & {focused: boolean}, theme: Theme): string[] {
  const paneRows = paneRowsOf(page, options);
  const focus = paneRows.findIndex(({panes}) => panes.includes(page.pane));
  const heights = shareHeight(paneRows, Math.max(0, focus), options.height);
  page.panesBelow = paneRows.slice(heights.findLastIndex(Boolean) + 1).flatMap(({panes}) => panes).length;
  page.panesBelow += page.panes.slice(page.focus + 1).filter(pane => makesWay(pane, page, options.height)).length;
  return paneRows.flatMap((row, at) => {
    const height = heights[at] ?? 0;
    return height > row.headingLines ? paneRowLines(page, row, {...options, height}, theme) : [];
  });
}
