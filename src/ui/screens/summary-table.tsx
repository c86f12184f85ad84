import {Box, Text} from 'ink';
import Table from 'ink-table';
import {memo} from 'react';
import type {ReactNode} from 'react';
import type {ShownFigure} from '../../render/grid.ts';
import {comparedText} from '../../render/outline.ts';
import {pad, width} from '../../render/text.ts';
import {useTheme} from './lines.tsx';

/** ink-table measures text by its length, so wide characters get this filler, and the cells take it out again. */
const filler = '\u2060';
/** A space either side of a cell, and the line after it. */
const cellFrame = 3;

type Props = {figures: readonly ShownFigure[]; width: number; boxed: boolean; cursor?: number};
type Children = {children?: ReactNode};

const isCompared = (figures: Props['figures']) => figures.some(figure => comparedText(figure));
const widthOf = (figure: ShownFigure) => Math.max(...[figure.label, figure.text, figure.change ?? ''].map(width));
const measurable = (text: string) => text + filler.repeat(Math.max(0, width(text) - text.length));
const textOf = (children: ReactNode) => String(children).replaceAll(filler, '');

/** The figures in as few groups as fit the width, each of which is one table. */
function groupsOf({figures, width: room}: Props): ShownFigure[][] {
  const groups: ShownFigure[][] = [];
  let used = Infinity;
  for (const figure of figures) {
    used += widthOf(figure) + cellFrame;
    if (used > room - 2) {
      groups.push([]);
      used = widthOf(figure) + cellFrame;
    }
    groups.at(-1)?.push(figure);
  }
  return groups;
}

/** The figures that fit in so many groups, from the group that has the cursor's, and how many are left out. */
export function figuresOnScreen(props: Props, maxGroups: number): Props & {leftOut: number} {
  const {figures, cursor} = props;
  const groups = groupsOf(props);
  const current = groups.findIndex(group => group.some(figure => figure === figures[cursor ?? 0]));
  const first = Math.max(0, current + 1 - maxGroups);
  const shown = groups.slice(first, first + maxGroups).flat();
  const skipped = groups.slice(0, first).flat().length;
  const leftOut = figures.length - skipped - shown.length;
  return {...props, figures: shown, cursor: cursor === undefined ? undefined : cursor - skipped, leftOut};
}

export function summaryHeight(props: Props): number {
  const rows = isCompared(props.figures) ? 3 : 2;
  return groupsOf(props).length * (props.boxed ? 2 * rows + 1 : rows);
}

function Group({figures, boxed, cursor, compared}: Omit<Props, 'width'> & {compared: boolean}) {
  const theme = useTheme();
  const fitted = (figure: ShownFigure, text: string) => measurable(pad(text, widthOf(figure), 'right'));
  const rowOf = (part: (figure: ShownFigure) => string) =>
    Object.fromEntries(figures.map(figure => [fitted(figure, figure.label), fitted(figure, part(figure))]));
  const data = [rowOf(({text}) => text), ...(compared ? [rowOf(({change = ''}) => change)] : [])];

  const header = ({children}: Children) => <Text>{theme.faint(textOf(children))}</Text>;
  const cell = ({children, column}: Children & {column: number}) => {
    const text = textOf(children);
    if (text.trim() !== figures[column]?.text) return <Text>{theme.accent(text)}</Text>;
    return <Text>{theme.bold(column === cursor ? theme.selected(text) : text)}</Text>;
  };
  const skeleton = ({children}: Children) => {
    const text = textOf(children);
    if (!boxed) return text === '│' ? <Text> </Text> : null;
    const ascii = text.replaceAll('─', '-').replace('│', '|').replace(/[^-|]/, '+');
    return <Text>{theme.faint(theme.style.ascii ? ascii : text)}</Text>;
  };
  return <Table data={data} columns={Object.keys(data[0] ?? {})} header={header} cell={cell} skeleton={skeleton} />;
}

/** ink-table keeps the first cell components that it is given, so whatever they depend on must be in its key. */
const keyOf = (props: Props) => JSON.stringify(props);

/** Key figures side by side, each under its name. This is the one adapter to ink-table, which is slow to redraw. */
export const SummaryTable = memo(
  (props: Props) => {
    const {figures, boxed, cursor = -1} = props;
    return (
      <Box key={keyOf(props)} flexDirection="column" flexShrink={0} paddingLeft={boxed ? 1 : 0}>
        {groupsOf(props).map((group, at) => (
          <Group
            key={at}
            figures={group}
            boxed={boxed}
            compared={isCompared(figures)}
            cursor={group.findIndex(figure => figure === figures[cursor])}
          />
        ))}
      </Box>
    );
  },
  (before, after) => keyOf(before) === keyOf(after),
);
