import type {Position} from '../../loaders/records.ts';
import type {Run} from './gap.ts';
import {countLines} from './line-blocks.ts';
import {mayHaveTime} from './line-times.ts';
import type {Hour, HourFinder} from './line-times.ts';

export type Scan = {
  runs: Run[];
  /** Line starts about `markBytes` apart. */
  marks: Position[];
  end: Position;
};

/** Hours this close may share a run, as lines a few seconds out of order do around the full hour. */
const maxRunMicros = 2 * 3_600_000_000;
const minRunBytes = 32 * 1024;
/** Where times jump about more than this, runs stop being listed, and the lines are read for any date. */
const maxRunsPerMark = 256;

/** An odd count of quotes means a cell that goes on in the next line, or a stray quote. */
const unbalancedLine = /^[^"\n]*(?:"[^"\n]*"[^"\n]*)*"[^"\n]*$/m;

type ScanOptions = {start: Position; markBytes: number; findHour: HourFinder | undefined; isTable: boolean};

/** Counts lines and finds their hours. Gives nothing for a table in which a line may be less than a record. */
export async function scanLines(blocks: AsyncIterable<string>, options: ScanOptions): Promise<Scan | undefined> {
  const {start, markBytes, findHour, isTable} = options;
  const runs: Run[] = [[start.offset, start.line]];
  const marks: Position[] = [];
  let {offset, line} = start;
  let hour: Hour | undefined;
  let runsSinceMark = 0;

  function startRun(at: number, next: Hour | undefined): void {
    const last = runs.at(-1)!;
    const [lastOffset, , from, to] = last;
    hour = next;
    if (lastOffset === offset + at) runs.pop();
    else if (from === undefined && (!next || runsSinceMark > maxRunsPerMark)) return;
    else if (next && from !== undefined && to !== undefined) {
      const [least, greatest] = [Math.min(from, next.from), Math.max(to, next.to)];
      const isClose = greatest - least <= maxRunMicros && offset + at - lastOffset < minRunBytes;
      if (isClose || greatest - least === to - from) return void last.splice(2, 2, least, greatest);
    }
    const isListed = next !== undefined && ++runsSinceMark <= maxRunsPerMark;
    runs.push(isListed ? [offset + at, line, next.from, next.to] : [offset + at, line]);
  }

  for await (const text of blocks) {
    if (isTable && text.includes('"') && unbalancedLine.test(text)) return undefined;
    if (offset - (marks.at(-1) ?? start).offset >= markBytes) {
      marks.push({offset, line});
      [runsSinceMark, hour] = [0, undefined];
    }
    if (!findHour) line += countLines(text);
    for (let at = 0; findHour && at < text.length; line++) {
      const end = text.indexOf('\n', at) + 1 || text.length;
      if (hour) hour.pattern.lastIndex = at;
      if (!hour?.pattern.test(text)) {
        const next = findHour(text, at);
        // A line without a time belongs with the record before it.
        if (next || mayHaveTime(text.slice(at, end))) startRun(at, next);
      }
      at = end;
    }
    offset += text.length;
  }
  return {runs, marks, end: {offset, line}};
}
