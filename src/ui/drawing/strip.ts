import type {Volume} from '../../query/pager.ts';
import type {Clock} from '../../query/time/clock.ts';
import {day, hour} from '../../query/time/duration.ts';
import {resampled, sparkline} from '../../render/charts/sparkline.ts';
import {clamp} from '../state/scroll.ts';
import {clockText} from './log-lines.ts';
import type {Theme} from './theme.ts';

export const stripHeight = 2;

function endLabels({first, last}: Volume, clock: Clock): string[] {
  const texts = [first, last].map(time => clockText(time, clock));
  if (last - first > 180 * day) return texts.map(text => text.slice(0, 10));
  const isOneDay = texts[0]?.slice(0, 10) === texts[1]?.slice(0, 10);
  return texts.map(text => (isOneDay ? text.slice(11, 19) : text.slice(5, last - first < hour ? 19 : 16)));
}

/** The errors, or where there are none the warnings. The keys for errors go to the same rows. */
function problemsOf({errors, warnings, buckets}: Volume, theme: Theme) {
  const hasOnlyWarnings = errors.length === buckets && !errors.some(Boolean) && warnings.some(Boolean);
  if (hasOnlyWarnings) return {label: 'warnings', counts: warnings, paint: theme.warning};
  return {label: errors.some(Boolean) ? 'errors' : '', counts: errors, paint: theme.bad};
}

/** Where the rows lie in time; under that, where the errors do, and the cursor's time. */
export function stripLines(volume: Volume, cursorTime: number | null, clock: Clock, width: number, theme: Theme) {
  const [from = '', to = ''] = endLabels(volume, clock);
  const columns = width - from.length - to.length - 5;
  const inColumns = (counts: number[]) =>
    resampled(
      Array.from({length: volume.buckets}, (_, at) => counts[at] ?? 0),
      columns,
    );
  const bucket = cursorTime === null ? undefined : Math.floor((cursorTime - volume.first) / volume.length);
  // The last column that starts at or before the cursor's bucket.
  const cursor =
    bucket === undefined ? -1 : clamp(Math.ceil(((bucket + 1) * columns) / volume.buckets) - 1, 0, columns - 1);
  const {label, counts, paint} = problemsOf(volume, theme);
  const marks = sparkline(inColumns(counts), theme);
  const pointer = theme.bold(theme.marks.pointer);
  const below = cursor < 0 ? paint(marks) : paint(marks.slice(0, cursor)) + pointer + paint(marks.slice(cursor + 1));
  return [
    `  ${theme.faint(from)} ${theme.accent(sparkline(inColumns(volume.rows), theme))} ${theme.faint(to)}`,
    `  ${theme.faint(label.padStart(from.length))} ${below}`,
  ];
}
