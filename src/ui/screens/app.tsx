import {Box} from 'ink';
import {useMemo} from 'react';
import {displayPath} from '../../query/paths.ts';
import {lastStep} from '../../query/view.ts';
import {formatBytes} from '../../render/cells.ts';
import {width as widthOf} from '../../render/text.ts';
import {themeFor} from '../drawing/theme.ts';
import type {Area} from '../drawing/theme.ts';
import {recordLines} from '../drawing/record.ts';
import {rule} from '../drawing/rule.ts';
import {startLines} from '../drawing/start.ts';
import {showsFindings} from '../state/background.ts';
import type {Explorer} from '../state/explorer.ts';
import {FailedPage, Page} from '../state/page.ts';
import {RowsPane} from '../state/rows-pane.ts';
import type {Size} from '../terminal/terminal.ts';
import {Footer} from './footer.tsx';
import {locationInFile} from '../state/record.ts';
import {Header} from './header.tsx';
import {Lines, ThemeContext, useTheme} from './lines.tsx';
import {LinesBody} from './lines-body.tsx';
import {Menu, menuWidth} from './menu.tsx';
import {Empty, Failure, Loading} from './messages.tsx';
import {PageBody} from './page-body.tsx';
import {Status} from './status.tsx';

type Props = Area & {explorer: Explorer};

const minWindow = {columns: 60, rows: 16};
/** The header, the title line, the status line and the footer. */
const frameLines = 4;

/** An analysis of drilled rows names them, unless its own title does. */
function resultTitle({view, answer: {result, trail}}: Page): string {
  const namesItsRows =
    view.steps.length === 1 || ['rows', 'members', 'rejects', 'differences'].includes(result.analysis);
  // The title counts the rows that were drilled into.
  const isFiltered = view.steps.length > 1 && lastStep(view).where.length > 0;
  return namesItsRows ? result.title + (isFiltered ? ' · filtered' : '') : `${result.title} · within ${trail.at(-2)}`;
}

function titleOf({log}: Explorer, columns: number): string {
  if (log === undefined) return 'Pick a log';
  const {page, menu, view} = log;
  if (page instanceof Page && page.record) {
    const {file, line} = page.record.origin;
    const folders = displayPath(String(file)).split('/');
    const from = (at: number) =>
      `${at > 0 ? '…/' : ''}${folders.slice(at).join('/')}${line === null ? '' : `, ${locationInFile(page.answer.datasetInfo.dataset, file, line)}`}`;
    const fitting = folders.findIndex((_, at) => widthOf(from(at)) <= columns);
    return from(fitting < 0 ? folders.length - 1 : fitting);
  }
  if (page instanceof Page) return resultTitle(page);
  return menu.find(({id}) => id === lastStep(view).analysis)?.title ?? (page ? 'Not opened' : 'Opening');
}

function partialText({bytes, totalBytes}: {bytes: number; totalBytes: number}, bytesToRead: number): string {
  const [shown, read] = [bytes, Math.min(bytes, bytesToRead)].map(
    left => `${Math.floor((100 * (totalBytes - left)) / totalBytes) || '<1'}%`,
  );
  return shown === read
    ? `partial: ${read} of ${formatBytes(totalBytes)} read`
    : `partial: ${shown} shown, ${read} read`;
}

function Body({explorer, ...area}: Props) {
  const theme = useTheme();
  const {log, start, tasks, menuFocus} = explorer;
  if (log === undefined) return start && <Lines lines={startLines(start, area, theme)} width={area.width} />;
  const {page} = log;
  const isReading = tasks.isSlow && tasks.running?.progress !== undefined;
  if (page === undefined || isReading) return <Loading explorer={explorer} log={log} {...area} />;
  if (page instanceof FailedPage) return <Failure explorer={explorer} log={log} page={page} {...area} />;
  if (page.isEmpty) return <Empty explorer={explorer} log={log} page={page} {...area} />;
  if (page.record) return <Lines lines={recordLines(page.record, area, theme)} width={area.width} />;
  const {pane} = page;
  if (pane instanceof RowsPane && pane.lines) {
    return <LinesBody page={page} pane={pane} view={pane.lines} focused={!menuFocus} {...area} />;
  }
  return <PageBody page={page} hasHead={showsFindings(log, page)} focused={!menuFocus} {...area} />;
}

function Screen({explorer, width, height}: Props) {
  const theme = useTheme();
  const {log, menuFocus, dialog} = explorer;
  const menuColumns = menuWidth(explorer, width);
  const body = {width: width - menuColumns, height: height - frameLines};
  const heading = (text: string, hasKeys: boolean) => theme.bold(hasKeys && !dialog ? theme.accent(text) : text);
  const menuTitle =
    menuColumns === 0
      ? ''
      : rule(theme, menuColumns - 1, heading('Analyses', menuFocus !== undefined)) + theme.faint(theme.marks.teeDown);
  const partial = log?.unread ? theme.bold(theme.warning(partialText(log.unread, log.bytesToRead))) : '';
  const titleText = theme.phrase(titleOf(explorer, body.width - 6));
  const title = rule(theme, body.width, heading(titleText, !menuFocus), partial);
  return (
    <Box flexDirection="column" width={width} height={height}>
      <Header explorer={explorer} width={width} />
      <Lines lines={[menuTitle + title]} width={width} />
      {/* A dialog covers the foot of the body instead of squeezing it, so nothing above it moves. */}
      <Box flexDirection="column" flexGrow={1} flexBasis={0} overflowY="hidden">
        <Box flexShrink={0} height={body.height}>
          {log && menuColumns > 0 && (
            <Menu log={log} cursor={menuFocus?.cursor} width={menuColumns} height={body.height} />
          )}
          <Body explorer={explorer} {...body} />
        </Box>
      </Box>
      <Status explorer={explorer} width={width} height={body.height} />
      <Footer explorer={explorer} width={width} />
    </Box>
  );
}

export function App({explorer, columns, rows}: Size & {explorer: Explorer}) {
  const {style} = explorer.settings;
  const theme = useMemo(() => themeFor(style), [style]);
  const tooSmall = `The window is too small: ${columns}×${rows}. logdrill needs ${minWindow.columns}×${minWindow.rows}. q quits.`;
  return (
    <ThemeContext value={theme}>
      {columns < minWindow.columns || rows < minWindow.rows ? (
        <Lines lines={theme.paragraph(tooSmall, columns).slice(0, rows)} width={columns} />
      ) : (
        <Screen explorer={explorer} width={columns} height={rows} />
      )}
    </ThemeContext>
  );
}
