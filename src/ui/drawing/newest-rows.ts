import type {Page} from '../state/page.ts';
import {RowsPane} from '../state/rows-pane.ts';
import {gridLines} from './grid.ts';
import {logLines} from './log-lines.ts';
import type {Area, Theme} from './theme.ts';

/** What heads a first screen while the log is still being read. */
export function newestRowsHead({pane, answer: {datasetInfo}}: Page, {width, height}: Area, theme: Theme): string[] {
  const options = {width, height: height - 1, focused: false, datasetInfo};
  const title = datasetInfo.dataset.tables.log.span ? 'Newest rows' : 'Rows';
  const rows =
    pane instanceof RowsPane && pane.lines
      ? logLines(pane, pane.lines, options, theme)
      : gridLines(pane, options, theme);
  return [`  ${theme.bold(title)}  ${theme.faint(`${theme.marks.ascending} opens them`)}`, ...rows];
}
