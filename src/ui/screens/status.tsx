import {formatCount} from '../../query/words.ts';
import {visible, width as widthOf} from '../../render/text.ts';
import {commandLines} from '../drawing/command.ts';
import {dialogContent} from '../drawing/dialog.ts';
import type {Area, Theme} from '../drawing/theme.ts';
import {rule} from '../drawing/rule.ts';
import {FiguresPane} from '../state/chart-panes.ts';
import type {Explorer, Notice} from '../state/explorer.ts';
import type {OpenLog} from '../state/open-log.ts';
import {Page} from '../state/page.ts';
import {home} from '../state/stack.ts';
import type {StartScreen} from '../state/start.ts';
import type {RunningTask} from '../state/tasks.ts';
import {Lines, useTheme} from './lines.tsx';

const minCrumb = 16;

/** The breadcrumbs, without their start if they are too long. */
function trailOf({page, view, menu}: OpenLog, columns: number, theme: Theme): string {
  if (!(page instanceof Page)) return '';
  const start = view.steps[0].analysis === home ? [] : menu.filter(({id}) => id === home).map(({title}) => title);
  const crumbs = [...start, ...page.answer.trail, ...(page.record ? ['record'] : [])].map(theme.phrase);
  const last = crumbs.pop() ?? '';
  const room = Math.max(
    minCrumb,
    columns - widthOf([...crumbs, last].join('   ')) + Math.max(0, ...crumbs.map(widthOf)),
  );
  const draw = (skipped: number) =>
    theme.faint(
      [
        ...(skipped > 0 ? [theme.marks.ellipsis] : []),
        ...crumbs.slice(skipped).map(crumb => theme.cut(crumb, room)),
        '',
      ].join(` ${theme.marks.crumb} `),
    ) + last;
  const skipped = crumbs.findIndex((_, at) => widthOf(draw(at)) <= columns);
  return draw(skipped < 0 ? crumbs.length : skipped);
}

function positionOf({page}: OpenLog, theme: Theme): string {
  if (!(page instanceof Page) || page.isEmpty) return '';
  const {record, pane} = page;
  const below = record ? record.lines.length - record.scroll.top - record.scroll.height : page.panesBelow;
  const more = below > 0 ? [theme.accent(`${theme.marks.descending} ${below} more`)] : [];
  if (page.focus !== 0 || pane instanceof FiguresPane || pane.count === 0) return more.join('');
  const total = page.hasMoreRows ? page.answer.result.total : pane.count;
  const ofAll = total === undefined ? `${formatCount(pane.count)}+` : formatCount(total);
  return [...more, `${formatCount(pane.position.row + 1)} of ${ofAll}`].join('  ');
}

/** A list that ends at the screen's edge looks whole. */
function startPosition({items, cursor}: StartScreen): string {
  return `${cursor + 1} of ${items.length}`;
}

function activityOf({label, seconds = 0}: RunningTask, theme: Theme): string {
  const {spinner} = theme.marks;
  const elapsed = seconds < 1 ? '' : ` ${Math.floor(seconds)}s`;
  return `${theme.accent(spinner.charAt(Math.round(seconds * 4) % spinner.length))} ${theme.phrase(label)}${elapsed}`;
}

/** A notice goes in the status line if it fits there, else on lines of its own above it. */
function noticeOf({text, isWarning, command}: Notice, {width, height}: Area, theme: Theme) {
  const paint = isWarning ? theme.bad : theme.good;
  const lines = theme.paragraph(text, width - 6).map(paint);
  if (command !== undefined) {
    return {above: [rule(theme, width, lines[0]), ...commandLines(visible(command), width).slice(0, height - 1)]};
  }
  if (lines.length === 1) return {above: [], inline: lines[0]};
  return {above: [rule(theme, width), ...lines.slice(0, height - 1).map(line => `  ${line}`)]};
}

/** Whatever lies over the foot of the result, a dialog or a long notice, and then the status line. */
export function Status({explorer, width, height}: Area & {explorer: Explorer}) {
  const theme = useTheme();
  const {dialog, log, start, tasks} = explorer;
  const notice = explorer.notice && noticeOf(explorer.notice, {width, height}, theme);
  const above = notice?.above ?? [];
  const content = dialog && dialogContent(dialog, {width, height: height - above.length - 1}, theme);
  const title = dialog && rule(theme, width, theme.bold(theme.accent(theme.phrase(dialog.title))), content?.remark);
  const activity = tasks.running && tasks.isSlow ? activityOf(tasks.running, theme) : undefined;
  const said = activity ?? notice?.inline;
  const place = dialog ? '' : log ? positionOf(log, theme) : start ? startPosition(start) : '';
  const position = widthOf(said ?? '') + widthOf(place) + 8 <= width ? place : '';
  const left = said ?? (log && !dialog ? trailOf(log, width - widthOf(position) - 8, theme) : '');
  const lines = [...(title ? [title] : []), ...(content?.lines ?? []), ...above, rule(theme, width, left, position)];
  return <Lines lines={lines} width={width} />;
}
