import {counted} from '../../query/words.ts';
import {visible, width, wrap} from '../../render/text.ts';
import type {LineText, NamedValue} from '../state/line-text.ts';
import {fromMatch} from './match.ts';
import {cutSpans, searchPattern} from './spans.ts';
import type {Paint, Span} from './spans.ts';
import type {Theme} from './theme.ts';

type Body = {text: LineText; paint: Paint; search: string | undefined};

/** Wrapping more than this takes long enough to feel. The record shows more. */
const maxWrappedLength = 2000;
const maxUnfoldedLength = 50_000;

const printable = (text: string) => visible(text.replaceAll('\t', '    '));
const textOf = (spans: readonly Span[]) => spans.map(({text}) => text).join('');

/** `name=value name="two words"`, stopping soon after a length. */
function pairsText(pairs: readonly NamedValue[], maxLength: number): string {
  let written = '';
  for (const {name, text} of pairs) {
    if (written.length > maxLength) break;
    const start = text.slice(0, maxLength);
    written += ` ${name}=${/\s/.test(start) ? `"${start}"` : start}`;
  }
  return visible(written.slice(1));
}

/** The start of the line, and then the match that is cut off, folded away or in a field that is not shown. */
function withMatch(spans: Span[], {text, paint, search}: Body, room: number, theme: Theme): Span[] | undefined {
  const pattern = searchPattern(search);
  if (!pattern || pattern.test(text.source)) return undefined;
  const fields = [...text.details, ...text.writer].filter(field => pattern.test(field.text));
  const whole = pattern.test(text.body) ? visible(text.body.replaceAll(/\s*\n\s*/g, ' ')) : pairsText(fields, Infinity);
  if (whole === '') return undefined;
  const start = cutSpans(spans, Math.floor(room / 2), theme);
  const left = room - width(textOf(start)) - 1;
  const match = fromMatch(whole, search, left, theme) ?? whole;
  const {ellipsis} = theme.marks;
  const joined = textOf(start).endsWith(ellipsis) && match.startsWith(ellipsis) ? match.slice(1) : ` ${match}`;
  return [...start, {text: theme.cut(joined, left + 1), paint}];
}

/** A row's body and other fields on one line. */
export function foldedBody(body: Body, columns: number, theme: Theme): Span[] {
  const {firstLine, moreLines, details} = body.text;
  const folded = moreLines > 0 ? [{text: ` +${counted(moreLines, 'line')}`, paint: theme.accent}] : [];
  const room = columns - width(textOf(folded));
  const spans = [
    {text: printable(firstLine.slice(0, 4 * columns)), paint: body.paint},
    ...(details.length > 0 ? [{text: (firstLine && '  ') + pairsText(details, columns), paint: theme.faint}] : []),
  ];
  const shown = cutSpans(spans, room, theme);
  const showsMatch = searchPattern(body.search)?.test(textOf(shown)) ?? true;
  return [...((showsMatch ? undefined : withMatch(spans, body, room, theme)) ?? shown), ...folded];
}

/** A row's first line wrapped, or all of it unfolded. `widths` are those of the first screen line and of the others. */
export function wrappedBody({text, paint}: Body, isUnfolded: boolean, widths: [number, number], theme: Theme) {
  const maxLength = isUnfolded ? maxUnfoldedLength : maxWrappedLength;
  const shown = isUnfolded ? text.body : text.firstLine;
  const [first = '', ...more] = shown.slice(0, maxLength).split(/\r?\n/).map(printable);
  const [head = ''] = wrap(first.slice(0, 16 * widths[0]), widths[0]);
  const rest = first.slice(head.length).trimStart();
  const linesOf = (line: string, linePaint: Paint) =>
    wrap(line, widths[1]).map(part => [{text: part, paint: linePaint}]);
  const lines: Span[][] = [
    [{text: head, paint}],
    ...[...(rest ? [rest] : []), ...more].flatMap(line => linesOf(line, paint)),
  ];

  const append = (extra: string, extraPaint: Paint) => {
    const last = lines.at(-1) ?? [];
    const used = width(textOf(last));
    const fits = more.length === 0 && used + width(extra) + 2 <= widths[lines.length > 1 ? 1 : 0];
    if (fits) last.push({text: (used > 0 ? '  ' : '') + extra, paint: extraPaint});
    else lines.push(...linesOf(extra, extraPaint));
  };
  if (shown.length > maxLength) append('(cut short; enter opens the record)', theme.accent);
  const details = pairsText([...text.details, ...(isUnfolded ? text.writer : [])], maxLength);
  if (details) append(theme.cut(details, maxLength), theme.faint);
  if (!isUnfolded && text.moreLines > 0) append(`+${counted(text.moreLines, 'line')}`, theme.accent);
  return lines;
}
