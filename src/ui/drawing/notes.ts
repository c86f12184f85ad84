import {lastStep} from '../../query/view.ts';
import {isSplitFunnel} from '../../render/charts/funnel.ts';
import {notesOf} from '../../render/outline.ts';
import {width as widthOf} from '../../render/text.ts';
import {drillAt, droppedAt} from '../actions/drill.ts';
import type {Action} from '../keys.ts';
import {FunnelPane} from '../state/chart-panes.ts';
import {PatternsPane} from '../state/list-panes.ts';
import type {Page} from '../state/page.ts';
import {home} from '../state/stack.ts';
import {keyFor, withKeys} from './key-names.ts';
import {patternRows, wholePattern} from './patterns.ts';
import {filled} from './theme.ts';
import type {Area, Theme} from './theme.ts';
import {fromMatch} from './match.ts';

/** As much of the notes as there is room for, and the key that shows the rest. */
export function noteLines({answer, view}: Page, {width, height}: Area, theme: Theme): string[] {
  const {dataset, defaultFilter} = answer.datasetInfo;
  const isHome = lastStep(view).analysis === home;
  const isOfFiles = (note: string) => dataset.notes.includes(note);
  // The header shows the default filter, and how the files were read has been said on the way to drilled rows.
  const isWorthRepeating = (note: string) =>
    defaultFilter !== undefined && note.includes(defaultFilter) ? isHome : view.steps.length === 1 || !isOfFiles(note);
  const notes = notesOf(answer.result).filter(isWorthRepeating);
  // What holds for every view is not worth more than a line of each.
  const room = !isHome && notes.every(isOfFiles) ? 1 : Math.ceil(height / 12);
  const lines = notes.flatMap(note => theme.paragraph(withKeys(note), width - 3));
  if (lines.length <= room) return lines.map(line => `  ${theme.faint(line)}`);
  const rest = theme.cut(lines.slice(room - 1, room + 2).join(' '), width - 10);
  const last = `${theme.faint(rest)} ${theme.accent(keyFor('about'))} ${theme.faint('more')}`;
  return [...lines.slice(0, room - 1).map(theme.faint), last].map(line => `  ${line}`);
}

/** What Enter and x would open; on raw rows, the whole of a cell that the grid may have cut. */
export function cursorLines(page: Page, {width, height}: Area, theme: Theme): string[] {
  const {answer, pane} = page;
  const {row, column} = pane.position;
  const offer = (action: Action, label: string | undefined) =>
    label === undefined ? '' : `  ${theme.accent(`${keyFor(action)}:`)} ${theme.phrase(label)}`;
  if (answer.result.columns.length === 0) return [];
  const drill = answer.pager ? undefined : drillAt(page);
  if (!drill) {
    const [start, text] = [`  ${theme.faint(pane.columns[column]?.title ?? '')} `, pane.textsAt(row)[column] ?? ''];
    return [start + (fromMatch(text, page.highlight, width - widthOf(start), theme) ?? text)];
  }
  if (pane instanceof PatternsPane && page.focus === 0) {
    return [...filled(wholePattern(pane, width, theme), 2), offer('drill', patternRows(pane))];
  }
  const hasDropped = pane instanceof FunnelPane && (height > pane.count + 2 || isSplitFunnel(pane.result));
  return [offer('drill', drill.label), ...(hasDropped ? [offer('drillDropped', droppedAt(page)?.label)] : [])];
}
