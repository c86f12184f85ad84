import {messageOf, UsageError} from '../../query/errors.ts';
import {displayPath} from '../../query/paths.ts';
import {lastStep} from '../../query/view.ts';
import {counted, formatCount} from '../../query/words.ts';
import {formatBytes, formatCell} from '../../render/cells.ts';
import {bar} from '../../render/charts/bars.ts';
import {notesOf} from '../../render/outline.ts';
import {pad} from '../../render/text.ts';
import {availableKeys} from '../actions/index.ts';
import {wouldSuitDuckdb} from '../actions/log.ts';
import {lacksOptions, missingOption, optionsOf} from '../actions/options.ts';
import {keyFor, withKeys} from '../drawing/key-names.ts';
import type {Area, Theme} from '../drawing/theme.ts';
import type {Action} from '../keys.ts';
import type {Explorer} from '../state/explorer.ts';
import type {OpenLog} from '../state/open-log.ts';
import type {FailedPage, Page} from '../state/page.ts';
import type {ProgressWithRates} from '../state/tasks.ts';
import {Lines, useTheme} from './lines.tsx';

type Advice = Partial<Record<Action, string | false>>;

function adviceLines(advice: Advice, theme: Theme): string[] {
  return Object.entries(advice).flatMap(([action, text]) =>
    text ? `${theme.accent(pad(keyFor(action as Action), 6))} ${text}` : [],
  );
}

/** Why there is nothing to show, and the keys that help next. */
function Message({explorer, why, advice, width, height}: Area & {explorer: Explorer; why: string[]; advice: Advice}) {
  const theme = useTheme();
  const usable = availableKeys(explorer).map(([action]): string => action);
  const keys = adviceLines(
    Object.fromEntries(Object.entries(advice).filter(([action]) => usable.includes(action))),
    theme,
  );
  const reasons = why.flatMap(text => theme.paragraph(text, width - 4)).slice(0, height - keys.length - 2);
  return <Lines lines={['', ...reasons, '', ...keys].map(line => `  ${line}`)} width={width} />;
}

export function Failure({page, log, ...props}: Area & {explorer: Explorer; log: OpenLog; page: FailedPage}) {
  const {wasRead} = log;
  const missing = missingOption(log);
  const advice: Advice = {
    drill: missing !== undefined && 'lists the choices',
    options: lacksOptions(log) && "sets the analysis's options from menus",
    filter: lastStep(page.view).where.length > 0 && 'edits the filter',
    dates: page.view.date !== undefined && 'picks other dates',
    reload: !(page.error instanceof UsageError) && 'reads again',
    switchEngine: wouldSuitDuckdb(log) ? 'switches to DuckDB' : 'switches back to SQLite',
    switchFocus: 'goes to the other analyses',
    openFile: !wasRead && 'opens another file',
    back: 'goes back',
  };
  // An option's help may go on to a default, which this log evidently lacks.
  const why = missing ? `First choose the ${missing.name}: ${missing.help.split(';')[0]}.` : messageOf(page.error);
  return <Message {...props} why={[why]} advice={advice} />;
}

export function Empty({page, log, ...props}: Area & {explorer: Explorer; log: OpenLog; page: Page}) {
  const {result, scopeRows, datedRows, datasetInfo} = page.answer;
  const isComparing = result.analysis === 'differences' && scopeRows > 0;
  const isDated = datasetInfo.date !== undefined;
  const isFiltered = lastStep(page.view).where.length > 0 || datasetInfo.defaultFilter !== undefined;
  const advice: Advice = {
    dates: (isDated || (scopeRows === 0 && datasetInfo.dataset.tables.log.rows > 0)) && 'picks other dates',
    filter: isFiltered && datedRows > 0 && 'edits the filter',
    options: scopeRows > 0 && optionsOf(log).length > 0 && "changes the analysis's options",
    follow: datasetInfo.dataset.tables.log.rows === 0 && !props.explorer.following && 'waits for rows to arrive',
    switchFocus: 'goes to the other analyses',
    back: isComparing
      ? `goes back; ${keyFor('differences')} works on a part of the rows, such as a spike or one value`
      : 'goes back',
  };
  // How the files were read explains nothing here, unless they gave no rows.
  const isReason = (note: string) =>
    datasetInfo.dataset.tables.log.rows === 0 || !datasetInfo.dataset.notes.includes(note);
  const notes = notesOf(result).filter(isReason).map(withKeys);
  const fallback = scopeRows === 0 ? 'No rows are in scope.' : `There are none in ${counted(scopeRows, 'row')}.`;
  if (page.isPartial)
    return <Message {...props} why={['Nothing yet. The log is still being read, from its end.']} advice={advice} />;
  const headline =
    scopeRows > 0 && ['differences', 'anomalies', 'findings'].includes(result.analysis)
      ? `No ${result.analysis} to show.`
      : 'Nothing to show.';
  return <Message {...props} why={[headline, ...(notes.length > 0 ? notes : [fallback])]} advice={advice} />;
}

function progressLines(
  {file, bytes, totalBytes, rows, rowsPerSecond, secondsLeft, isWaiting}: ProgressWithRates,
  columns: number,
  theme: Theme,
) {
  if (isWaiting) return [theme.bold('Waiting for another logdrill, which is loading the same files')];
  const barWidth = Math.min(50, columns - 6);
  const done = totalBytes ? Math.min(1, bytes / totalBytes) : undefined;
  const drawn = bar(done ?? 0, barWidth, theme.style);
  const track = theme.faint((theme.style.ascii ? '.' : theme.marks.dot).repeat(barWidth - drawn.length));
  const size = formatBytes(bytes) + (totalBytes ? ` of ${formatBytes(totalBytes)}` : '');
  const left = secondsLeft === undefined ? '' : ` · ${formatCell(Math.ceil(secondsLeft), 'seconds')} left`;
  const speed = rowsPerSecond === undefined ? '' : ` · ${formatCount(rowsPerSecond)} rows a second`;
  return [
    theme.bold(done === 1 ? 'Read; now preparing the answer' : `Reading ${theme.phrase(displayPath(file))}`),
    '',
    ...(done === undefined ? [] : [`${theme.accent(drawn)}${track} ${Math.floor(100 * done)}%`]),
    theme.phrase(size + (done === 1 ? '' : left)),
    theme.phrase(counted(rows, 'row') + speed),
  ];
}

export function Loading({explorer, log, width}: Area & {explorer: Explorer; log: OpenLog}) {
  const theme = useTheme();
  const {tasks, following} = explorer;
  if (!tasks.isSlow) return null;
  const progress = tasks.running?.progress;
  const advice = {
    back: 'stops, and does no harm',
    follow: log.view.source.paths.includes('-') && !following && 'shows what has come so far, and follows the rest',
    switchEngine: wouldSuitDuckdb(log) && 'switches to DuckDB, which suits this size',
  };
  const lines = [
    '',
    ...(progress ? [...progressLines(progress, width - 4, theme), ''] : []),
    ...adviceLines(advice, theme),
  ];
  return <Lines lines={lines.map(line => `  ${line}`)} width={width} />;
}
