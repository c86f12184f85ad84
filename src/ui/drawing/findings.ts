import {findingMark, shownFindings} from '../../render/findings.ts';
import {notesOf} from '../../render/outline.ts';
import {pad} from '../../render/text.ts';
import type {FindingsPane} from '../state/list-panes.ts';
import type {Extras} from '../state/page.ts';
import {clamp} from '../state/scroll.ts';
import type {Area, Theme} from './theme.ts';

type Options = Area & {focused: boolean};

function findingLines(pane: FindingsPane, {width, focused}: Options, theme: Theme): string[][] {
  // The title has the year.
  const findings = shownFindings(pane.result).map(each => ({...each, start: each.start.replace(/^\d{4}-/, '')}));
  const startWidth = Math.max(...findings.map(({start}) => start.length));
  return findings.map(({kind, isSevere, start, text}, at) => {
    const isCurrent = focused && at === pane.position.row;
    const tone = isSevere ? theme.bad : theme.warning;
    const head = `${tone(findingMark(kind, theme.style))} ${(isCurrent ? theme.selected : theme.faint)(pad(start, startWidth))}`;
    return theme
      .paragraph(text, width - startWidth - 7)
      .map(line => (isCurrent ? theme.bold(line) : line))
      .map((line, row) =>
        row > 0
          ? ' '.repeat(startWidth + 6) + line
          : `${isCurrent ? theme.accent(theme.marks.cursor) : ' '} ${head}  ${line}`,
      );
  });
}

/** As many whole findings as fit, among them the cursor's, and how many follow those. */
export function findingsOnScreen(pane: FindingsPane, options: Options, theme: Theme): {lines: string[]; below: number} {
  const findings = findingLines(pane, options, theme);
  const {scroll, position} = pane;
  const fits = (from: number, to: number) => findings.slice(from, to + 1).flat().length <= options.height;
  scroll.top = clamp(scroll.top, 0, position.row);
  while (scroll.top < position.row && !fits(scroll.top, position.row)) scroll.top++;
  let last = position.row;
  while (last + 1 < pane.count && fits(scroll.top, last + 1)) last++;
  scroll.height = last + 1 - scroll.top;
  return {
    lines: findings
      .slice(scroll.top, last + 1)
      .flat()
      .slice(0, options.height),
    below: pane.count - 1 - last,
  };
}

/** The findings above a first screen. One line is kept for them from the start, so that little moves when they come. */
export function findingsHead({head, failure}: Extras, options: Options, theme: Theme): string[] {
  if (failure !== undefined) return [`  ${theme.warning(theme.phrase(`No findings could be had: ${failure}`))}`];
  if (head === undefined) return [`  ${theme.faint(theme.phrase('Looking for anything unusual…'))}`];
  const {pane, answer} = head;
  const title = theme.phrase(answer.result.title);
  if (pane.count === 0) {
    const [basis = ''] = notesOf(answer.result);
    const [first = '', ...more] = theme.paragraph(
      answer.result.title + basis.replace(/^(Nothing unusual\b)?/, repeated => (repeated ? '' : '. ')),
      options.width - 3,
    );
    const rest = more.length > 0 ? [`  ${theme.faint(more.join(' '))}`] : [];
    // Having too little to compare with is no all-clear.
    const tone = title.endsWith('Nothing unusual') ? theme.good : String;
    return [`  ${tone(first.slice(0, title.length + 1))}${theme.faint(first.slice(title.length + 1))}`, ...rest];
  }
  const {lines, below} = findingsOnScreen(pane, {...options, height: options.height - 1}, theme);
  const hint = options.focused
    ? ''
    : theme.faint(`  ${theme.marks.ascending} goes to ${pane.count === 1 ? 'it' : 'them'}`);
  const more = below > 0 ? theme.accent(`  +${below} more`) : '';
  return [`  ${theme.bold(options.focused ? theme.accent(title) : title)}${more}${hint}`, ...lines];
}
