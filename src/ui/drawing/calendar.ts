import {counted} from '../../query/words.ts';
import {shaded} from '../../render/charts/bars.ts';
import {pad} from '../../render/text.ts';
import {presets} from '../dialogs/calendar.ts';
import type {Calendar} from '../dialogs/calendar.ts';
import {addMonths, monthName, monthOf, monthsBetween, weeksOf, yearOf} from '../dialogs/days.ts';
import type {Theme} from './theme.ts';

/** A month's name, its weekdays, and six weeks. */
const gridHeight = 8;
const monthWidth = 28;
const monthGap = 3;
const presetsWidth = 19;
/** A year's number and twelve months. */
const yearWidth = 5 + 12 * 4;

/** Draws a day or month in four columns, shaded by its share of the busiest one's rows. */
type DrawPeriod = (period: string, label: string) => string;

function periodDrawer(calendar: Calendar, theme: Theme): DrawPeriod {
  const {volumes} = calendar;
  const [from, to] = calendar.range;
  const maxRows = [...volumes.values()].reduce<number>((largest, rows) => Math.max(largest, rows ?? 0), 1);
  return (period, label) => {
    const text = pad(label, 3, 'right');
    if (period === calendar.period) return theme.inverse(theme.bold(theme.warning(`${text}${theme.marks.before}`)));
    if (period >= from && period <= to) return theme.inverse(theme.warning(`${text} `));
    const rows = volumes.get(period);
    return rows === null ? `${text}?` : shaded(text, (rows ?? 0) / maxRows, theme.style);
  };
}

function monthLines(day: string, draw: DrawPeriod, theme: Theme): string[] {
  const weeks = weeksOf(monthOf(day)).map(week =>
    week.map(each => (each ? draw(each, String(Number(each.slice(8)))) : '    ')).join(''),
  );
  return [theme.bold(` ${monthName(day)} ${yearOf(day)}`), theme.faint(' Mo  Tu  We  Th  Fr  Sa  Su'), ...weeks];
}

function dayGrid(calendar: Calendar, columns: number, draw: DrawPeriod, theme: Theme): string[] {
  const {first, last, day, scrolls} = calendar;
  const fitting = Math.floor((columns + monthGap) / (monthWidth + monthGap));
  const months = scrolls.days
    .reveal(monthsBetween(first, day), fitting, monthsBetween(first, last) + 1)
    .map(at => monthLines(addMonths(first, at), draw, theme));
  return Array.from({length: gridHeight}, (_, row) =>
    months.map(lines => pad(lines[row] ?? '', monthWidth)).join(' '.repeat(monthGap)),
  );
}

function monthGrid({first, last, day, scrolls}: Calendar, draw: DrawPeriod, theme: Theme): string[] {
  const placeOf = (date: string) => Number(yearOf(date)) - Number(yearOf(first));
  return scrolls.months.reveal(placeOf(day), gridHeight, placeOf(last) + 1).map(at => {
    const january = addMonths(`${yearOf(first)}-01-01`, 12 * at);
    const months = Array.from({length: 12}, (_, month) => addMonths(january, month));
    return `${theme.bold(yearOf(january))} ${months.map(each => draw(monthOf(each), monthName(each).slice(0, 3))).join('')}`;
  });
}

/** The presets, and beside them the days or months; under both, what Enter would pick. */
export function calendarLines(calendar: Calendar, columns: number, theme: Theme): string[] {
  const draw = periodDrawer(calendar, theme);
  const hasPresets = calendar.zoom === 'days' || columns >= presetsWidth + yearWidth;
  const grid =
    calendar.zoom === 'days'
      ? dayGrid(calendar, columns - presetsWidth - 1, draw, theme)
      : monthGrid(calendar, draw, theme);
  const beside = (row: number) => {
    const preset = presets[row];
    const text = preset ? `  ${theme.accent(String(row + 1))} ${preset.label}` : '';
    return hasPresets ? `${pad(text, presetsWidth - 2)}${theme.faint(theme.marks.divider)} ` : '  ';
  };
  const {date, rows} = calendar;
  const volume = rows === null ? 'not read yet' : counted(rows, 'row');
  return [
    ...Array.from({length: gridHeight}, (_, row) => beside(row) + (grid[row] ?? '')),
    `${beside(gridHeight)} ${theme.bold(date)}  ${volume}`,
  ];
}
