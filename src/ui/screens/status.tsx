import {formatCount} from '../../query/words.ts';
import {visible, width as widthOf} from '../../render/text.ts';
import {commandLines} from '../drawing/command.ts';
import {sheetOf} from '../drawing/dialog.ts';
import type {Area, Look} from '../drawing/look.ts';
import {rule} from '../drawing/rule.ts';
import {FiguresPane} from '../state/chart-panes.ts';
import type {Explorer, Notice} from '../state/explorer.ts';
import type {OpenLog} from '../state/open-log.ts';
import {Page} from '../state/page.ts';
import {home} from '../state/stack.ts';
import type {Running} from '../state/work.ts';
import {Lines, useLook} from './lines.tsx';

const minCrumb = 16;

/** The way here, without its start if it is too long. */
function trailOf({page, view, menu}: OpenLog, columns: number, look: Look): string {
  if (!(page instanceof Page)) return '';
  const start = view.steps[0].analysis === home ? [] : menu.filter(({id}) => id === home).map(({title}) => title);
  const crumbs = [...start, ...page.answer.trail, ...(page.record ? ['record'] : [])].map(look.phrase);
  const last = crumbs.pop() ?? '';
  const room = Math.max(
    minCrumb,
    columns - widthOf([...crumbs, last].join('   ')) + Math.max(0, ...crumbs.map(widthOf)),
  );
  const draw = (skipped: number) =>
    look.faint(
      [
        ...(skipped > 0 ? [look.marks.ellipsis] : []),
        ...crumbs.slice(skipped).map(crumb => look.cut(crumb, room)),
        '',
      ].join(` ${look.marks.crumb} `),
    ) + last;
  const skipped = crumbs.findIndex((_, at) => widthOf(draw(at)) <= columns);
  return draw(skipped < 0 ? crumbs.length : skipped);
}

function positionOf({page}: OpenLog, look: Look): string {
  if (!(page instanceof Page) || page.isEmpty) return '';
  const {record, pane} = page;
  const below = record ? record.lines.length - record.scroll.top - record.scroll.height : page.panesBelow;
  const more = below > 0 ? [look.accent(`${look.marks.descending} ${below} more`)] : [];
  if (page.focus > 0 || pane instanceof FiguresPane || pane.count === 0) return more.join('');
  const total = page.isPartial ? page.answer.result.total : pane.count;
  const ofAll = total === undefined ? `${formatCount(pane.count)}+` : formatCount(total);
  return [...more, `${formatCount(pane.place.row + 1)} of ${ofAll}`].join('  ');
}

function activityOf({label, seconds = 0}: Running, look: Look): string {
  const {spinner} = look.marks;
  const elapsed = seconds < 1 ? '' : ` ${Math.floor(seconds)}s`;
  return `${look.accent(spinner.charAt(Math.round(seconds * 4) % spinner.length))} ${look.phrase(label)}${elapsed}`;
}

/** A notice goes in the status line if it fits there, else on lines of its own above it. */
function noticeOf({text, isWarning, command}: Notice, {width, height}: Area, look: Look) {
  const paint = isWarning ? look.bad : look.good;
  const lines = look.paragraph(text, width - 6).map(paint);
  if (command !== undefined) {
    return {above: [rule(look, width, lines[0]), ...commandLines(visible(command), width).slice(0, height - 1)]};
  }
  if (lines.length === 1) return {above: [], inline: lines[0]};
  return {above: [rule(look, width), ...lines.slice(0, height - 1).map(line => `  ${line}`)]};
}

/** Whatever lies over the foot of the result, a dialog or a long notice, and then the status line. */
export function Status({explorer, width, height}: Area & {explorer: Explorer}) {
  const look = useLook();
  const {dialog, log, work} = explorer;
  const notice = explorer.notice && noticeOf(explorer.notice, {width, height}, look);
  const above = notice?.above ?? [];
  const sheet = dialog && sheetOf(dialog, {width, height: height - above.length - 1}, look);
  const title = dialog && rule(look, width, look.bold(look.accent(look.phrase(dialog.title))), sheet?.remark);
  const activity = work.running && work.noticeable ? activityOf(work.running, look) : undefined;
  const said = activity ?? notice?.inline;
  const place = log && !dialog ? positionOf(log, look) : '';
  const position = widthOf(said ?? '') + widthOf(place) + 8 <= width ? place : '';
  const left = said ?? (log && !dialog ? trailOf(log, width - widthOf(position) - 8, look) : '');
  const lines = [...(title ? [title] : []), ...(sheet?.lines ?? []), ...above, rule(look, width, left, position)];
  return <Lines lines={lines} width={width} />;
}
