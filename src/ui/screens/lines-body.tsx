import {basename} from 'node:path';
import {visible} from '../../render/text.ts';
import {clockText, logLines} from '../drawing/log-lines.ts';
import {noteLines} from '../drawing/notes.ts';
import {stripHeight, stripLines} from '../drawing/strip.ts';
import {filled} from '../drawing/theme.ts';
import type {Area, Theme} from '../drawing/theme.ts';
import type {LineView} from '../state/line-view.ts';
import type {Page} from '../state/page.ts';
import type {RowsPane} from '../state/rows-pane.ts';
import {Lines, useTheme} from './lines.tsx';

type Props = Area & {page: Page; pane: RowsPane; view: LineView; focused: boolean};

/** What the columns leave out of the cursor's line: its whole time, where it is from, and who wrote it. */
function originLine({page, pane, view}: Props, theme: Theme): string {
  const row = pane.pagedRow;
  if (row === undefined) return '';
  const [host, file, line] = ['_host', '_file', '_line'].map(
    name => pane.cells.find(({column}) => column.name === name)?.value,
  );
  const facts = [
    row.time === null ? '' : clockText(row.time, page.answer.datasetInfo.clock).replace(/\.000$/, ''),
    (host ? `${host}:` : '') + basename(String(file ?? '')).replace(`${host}:`, '') + (line ? `:${line}` : ''),
    ...view.textOf(row).writer.map(({name, text}) => (/^(pid|thread)$/.test(name) ? `${name} ${text}` : text)),
  ];
  return `  ${theme.faint(visible(facts.filter(Boolean).join(` ${theme.marks.dot} `)))}`;
}

/** A text log's rows as lines, under a strip that shows where they lie in time. */
export function LinesBody(props: Props) {
  const {page, pane, view, width, height, focused} = props;
  const theme = useTheme();
  const {datasetInfo} = page.answer;
  const {volume} = page.extras;
  const drawn =
    volume && volume.first < volume.last
      ? stripLines(volume, pane.pagedRow?.time ?? null, datasetInfo.clock, width, theme)
      : [];
  const strip = datasetInfo.dataset.tables.log.span ? filled(drawn, stripHeight) : [];
  const below = [originLine(props, theme), ...noteLines(page, {width, height: 1}, theme)];
  const room = height - strip.length - below.length;
  const lines = logLines(pane, view, {width, height: room, focused, search: page.highlight, datasetInfo}, theme);
  return <Lines lines={[...strip, ...filled(lines, room), ...below]} width={width} />;
}
