// Draws raw rows as lines to read: time, level and source in columns, then the body and any other fields. A folded row
// takes one line of the screen, and a wrapped or unfolded one several. Heights depend on the width, so they are known
// only here: this file also decides which row is at the top, by adding up heights from the cursor's row backwards.

import type {PagedRow} from '../../query/pager.ts';
import type {Clock} from '../../query/time/clock.ts';
import {dayText, instantText} from '../../query/time/clock.ts';
import {day} from '../../query/time/duration.ts';
import {paint} from '../../render/style.ts';
import {pad, visible, width} from '../../render/text.ts';
import type {DatasetInfo} from '../../runner/answer.ts';
import type {LineView} from '../state/line-view.ts';
import type {RowsPane} from '../state/rows-pane.ts';
import {clamp} from '../state/scroll.ts';
import {foldedBody, wrappedBody} from './line-body.ts';
import {maxLevelWidth, severityPaint, shortLevel} from './severity.ts';
import {painted, searchPattern} from './spans.ts';
import type {Paint} from './spans.ts';
import type {Area, Theme} from './theme.ts';

export type LogLinesOptions = Area & {focused: boolean; search?: string; datasetInfo: DatasetInfo};

const minWidthForMillis = 110;
/** Further lines of a row start under its body, unless that leaves less than this. */
const minBodyWidth = 70;
const sourceTones = ['accent', 'good', 'purple', 'olive'] as const;

/** The year and the date are left out where all rows share them, and milliseconds in a narrow window or a log that has none. */
function timeFormat({window}: RowsPane, {datasetInfo, width: columns}: LogLinesOptions) {
  const {clock, date = '', dataset} = datasetInfo;
  const {span} = dataset.tables.log;
  const [, onlyDay] = /^(\d{4}-\d\d-\d\d)[^.]*(\.\.\1.*)?$/.exec(date) ?? [];
  // The rows behind a finding, such as the last before a silence, may lie outside the view's dates.
  const ends = [window.held[0], window.held.at(-1)].flatMap(row => row?.time ?? []);
  const isOneDay =
    (onlyDay !== undefined && ends.every(time => dayText(time, clock) === onlyDay)) ||
    (span && dayText(span.first, clock) === dayText(span.last, clock));
  const spansYears = date === '' && span !== undefined && span.last - span.first > 360 * day;
  const hasMillis = window.held.some(({time}) => time !== null && time % 1_000_000 !== 0);
  const [from, to] = [isOneDay ? 11 : spansYears ? 0 : 5, hasMillis && columns >= minWidthForMillis ? 23 : 19];
  return {width: span ? to - from : 0, textOf: (time: number) => clockText(time, clock).slice(from, to)};
}

/** `2024-05-14 14:05:09.120`. */
export function clockText(time: number, clock: Clock): string {
  const [, date, seconds, millis = '.000'] = /^(.*?)T([\d:]+)(\.\d{3})?/.exec(instantText(time, clock)) ?? [];
  return `${date} ${seconds}${millis}`;
}

