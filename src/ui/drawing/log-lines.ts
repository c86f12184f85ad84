// Draws raw rows as lines to read: time, level and source in columns, then the body and any other fields. A folded row
// takes one line of the screen, and a wrapped or unfolded one several. Heights depend on the width, so they are known
// only here: this file also decides which row is at the top, by adding up heights from the cursor's row backwards.

import type {PagedRow} from '../../query/pager.ts';
import type {Clock} from '../../query/time/clock.ts';
import {dayText, instantText} from '../../query/time/clock.ts';
import {counted} from '../../query/words.ts';
import {paint} from '../../render/style.ts';
import {pad, visible, width, wrap} from '../../render/text.ts';
import type {DatasetInfo} from '../../runner/answer.ts';
import type {LineText, NamedValue} from '../state/line-text.ts';
import type {LineView} from '../state/line-view.ts';
import type {RowsPane} from '../state/rows-pane.ts';
import {clamp} from '../state/scroll.ts';
import {fromMatch} from './match.ts';
import {maxLevelWidth, severityPaint, shortLevel} from './severity.ts';
import {cutSpans, painted, searchPattern} from './spans.ts';
import type {Paint, Span} from './spans.ts';
import type {Area, Theme} from './theme.ts';

export type LogLinesOptions = Area & {focused: boolean; search?: string; datasetInfo: DatasetInfo};

const minWidthForMillis = 110;
/** Wrapping more than this takes long enough to feel. The record shows more. */
const maxWrappedLength = 2000;
const maxUnfoldedLength = 50_000;
/** Further lines of a row start under its body, unless that leaves less than this. */
const minBodyWidth = 70;
const sourceTones = ['accent', 'good', 'purple', 'olive'] as const;

const printable = (text: string) => visible(text.replaceAll('\t', '    '));

function pairsText(pairs: readonly NamedValue[], maxLength: number): string {
  const quoted = (text: string) => (/\s/.test(text) ? `"${text}"` : text);
  return visible(pairs.map(({name, text}) => `${name}=${quoted(text.slice(0, maxLength))}`).join(' '));
}

/** The date is left out where all rows share it, and milliseconds in a narrow window or a log that has none. */
function timeFormat({window}: RowsPane, {datasetInfo, width: columns}: LogLinesOptions) {
  const {clock, date = '', dataset} = datasetInfo;
  const {span} = dataset.tables.log;
  const isOneDay =
    /^(\d{4}-\d\d-\d\d)[^.]*(\.\.\1.*)?$/.test(date) ||
    (span && dayText(span.first, clock) === dayText(span.last, clock));
  const hasMillis = window.held.some(({time}) => time !== null && time % 1_000_000 !== 0);
  const [from, to] = [isOneDay ? 11 : 5, hasMillis && columns >= minWidthForMillis ? 23 : 19];
  return {width: span ? to - from : 0, textOf: (time: number) => clockText(time, clock).slice(from, to)};
}

/** `2024-05-14 14:05:09.120`. */
export function clockText(time: number, clock: Clock): string {
  const [, day, seconds, millis = '.000'] = /^(.*?)T([\d:]+)(\.\d{3})?/.exec(instantText(time, clock)) ?? [];
  return `${day} ${seconds}${millis}`;
}

