import {lastStep} from '../../query/view.ts';
import {FiguresPane, LinePane} from '../state/chart-panes.ts';
import type {Page} from '../state/page.ts';
import type {Pane} from '../state/pane.ts';
import {filled} from './look.ts';
import type {Area, Look} from './look.ts';
import {chartHeights, paneLines} from './pane.ts';

type Heights = {least: number; most: number};

/** Panes that are drawn side by side, under some lines of their own: a title, and maybe a blank line above it. */
type Band = Heights & {panes: Pane[]; headingLines: number};

const minRankingWidth = 40;
/** Text longer than this, such as a message, says nothing in a part of the width. */
const longestBeside = 80;
const minRowsShown = 3;
/** From this many lines, bands have a blank line between them. */
const roomy = 20;

function bandsOf(page: Page, {width, height}: Area): Band[] {
  const groups: Pane[][] = [];
  const isNarrow = (pane: Pane) => page.isRanking(pane) && Math.max(...pane.cellWidths) <= longestBeside;
  for (const pane of page.panes.filter(each => !(each instanceof FiguresPane) && each.count > 0)) {
    const last = groups.at(-1) ?? [];
    const joins = [...last, pane].every(isNarrow) && (last.length + 1) * minRankingWidth <= width;
    if (joins && last.length > 0) last.push(pane);
    else groups.push([pane]);
  }
  return groups.map((panes, at) => {
    // A chart ends in a line that is mostly blank.
    const hasGap = height >= roomy && !(groups[at - 1]?.[0] instanceof LinePane);
    const headingLines = panes.includes(page.panes[0]) ? 0 : 1 + Number(hasGap);
    const rows = Math.max(...panes.map(({count}) => count));
    const header = Number(!panes.some(pane => page.isRanking(pane)));
    const {least, most} =
      panes[0] instanceof LinePane ? chartHeights : {least: Math.min(minRowsShown, rows) + header, most: rows + header};
    return {panes, headingLines, least: least + headingLines, most: most + headingLines};
  });
}

/** Shares lines among as many bands as fit around the focused one. The others get none. */
function shareHeight(bands: readonly Heights[], focus: number, room: number): number[] {
  if (bands.length === 1) return [room];
  const needed = (from: number, to: number) => bands.slice(from, to + 1).reduce((sum, {least}) => sum + least, 0);
  let [first, last] = [0, focus];
  while (first < focus && needed(first, focus) > room) first++;
  while (last + 1 < bands.length && needed(first, last + 1) <= room) last++;

  const withExtra = (extra: number) =>
    bands.map(({least, most}, at) => (at < first || at > last ? 0 : Math.min(most, least + extra, room)));
  const total = (heights: number[]) => heights.reduce((sum, height) => sum + height, 0);
  let extra = room;
  while (extra > 0 && total(withExtra(extra)) > room) extra--;
  return withExtra(extra);
}

function bandLines(page: Page, band: Band, options: Area & {focused: boolean}, look: Look): string[] {
  const {roles} = page.answer.datasetInfo;
  const width = Math.floor(options.width / band.panes.length);
  const columns = band.panes.map(pane => {
    const focused = options.focused && pane === page.pane;
    const title = look.bold(look.phrase(pane.result.title));
    const heading = ['', `  ${focused ? look.accent(title) : title}`].slice(2 - band.headingLines);
    const grid = {
      width,
      height: options.height - heading.length,
      focused,
      headless: page.isRanking(pane),
      sort: pane === page.panes[0] ? lastStep(page.view).sort : undefined,
      search: page.highlight,
      severities: [roles.level?.name, roles.status?.name],
    };
    return [...heading, ...paneLines(pane, grid, look)];
  });
  if (columns.length === 1) return columns.flat();
  const height = Math.max(...columns.map(lines => lines.length));
  return filled([], height).map((_, row) => columns.map(lines => look.fit(lines[row] ?? '', width)).join(''));
}

/** A page's table or chart and its panels. If they do not all fit, they scroll to the one that has the cursor. */
export function panesLines(page: Page, options: Area & {focused: boolean}, look: Look): string[] {
  const bands = bandsOf(page, options);
  const focus = bands.findIndex(({panes}) => panes.includes(page.pane));
  const heights = shareHeight(bands, Math.max(0, focus), options.height);
  page.panesBelow = bands.slice(heights.findLastIndex(Boolean) + 1).flatMap(({panes}) => panes).length;
  return bands.flatMap((band, at) => {
    const height = heights[at] ?? 0;
    return height > band.headingLines ? bandLines(page, band, {...options, height}, look) : [];
  });
}
