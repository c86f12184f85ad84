// How much of the chosen dates the figures really cover. Notes, the explorer's header and checks all use this, so that
// they cannot disagree.

import type {Log} from '../analyses/log/log.ts';
import {Scope} from '../analyses/scope.ts';
import {badLinesIn, mayHoldPeriod} from '../analyses/shared/bad-lines.ts';
import type {Database} from '../query/database.ts';
import type {Dataset, FileSummary} from '../query/dataset.ts';
import {UsageError} from '../query/errors.ts';
import {displayPath} from '../query/paths.ts';
import {sourceOf} from '../query/sources.ts';
import {sql} from '../query/sql.ts';
import {day} from '../query/time/duration.ts';
import {isAllTime} from '../query/time/period.ts';
import type {Period} from '../query/time/period.ts';
import {counted, formatCount} from '../query/words.ts';

export type Coverage = {
  /** The lines in the chosen dates that were not understood, and their share of all lines there. */
  badLines: number;
  badPercent: number;
  rejected: number;
  /** The first of them, in the file that has most. */
  example?: {path: string; line: number | null; reason: string};
  /** Logs that may hold the chosen dates and were not read whole. */
  unreadFiles: {path: string; reason: string}[];
};

const defaultTolerance = '1%';

function unreadFilesOf(dataset: Dataset, period: Period): Coverage['unreadFiles'] {
  const {files, skippedLogs = []} = dataset;
  const damaged = files.filter(({damage}) => damage !== undefined);
  const rotationsOf = (path: string) => files.filter(other => sourceOf(other.path, '') === sourceOf(path, ''));
  // A rotated file ends where the next one of its log starts.
  const liesOutside = ({path, span}: FileSummary) =>
    span !== undefined &&
    (span.first >= period.to + day ||
      rotationsOf(path).some(next => next.span && next.span.first > span.last && next.span.first < period.from - day));
  return [
    ...damaged
      .filter(file => mayHoldPeriod(file, period) && !liesOutside(file))
      .map(({path, damage = ''}) => ({path, reason: damage})),
    ...skippedLogs.filter(file => mayHoldPeriod(file, period) && rotationsOf(file.path).length > 0),
  ];
}

export async function coverageOf(db: Database, log: Log, period: Period): Promise<Coverage> {
  const unreadFiles = unreadFilesOf(log.dataset, period);
  const from = await badLinesIn(db, log, period);
  const groups = from
    ? await db.query(sql`
        SELECT file, cause, COUNT(*) AS _lines, MIN(line) FROM ${from} GROUP BY file, cause ORDER BY _lines DESC, file, cause`)
    : [];
  const [[path = null, cause = null, , line = null] = []] = groups;
  if (!from || path === null) return {badLines: 0, badPercent: 0, rejected: 0, unreadFiles};

  const count = (...causes: string[]) =>
    groups.reduce((sum, [, own, lines]) => sum + (causes.includes(String(own)) ? Number(lines) : 0), 0);
  const badLines = count('rejected', 'joined', 'untimed', 'unlevelled');
  const notDatedRows = count('rejected', 'joined') + (isAllTime(period) ? 0 : count('untimed'));
  const lines = (await new Scope(log, period).count(db)) + notDatedRows;
  const [reason] = await db.row(sql`
    SELECT reason FROM ${from} WHERE file = ${path} AND cause = ${cause} ORDER BY line LIMIT 1`);
  return {
    badLines,
    badPercent: (100 * badLines) / Math.max(lines, badLines),
    rejected: count('rejected'),
    example: {path: String(path), line: line === null ? null : Number(line), reason: String(reason)},
    unreadFiles,
  };
}

function badLinesText({badLines, badPercent}: Coverage): string {
  const share = badPercent < 0.1 ? 'under 0.1' : String(Number(badPercent.toPrecision(3)));
  return `${counted(badLines, 'line')} (${share}%) ${badLines === 1 ? 'was' : 'were'} not understood`;
}

function exampleText({example}: Coverage): string {
  if (!example) return '';
  return `${displayPath(example.path)}${example.line === null ? '' : `, line ${formatCount(example.line)}`}: ${example.reason}`;
}

/** What people are told when no check is given. Damaged files have notes of their own. */
export function coverageNotes(coverage: Coverage, {showsRejects}: {showsRejects: boolean}): string[] {
  const {badLines, rejected} = coverage;
  if (badLines > rejected)
    return [`${badLinesText(coverage)}, such as ${exampleText(coverage)}. rejects --lines all lists them.`];
  return rejected > 0 && !showsRejects ? [`${counted(rejected, 'line')} could not be read; rejects says why.`] : [];
}

/** The value of `--tolerate`, in percent. */
export function parseTolerance(text = defaultTolerance): number {
  const percent = Number(/^(\d+\.?\d*|\.\d+) ?%?$/.exec(text)?.[1]);
  if (percent <= 100) return percent;
  throw new UsageError(`--tolerate ${text} is not a share of lines. Write it like 5%, from 0% to 100%.`);
}

/** Why no check can pass on these dates. */
export function coverageFailures(coverage: Coverage, maxBadPercent: number): string[] {
  const tooMany = `${badLinesText(coverage)}, and --tolerate allows ${maxBadPercent}%. One is ${exampleText(coverage)}`;
  return [
    ...(coverage.badPercent > maxBadPercent ? [tooMany] : []),
    ...coverage.unreadFiles.map(
      ({path, reason}) => `${displayPath(path)} may hold these dates, and was not read whole: ${reason}`,
    ),
  ];
}
