import type {Branch} from '../../query/result.ts';
import {compareValues, percent} from '../../query/value.ts';
import type {Value} from '../../query/value.ts';

/** The events run outwards from the anchor, and so back in time for `--before`. */
type CountedPath = {events: string[]; count: number};

/** A path's events, with one mark in place of those that are missing. */
export function withEnd(cells: readonly Value[], backwards: boolean): string[] {
  const events = cells.filter(cell => cell !== null).map(String);
  return events.length < cells.length ? [...events, backwards ? '(start)' : '(end)'] : events;
}

/** A path is always written in order of time. */
export function pathText(events: readonly string[], backwards: boolean): string {
  return (backwards ? events.toReversed() : events).join(' > ');
}

/** Merges paths that begin alike. The largest branch comes first. */
export function treeOf(paths: readonly CountedPath[], root: string, backwards: boolean): Branch {
  const sumOf = (some: readonly CountedPath[]): number => some.reduce((sum, {count}) => sum + count, 0);
  const total = sumOf(paths);
  const branchOf = (events: string[], own: readonly CountedPath[]): Branch => {
    const byNext = new Map<string, CountedPath[]>();
    for (const path of own) {
      const next = path.events[events.length];
      if (next !== undefined && !byNext.get(next)?.push(path)) byNext.set(next, [path]);
    }
    const count = sumOf(own);
    return {
      event: events.at(-1) ?? root,
      path: pathText(events, backwards),
      depth: events.length,
      count,
      percent: percent(count, total) ?? 0,
      branches: [...byNext]
        .map(([next, some]) => branchOf([...events, next], some))
        .sort((a, b) => b.count - a.count || compareValues(a.event, b.event)),
    };
  };
  return branchOf([], paths);
}
