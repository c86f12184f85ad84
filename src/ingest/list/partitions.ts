import type {SourceFile} from '../../loaders/discover.ts';
import type {LoadRequest} from '../../query/engine.ts';

const dayMs = 86_400_000;

export type Days = {from?: string; to?: string};

/** Whether a file may hold rows of these days in some zone. One outside any date partition always may. */
export function mayHoldDays({days}: SourceFile, {from, to}: Days): boolean {
  if (!days) return true;
  const tooEarly = from !== undefined && Date.parse(days.last) < Date.parse(from) - dayMs;
  const tooLate = to !== undefined && Date.parse(days.first) > Date.parse(to) + dayMs;
  return !tooEarly && !tooLate;
}

/** The last day of each date partition, latest first. */
function partitionEnds(files: readonly SourceFile[]): string[] {
  return [...new Set(files.flatMap(file => file.days?.last ?? []))].sort().reverse();
}

/** The days to try in turn until one has rows. With none in range, the last still show what fields there are. */
export function daysToTry(files: readonly SourceFile[], days: LoadRequest['days'] = {}): Days[] {
  if (days !== 'latest' && files.some(file => mayHoldDays(file, days))) return [days];
  const ends = partitionEnds(files).map(day => ({from: day, to: day}));
  return ends.length > 0 ? ends : [{}];
}

/** Every day that the files' partitions cover, in order. */
export function daysOf(files: readonly SourceFile[]): string[] {
  const partitions = new Map(files.flatMap(({days}) => (days ? [[days.first + days.last, days] as const] : [])));
  const found = new Set<string>();
  for (const {first, last} of partitions.values()) {
    for (let day = Date.parse(first); day <= Date.parse(last); day += dayMs) {
      found.add(new Date(day).toISOString().slice(0, 10));
    }
  }
  return [...found].sort();
}