/** A name such as `org.apache.spark.Executor` or `web-1/app.log` says most at its end. */
function shortName(name: string, columns: number, theme: Theme): string {
  if (width(name) <= columns) return name;
  const parts = name.split(/(?<=[./])/);
  const from = parts.findIndex((_, at) => width(parts.slice(at).join('')) <= columns);
  const tail = parts.slice(from).join('');
  return from > 0 && !/^(log|jsonl?|txt|gz|\d+)$/.test(tail) ? tail : theme.cut(name.replace(/^.*\//, ''), columns);
}

function sourcePaint(source: string, {style}: Theme): Paint {
  const hash = [...source].reduce((sum, character) => (31 * sum + character.charCodeAt(0)) % 65_521, 0);
  return text => paint(text, sourceTones[hash % sourceTones.length] ?? 'accent', style);
}

type Body = {text: LineText; paint: Paint; search: string | undefined};

function foldedBody({text: {body, details, writer}, paint: bodyPaint, search}: Body, columns: number, theme: Theme) {
  const [first = '', ...more] = body.split(/\r?\n/);
  const folded = more.length > 0 ? [{text: ` +${counted(more.length, 'line')}`, paint: theme.accent}] : [];
  const room = columns - width(folded[0]?.text ?? '');
  const spans = [
    {text: printable(first.slice(0, 4 * columns)), paint: bodyPaint},
    ...(details.length > 0 ? [{text: (first && '  ') + pairsText(details, columns), paint: theme.faint}] : []),
  ];
  const shown = cutSpans(spans, room, theme);
  const pattern = searchPattern(search);
  if (!pattern || shown.some(({text}) => pattern.test(text))) return [...shown, ...folded];
  // What was searched for is brought into view, wherever in the row it is.
  const hidden = [body.replaceAll(/\s+/g, ' '), pairsText(details, Infinity)]
    .map(visible)
    .find(text => pattern.test(text));
  const inWriter = pairsText(
    writer.filter(({text}) => pattern.test(text)),
    columns,
  );
  if (hidden === undefined) {
    const isInColumn = inWriter === '' || writer.some(({name}) => name === 'program' && inWriter.startsWith(name));
    return [
      ...(isInColumn ? shown : cutSpans([{text: `${inWriter} `, paint: theme.faint}, ...spans], room, theme)),
      ...folded,
    ];
  }
  const start = cutSpans(spans, Math.floor(room / 2), theme);
  const startText = start.map(({text}) => text).join('');
  const left = room - width(startText) - 1;
  const match = fromMatch(hidden, search, left, theme) ?? hidden;
  const {ellipsis} = theme.marks;
  const joined = startText.endsWith(ellipsis) && match.startsWith(ellipsis) ? match.slice(1) : ` ${match}`;
  return [...start, {text: theme.cut(joined, left + 1), paint: bodyPaint}, ...folded];
}

/** `widths` are those of the first line and of the others. */
function wrappedBody({text, paint: bodyPaint}: Body, isUnfolded: boolean, widths: [number, number], theme: Theme) {
  const maxLength = isUnfolded ? maxUnfoldedLength : maxWrappedLength;
  const [first = '', ...more] = text.body.slice(0, maxLength).split(/\r?\n/).map(printable);
  const details = pairsText([...text.details, ...(isUnfolded ? text.writer : [])], maxLength).slice(0, maxLength);
  const [head = ''] = wrap(first.slice(0, 16 * widths[0]), widths[0]);
  const rest = first.slice(head.length).trimStart();
  const linesOf = (line: string, linePaint: Paint) =>
    wrap(line, widths[1]).map(part => [{text: part, paint: linePaint}]);
  const lines: Span[][] = [
    [{text: head, paint: bodyPaint}],
    ...[...(rest ? [rest] : []), ...(isUnfolded ? more : [])].flatMap(line => linesOf(line, bodyPaint)),
  ];
  const append = (extra: string, extraPaint: Paint) => {
    const last = lines.at(-1) ?? [];
    const used = width(last.map(span => span.text).join(''));
    const fits = used + width(extra) + 2 <= widths[lines.length > 1 ? 1 : 0] && (lines.length === 1 || !isUnfolded);
    if (fits) last.push({text: (used > 0 ? '  ' : '') + extra, paint: extraPaint});
    else lines.push(...linesOf(extra, extraPaint));
  };
  if (details) append(details, theme.faint);
  const moreLines = text.body.split('\n').length - 1;
  if (!isUnfolded && moreLines > 0) append(`+${counted(moreLines, 'line')}`, theme.accent);
  else if (text.body.length > maxLength) append('(cut short; enter opens the record)', theme.accent);
  return lines;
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