/** A name such as `org.apache.spark.Executor` or `web-1/app.log` says most at its end. */
function shortName(name: string, columns: number, theme: Theme): string {
  if (width(name) <= columns) return name;
  // Servers have files of the same names.
  const [, host, file] = /^(?:[^/:@]+@)?([^/:]+):(?:.*\/)?([^/]+?)(?:\.log)?$/.exec(name) ?? [];
  if (host && file && name.includes('/')) return theme.cut(`${host.replace(/^(\D[^.]*)\..*/, '$1')}:${file}`, columns);
  const parts = name.split(/(?<=[./])/);
  const from = parts.findIndex((_, at) => width(parts.slice(at).join('')) <= columns);
  const tail = parts.slice(from).join('');
  return from > 0 && !/^(log|jsonl?|txt|gz|\d+)$/.test(tail) ? tail : theme.cut(name.replace(/^.*\//, ''), columns);
}

function sourcePaint(source: string, {style}: Theme): Paint {
  const hash = [...source].reduce((sum, character) => (31 * sum + character.charCodeAt(0)) % 65_521, 0);
  return text => paint(text, sourceTones[hash % sourceTones.length] ?? 'accent', style);
}

function rowDrawer(pane: RowsPane, view: LineView, options: LogLinesOptions, theme: Theme) {
  const {search, focused} = options;
  const pattern = searchPattern(search);
  const time = timeFormat(pane, options);
  const maxSourceWidth = clamp(Math.floor(options.width / 6), 10, 26);
  const sourceOf = (row: PagedRow) => shortName(visible(view.textOf(row).source), maxSourceWidth, theme);
  const {widths} = view;
  for (let at = pane.position.row - options.height; at <= pane.position.row + options.height; at++) {
    const row = pane.window.at(at);
    if (row === undefined) continue;
    widths.level = Math.max(widths.level, Math.min(maxLevelWidth, width(visible(shortLevel(view.textOf(row).level)))));
    widths.source = Math.max(widths.source, width(sourceOf(row)));
  }
  widths.source = Math.min(widths.source, maxSourceWidth);
  const headWidth = [time.width, widths.level, widths.source].reduce((sum, each) => sum + (each && each + 1), 2);
  const bodyWidth = options.width - headWidth - 1;
  const indent = bodyWidth >= minBodyWidth ? headWidth : 4;

  return (index: number): string[] => {
    const row = pane.window.at(index);
    if (row === undefined) return [''];
    const text = view.textOf(row);
    const isCurrent = focused && index === pane.position.row;
    const levelPaint = row.isError ? theme.bad : (severityPaint(text.level, theme) ?? theme.faint);
    const tone = row.isError ? theme.bad : String;
    const body = {text, search, paint: isCurrent ? (part: string) => theme.bold(tone(part)) : tone};
    const column = (cell: string, columns: number, cellPaint: Paint) =>
      columns > 0
        ? [
            {text: theme.fit(cell, columns), paint: cellPaint},
            {text: ' ', paint: String},
          ]
        : [];
    const timeText = pad(row.time === null ? '' : time.textOf(row.time), time.width);
    const head = [
      ...column(timeText, time.width, isCurrent ? theme.selected : theme.faint),
      ...column(visible(shortLevel(text.level)), widths.level, levelPaint),
      ...column(sourceOf(row), widths.source, sourcePaint(text.source, theme)),
    ];
    const isUnfolded = view.isUnfolded(row);
    const [first = [], ...more] =
      isUnfolded || view.display.wrap
        ? wrappedBody(body, isUnfolded, [bodyWidth, options.width - indent - 1], theme)
        : [foldedBody(body, bodyWidth, theme)];
    const margin = isCurrent ? theme.accent(theme.marks.divider) : ' ';
    return [
      `${isCurrent ? theme.accent(theme.marks.cursor) : ' '} ${painted([...head, ...first], pattern, theme)}`,
      ...more.map(spans => margin + ' '.repeat(indent - 1) + painted(spans, pattern, theme)),
    ];
  };
}

/** The lines around the cursor. */
export function logLines(pane: RowsPane, view: LineView, options: LogLinesOptions, theme: Theme): string[] {
  const {height} = options;
  const {scroll, count} = pane;
  const cursor = pane.position.row;
  const draw = rowDrawer(pane, view, options, theme);
  const drawn = new Map<number, string[]>();
  const linesAt = (index: number) => drawn.get(index) ?? drawn.set(index, draw(index)).get(index) ?? [];

  const maxOffset = linesAt(cursor).length - height;
  if (maxOffset > 0) {
    const offset = Math.min(maxOffset, view.tallRow?.index === cursor ? view.tallRow.offset : 0);
    view.tallRow = {index: cursor, offset, maxOffset, pageHeight: height - 1};
    Object.assign(scroll, {top: cursor, height: 1});
    return linesAt(cursor).slice(offset, offset + height);
  }
  view.tallRow = undefined;

  /** The first row from which all up to `last` fit. */
  const earliestTop = (last: number) => {
    let [top, used] = [last, linesAt(last).length];
    while (top > 0 && (used += linesAt(top - 1).length) <= height) top--;
    return top;
  };
  scroll.top = clamp(scroll.top, earliestTop(cursor), cursor);
  if (count - scroll.top < height)
    scroll.top = Math.max(earliestTop(cursor), Math.min(scroll.top, earliestTop(count - 1)));
  const lines: string[] = [];
  let next = scroll.top;
  while (next < count && lines.length < height) lines.push(...linesAt(next++));
  scroll.height = Math.max(1, next - scroll.top - Number(lines.length > height));
  return lines.slice(0, height);
}
