import {width as widthOf} from '../../render/text.ts';
import {rule} from '../drawing/rule.ts';
import type {Area} from '../drawing/theme.ts';
import type {Explorer} from '../state/explorer.ts';
import type {OpenLog} from '../state/open-log.ts';
import {Lines, useTheme} from './lines.tsx';

const maxTitleWidth = 20;
/** Narrower windows show the menu only while it has the keys; so do these wider ones, on drilled or raw rows. */
const minColumns = {top: 76, drilled: 140};

const wideAnalyses = ['rows', 'patterns', 'rejects'];

/** The columns that the menu takes with its divider; 0 while it is out of the way. */
export function menuWidth({log, menuFocus}: Explorer, columns: number): number {
  if (!log?.wasRead) return 0;
  const needsRoom = log.view.steps.length > 1 || wideAnalyses.includes(log.view.steps[0].analysis);
  if (!menuFocus && columns < minColumns[needsRoom ? 'drilled' : 'top']) return 0;
  return Math.min(maxTitleWidth, Math.max(...log.menu.map(({title}) => widthOf(title)))) + 4;
}

export function Menu({log, cursor, width, height}: Area & {log: OpenLog; cursor: number | undefined}) {
  const theme = useTheme();
  const {menu, menuScroll} = log;
  const current = cursor ?? menu.findIndex(({id}) => id === log.view.steps[0].analysis);
  // The title line stands for the first group's heading.
  const entries = menu.flatMap(({title, group}, index) => [
    ...(index > 0 && group !== menu[index - 1]?.group ? [{title: group, index: undefined}] : []),
    {title, index},
  ]);
  const shown = menuScroll.reveal(
    Math.max(
      0,
      entries.findIndex(({index}) => index === current),
    ),
    height,
    entries.length,
  );
  const lines = Array.from({length: height}, (_, row) => {
    const at = shown[row] ?? entries.length;
    const {title = '', index} = entries[at] ?? {};
    const name = ` ${theme.fit(theme.phrase(title), width - 4)} `;
    const plain = index === undefined && title !== '' ? `${rule(theme, width - 2, theme.faint(title))} ` : ` ${name}`;
    const marked =
      theme.accent(theme.marks.cursor) + (cursor === undefined ? theme.bold(theme.accent(name)) : theme.selected(name));
    const hidesMore = (row === 0 && at > 0) || (row === height - 1 && at < entries.length - 1);
    const edge = hidesMore
      ? theme.accent(theme.marks[row === 0 ? 'ascending' : 'descending'])
      : theme.faint(theme.marks.divider);
    return (index === current ? marked : plain) + edge;
  });
  return <Lines lines={lines} width={width} />;
}
